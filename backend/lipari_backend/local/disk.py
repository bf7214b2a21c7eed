"""Gives the engine the files of this machine, modules and URLs."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from lipari.core.decoding import read_text
from lipari.core.limits import Limits
from lipari.core.source import SourceUnavailableError, UnreadableSourceError
from lipari_registry.loader import FetchingLoader
from lipari_registry.references import is_url

if TYPE_CHECKING:
    from lipari_registry.resolver import Resolver


def file_name(given: str) -> str:
    """The one name of a file, however it is reached."""
    return given if is_url(given) else os.path.normpath(given)


class DiskLoader(FetchingLoader):
    """The lock is that of the first file read. Call `keep` once the model has loaded."""

    def __init__(self, limits: Limits, *, offline: bool = False, locked: bool = False) -> None:
        self._limits, self._offline, self._locked = limits, offline, locked
        self._folder: Path | None = None
        self._lock_file: Path | None = None

    def keep(self) -> None:
        """Writes what has been fetched to the lock and the cache, unless a fetch has failed."""
        if self.resolver is None:
            return
        from lipari_backend.local.fetching import add_to_lock_file

        notices = self.resolver.notices
        if (pins := self.resolver.keep()) and self._lock_file:
            try:
                add_to_lock_file(self._lock_file, pins)
            except SourceUnavailableError as error:
                notices.append(str(error))
        while notices:
            print(f"lipari: warning: {notices.pop(0)}", file=sys.stderr)

    def _new_resolver(self) -> "Resolver":
        from lipari_backend.local.fetching import lock_file_for, read_lock_file, terminal_reach
        from lipari_registry.resolver import Resolver

        self._lock_file = self._folder and lock_file_for(self._folder)
        reach = terminal_reach(
            self._limits, self._lock_file, offline=self._offline, locked=self._locked
        )
        return Resolver(reach, read_lock_file(self._lock_file) if self._lock_file else {})

    def _local_path(self, reference: str, origin: str) -> str:
        return os.path.normpath(Path(origin).parent / reference.replace("\\", "/"))

    def _has_file(self, path: str) -> bool:
        return os.path.isfile(path)  # noqa: PTH113 - that of `Path` raises on a long name.

    def _names_in(self, folder: str) -> Iterable[str]:
        try:
            return [each.name for each in Path(folder).iterdir()]
        except (OSError, ValueError):
            return ()

    def _local_text(self, path: str) -> str:
        self._folder = self._folder or Path(path).parent
        return text_on_disk(path, self._limits)


def text_on_disk(path: str, limits: Limits) -> str:
    # Windows refuses to open a folder as it does a file of somebody else's.
    if os.path.isdir(path):  # noqa: PTH112 - that of `Path` raises on a long name.
        raise UnreadableSourceError(f"{path} is a folder, not a file.")
    try:
        with Path(path).open("rb") as file:
            text = read_text(file, path, limits.source_bytes)
    except (FileNotFoundError, NotADirectoryError):
        raise SourceUnavailableError(f"There is no file {path}.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UnreadableSourceError(f"{path} cannot be read: {reason}.") from None
    if text is None:
        limit = limits.describe("source_bytes")
        raise UnreadableSourceError(f"{path} has too many bytes: {limit}.")
    return text
