"""All that a specification can reach on the server: its project's files, modules and URLs."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from lipari.core.source import SourceUnavailableError, UnreadableSourceError
from lipari_backend.projects.files import paths_in, text_at
from lipari_backend.registry.reach import StoredRegistry, server_reach
from lipari_backend.runs.sources import frozen_paths, frozen_text
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_registry.loader import FetchingLoader
from lipari_registry.lock import Pin, read_lock
from lipari_registry.package import path_within
from lipari_registry.references import LOCK_FILE, is_fetched
from lipari_registry.resolver import Resolver
from lipari_registry.spelling import names_among


class StoredFiles(NamedTuple):
    """Each read has a transaction of its own, since the work between them may take long."""

    database: Database
    owner_id: str
    is_run: bool = False
    """They are those that a run has frozen, and not those of a project."""

    def text(self, path: str) -> str | None:
        if self.is_run:
            return frozen_text(self.database, self.owner_id, path)
        with self.database.reading() as session:
            return text_at(session, self.owner_id, path)

    def paths(self) -> Iterable[str]:
        with self.database.reading() as session:
            return (frozen_paths if self.is_run else paths_in)(session, self.owner_id)


class ProjectLoader(FetchingLoader):
    """It fetches with the rights of `person_id`."""

    def __init__(
        self,
        settings: Settings,
        database: Database,
        person_id: str | None,
        stored_text: Callable[[str], str | None],
        stored_paths: Callable[[], Iterable[str]],
        *,
        is_typing: bool = False,
    ) -> None:
        self.registry = StoredRegistry(database, person_id)
        self._reach = server_reach(settings, self.registry, is_typing=is_typing)
        self._stored_text, self._stored_paths = stored_text, cache(lambda: list(stored_paths()))

    def keep(self) -> dict[str, Pin]:
        """Fills the cache, and gives the pins that the project's lock lacks."""
        return self.resolver.keep() if self.resolver else {}

    def read(self, name: str) -> str:
        """A run has stored what it fetched, too."""
        frozen = self._stored_text(name) if is_fetched(name) else None
        return super().read(name) if frozen is None else frozen

    def _local_path(self, reference: str, origin: str) -> str:
        path = path_within(reference, origin)
        if path is None:
            raise SourceUnavailableError(f"{reference} lies outside the project.")
        return path

    def _has_file(self, path: str) -> bool:
        return self._stored_text(path) is not None

    def _names_in(self, folder: str) -> Iterable[str]:
        return names_among(self._stored_paths(), folder)

    def _local_text(self, path: str) -> str:
        text = self._stored_text(path)
        if text is None and self._names_in(f"{path}/"):
            raise UnreadableSourceError(f"{path} is a folder, not a file.")
        if text is None:
            raise SourceUnavailableError(f"The project has no file {path}.")
        return text

    def _new_resolver(self) -> Resolver:
        return Resolver(self._reach, read_lock(self._stored_text(LOCK_FILE)))
