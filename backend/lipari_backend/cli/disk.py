"""Gives the engine the files of this machine, and URLs."""

import os
from pathlib import Path

from lipari.core.decoding import decode
from lipari.core.limits import Limits
from lipari.core.source import SourceUnavailableError
from lipari_backend.cli.environment import positive_setting
from lipari_registry.web import FetchPolicy, fetch_text, is_url, resolve_url


class DiskLoader:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits

    def resolve(self, reference: str, origin: str) -> str:
        if is_url(reference) or is_url(origin):
            return resolve_url(reference, origin)
        return os.path.normpath(Path(origin).parent / reference.replace("\\", "/"))

    def read(self, name: str) -> str:
        if is_url(name):
            return fetch_text(name, _fetch_policy())
        try:
            with Path(name).open("rb") as file:
                content = file.read(self._limits.source_bytes + 1)
        except FileNotFoundError:
            raise SourceUnavailableError(f"There is no file {name}.") from None
        except IsADirectoryError:
            raise SourceUnavailableError(f"{name} is a folder, not a file.") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise SourceUnavailableError(f"{name} cannot be read: {reason}.") from None
        if len(content) > self._limits.source_bytes:
            limit = self._limits.describe("source_bytes")
            raise SourceUnavailableError(f"{name} has too many bytes: {limit}.")
        return decode(content, name)


def _fetch_policy() -> FetchPolicy:
    default = FetchPolicy()
    return FetchPolicy(
        max_bytes=positive_setting("LIPARI_MAX_FETCH_BYTES", default.max_bytes),
        max_seconds=positive_setting("LIPARI_MAX_FETCH_SECONDS", int(default.max_seconds)),
        max_redirects=positive_setting("LIPARI_MAX_FETCH_REDIRECTS", default.max_redirects),
        public_only=False,
    )
