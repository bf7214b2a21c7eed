"""Turns dropped files, folders and zips into texts, without ever holding more than the limits."""

import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO, Final

from lipari.core.decoding import decode
from lipari.core.source import SourceUnavailableError
from lipari_backend.projects.files import check_file_size, check_project_size
from lipari_backend.projects.paths import clean_path
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings

_CLUTTER: Final = frozenset({".git", ".svn", ".hg", "__MACOSX", ".DS_Store", "Thumbs.db"})
_ZIP_FAULTS: Final = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_ENCRYPTED: Final = 0x1
_NAMED_IN_UTF8: Final = 0x800


@dataclass
class Upload:
    settings: Settings
    texts: dict[str, str] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    name: str | None = None
    """What to call a project that is made of it."""
    _files_read: int = 0
    _bytes_read: int = 0

    def add(self, name: str, content: IO[bytes]) -> None:
        if _is_clutter(name):
            return
        data = content.read(self.settings.max_source_bytes + 1)
        self._files_read += 1
        self._bytes_read += len(data)
        check_project_size(self.settings, files=self._files_read, size=self._bytes_read)
        try:
            path = clean_path(name)
            check_file_size(self.settings, path, len(data))
            text = decode(data, path)
            check_file_size(self.settings, path, len(text.encode()))
            if path in self.texts:
                raise RefusalError("conflict", f"There is already a file called {path}.")
        except (RefusalError, SourceUnavailableError) as error:
            self.skipped.append(str(error))
        else:
            self.texts[path] = text

    def add_zip(self, name: str, content: IO[bytes]) -> None:
        folder = name[: name.rfind("/") + 1]
        try:
            with zipfile.ZipFile(content) as archive:
                for entry in archive.infolist():
                    if not entry.is_dir():
                        self._add_entry(archive, entry, folder + _entry_name(entry))
        except _ZIP_FAULTS as error:
            raise RefusalError("invalid", f"{name} is damaged, or not a zip file.") from error

    def _add_entry(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> None:
        if entry.flag_bits & _ENCRYPTED:
            raise RefusalError("invalid", "The zip file has a password. Unpack it first.")
        # Python unpacks the other methods without a bound on what one read may give.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise RefusalError("invalid", "The zip file is packed unusually. Unpack it first.")
        with archive.open(entry) as content:
            self.add(name, content)

    def drop_outer_folder(self) -> None:
        tops = {path.partition("/")[:2] for path in self.texts}
        if len(tops) == 1 and (top := tops.pop())[1]:
            self.name = top[0]
            self.texts = {path.partition("/")[2]: text for path, text in self.texts.items()}


def unpack(settings: Settings, files: Iterable[tuple[str, IO[bytes]]]) -> Upload:
    upload = Upload(settings)
    for name, content in files:
        with suppress(RefusalError):
            upload.name = upload.name or PurePosixPath(clean_path(name)).stem
        if name.lower().endswith(".zip") and not _is_clutter(name):
            upload.add_zip(name, content)
        else:
            upload.add(name, content)
    return upload


def _is_clutter(name: str) -> bool:
    return not _CLUTTER.isdisjoint(name.replace("\\", "/").split("/"))


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 without saying so."""
    if not entry.flag_bits & _NAMED_IN_UTF8:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename
