"""In a worker: the registries and the web, as one person may reach them from this server."""

import time
from collections.abc import Callable
from functools import lru_cache
from typing import Final, TypeVar, cast

from lipari.core.source import SourceUnavailableError
from lipari_backend.refusals import OutageError, RefusalError
from lipari_backend.registry.catalogue import find_content
from lipari_backend.registry.own_urls import is_own
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_registry.addresses import Address
from lipari_registry.cache import Cache
from lipari_registry.errors import RegistryError
from lipari_registry.package import read_package
from lipari_registry.policy import FetchPolicy
from lipari_registry.releases import Registry, Release
from lipari_registry.remote import RemoteRegistry
from lipari_registry.resolver import Reach
from lipari_registry.web import fetch_text

Answer = TypeVar("Answer")

_RECENT_SECONDS: Final = 30


class StoredRegistry:
    is_remote = False

    def __init__(self, database: Database, person_id: str | None) -> None:
        self._database, self._person_id = database, person_id
        self.is_overheard = False
        """Others may come to read the error, so it must tell nothing about a private module."""
        self.served: set[str] = set()
        """The names of the modules that it has given out."""

    def release(self, address: Address) -> Release:
        try:
            return self._release(address, self._person_id)
        except RegistryError:
            if not self.is_overheard:
                raise
        # This fails too, in the words that a stranger would get.
        return self._release(address, None)

    def _release(self, address: Address, person_id: str | None) -> Release:
        try:
            with self._database.reading() as session:
                row, content = find_content(session, person_id, address)
        except OutageError:
            # It says nothing about the module, and must not end a run.
            raise
        except RefusalError as refusal:
            raise RegistryError(str(refusal)) from None
        self.served.add(row.module)
        return Release(read_package(content), row.is_yanked, row.deprecation)


def server_reach(settings: Settings, stored: StoredRegistry, *, is_typing: bool = False) -> Reach:
    """Other servers are asked without a token, so the cache holds nothing private.

    While someone `is_typing`, each check makes do with what the web has lately answered.
    """
    policy = FetchPolicy(
        max_bytes=settings.max_fetch_bytes,
        max_seconds=settings.max_fetch_seconds,
        max_redirects=settings.max_fetch_redirects,
        public_only=True,
        allowed_hosts=frozenset(settings.fetch_allowed_hosts),
    )
    web = _Web(policy, is_typing)

    def registry(url: str | None) -> Registry:
        return stored if is_own(settings, url) else web

    return Reach(registry, web.text, Cache(settings.data / "cache"), settings.engine_limits)


class _Web:
    is_remote = True

    def __init__(self, policy: FetchPolicy, may_be_stale: bool) -> None:
        self._policy, self._may_be_stale = policy, may_be_stale

    def release(self, address: Address) -> Release:
        return self._ask(_remote_release, address)

    def text(self, url: str) -> str:
        return self._ask(fetch_text, url)

    def _ask(self, fetch: Callable[..., Answer], wanted: Address | str) -> Answer:
        if not self._may_be_stale:
            return fetch(wanted, self._policy)
        answer = _recent(fetch, wanted, self._policy, int(time.monotonic() / _RECENT_SECONDS))
        if isinstance(answer, SourceUnavailableError):
            raise RegistryError(str(answer))
        return cast("Answer", answer)


def _remote_release(address: Address, policy: FetchPolicy) -> Release:
    return RemoteRegistry(address.registry or "", policy).release(address)


@lru_cache(maxsize=16)
def _recent(
    fetch: Callable[..., object], wanted: object, policy: FetchPolicy, _when: int
) -> object:
    try:
        return fetch(wanted, policy)
    except SourceUnavailableError as error:
        return error
