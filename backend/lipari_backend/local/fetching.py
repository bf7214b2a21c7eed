"""The registries, the cache and the lock file, as this machine has them."""

import os
import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from platformdirs import user_cache_path, user_config_path

from lipari.core.decoding import decode
from lipari.core.limits import Limits
from lipari_backend.local.environment import positive_setting
from lipari_registry.addresses import Address, registry_url
from lipari_registry.cache import Cache
from lipari_registry.credentials import read_credentials
from lipari_registry.errors import RegistryError
from lipari_registry.lock import Pin, Pins, lock_text, read_lock
from lipari_registry.policy import FetchPolicy
from lipari_registry.references import LOCK_FILE, PACKED_MODULES
from lipari_registry.releases import Release
from lipari_registry.remote import RemoteRegistry
from lipari_registry.resolver import Reach
from lipari_registry.web import fetch_text
from lipari_registry.whole_files import write_whole


def cache_folder() -> Path:
    return Path(os.environ.get("LIPARI_CACHE") or user_cache_path("lipari", appauthor=False))


def terminal_reach(
    limits: Limits, lock_file: Path | None, *, offline: bool = False, locked: bool = False
) -> Reach:
    fetch = partial(fetch_text, policy=fetch_policy())
    cache = Cache(cache_folder(), also=lock_file and lock_file.parent / PACKED_MODULES)
    return Reach(lambda _url: _AnyRegistry(), fetch, cache, limits, offline, locked)


class _AnyRegistry:
    """Looks up home and token only when it is asked, since a warm cache needs neither."""

    is_remote = True

    def release(self, address: Address) -> Release:
        return registry_at(address.registry).release(address)


def credentials_file() -> Path:
    folder = os.environ.get("LIPARI_CONFIG") or user_config_path("lipari", appauthor=False)
    return Path(folder, "credentials.json")


def registry_at(given: str | None, *, patient: bool = False, most_bytes: int = 0) -> RemoteRegistry:
    """The home registry unless another is given. A `patient` one leaves it time to check."""
    url = registry_url(given) if given else home_url()
    if url is None:
        raise RegistryError(
            "There is no home registry to ask. Run `lipari login URL`, or set LIPARI_REGISTRY."
        )
    policy = fetch_policy()
    policy = replace(policy, max_bytes=max(policy.max_bytes, most_bytes))
    if patient:
        policy = replace(policy, max_seconds=max(policy.max_seconds, 120))
    return RemoteRegistry(url, policy, _token_for(url))


def home_url() -> str | None:
    home = os.environ.get("LIPARI_REGISTRY") or read_credentials(credentials_file()).home
    return registry_url(home) if home else None


def _token_for(url: str) -> str | None:
    """LIPARI_TOKEN goes only to the host that LIPARI_REGISTRY names beside it."""
    token, host = os.environ.get("LIPARI_TOKEN"), os.environ.get("LIPARI_REGISTRY")
    if token and not host:
        raise RegistryError("LIPARI_TOKEN needs LIPARI_REGISTRY, to say which host it is for.")
    if not (token and host and registry_url(host) == url):
        token = read_credentials(credentials_file()).tokens.get(url)
    return token and checked_token(token)


def checked_token(text: str) -> str:
    if not re.fullmatch(r"[!-~]+", text.strip()):
        raise RegistryError("That is not a token: one has only letters, digits and signs.")
    return text.strip()


def fetch_policy() -> FetchPolicy:
    default = FetchPolicy()
    return FetchPolicy(
        max_bytes=positive_setting("LIPARI_MAX_FETCH_BYTES", default.max_bytes),
        max_seconds=positive_setting("LIPARI_MAX_FETCH_SECONDS", int(default.max_seconds)),
        max_redirects=positive_setting("LIPARI_MAX_FETCH_REDIRECTS", default.max_redirects),
        public_only=False,
    )


def lock_file_for(folder: Path) -> Path:
    """The nearest from `folder` upwards, or else where a new one goes."""
    folder = folder.resolve()
    found = (each / LOCK_FILE for each in (folder, *folder.parents))
    return next(filter(os.path.isfile, found), folder / LOCK_FILE)


def read_lock_file(file: Path) -> dict[str, Pin]:
    try:
        return read_lock(decode(file.read_bytes(), LOCK_FILE))
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise RegistryError(f"{file} cannot be read: {error.strerror}.") from None


def add_to_lock_file(file: Path, pins: Pins) -> None:
    """Reads it afresh, since another command may have added to it meanwhile."""
    try:
        write_whole(file, lock_text({**read_lock_file(file), **pins}).encode())
    except OSError as error:
        raise RegistryError(f"{file} cannot be written: {error.strerror}.") from None
