"""All that a specification can reach on the server: its project's files, and URLs."""

import posixpath
import unicodedata
from collections.abc import Callable

from lipari.core.source import SourceUnavailableError
from lipari_backend.settings import Settings
from lipari_registry.web import FetchPolicy, fetch_text, is_url, resolve_url


class ProjectLoader:
    def __init__(self, settings: Settings, stored_text: Callable[[str], str | None]) -> None:
        self._stored_text = stored_text
        self._fetched: dict[str, str] = {}
        self._policy = FetchPolicy(
            max_bytes=settings.max_fetch_bytes,
            max_seconds=settings.max_fetch_seconds,
            max_redirects=settings.max_fetch_redirects,
            public_only=True,
            allowed_hosts=frozenset(settings.fetch_allowed_hosts),
        )

    def resolve(self, reference: str, origin: str) -> str:
        if is_url(reference) or is_url(origin):
            return resolve_url(reference, origin)
        spelled = unicodedata.normalize("NFC", reference).replace("\\", "/")
        path = posixpath.normpath(posixpath.join(posixpath.dirname(origin), spelled))
        if path.partition("/")[0] in ("", ".."):
            raise SourceUnavailableError(f"{reference} lies outside the project.")
        return path

    def read(self, name: str) -> str:
        if (text := self._stored_text(name)) is not None:
            return text
        if not is_url(name):
            raise SourceUnavailableError(f"The project has no file {name}.")
        if name not in self._fetched:
            self._fetched[name] = fetch_text(name, self._policy)
        return self._fetched[name]
