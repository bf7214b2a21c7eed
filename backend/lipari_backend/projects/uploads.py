"""Turns dropped files, folders and zips into texts, without ever holding more than the limits."""

import io
import re
import stat
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO, Final

from lipari.core.decoding import read_text
from lipari.core.source import SourceUnavailableError
from lipari_backend.projects.files import check_project_size, too_large_file, too_many_files
from lipari_backend.projects.paths import clean_path, is_clutter
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings

_ZIP_FAULTS: Final = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_ENCRYPTED: Final = 0x1
_NAMED_IN_UTF8: Final = 0x800
_ESCAPING: Final = re.compile(r"^/|^[A-Za-z]:|(?:^|/)\s*\.\.\s*(?:/|$)")
_ENTRY_MARK: Final = b"PK\x01\x02"
# Folders, and clutter such as a repository's history, have entries too.
_ENTRIES_PER_FILE: Final = 25


@dataclass
class Upload:
    settings: Settings
    texts: dict[str, str] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    name: str | None = None
    """What to call a project that is made of it."""
    _files: int = 0
    _bytes: int = 0

    def _count(self, files: int, size: int) -> None:
        self._files += files
        self._bytes += size
        check_project_size(self.settings, files=self._files, size=self._bytes)

    def add(self, name: str, content: IO[bytes]) -> None:
        self._count(1, _size_of(content))
        self._read(name, content)

    def _read(self, name: str, content: IO[bytes]) -> None:
        try:
            path = clean_path(name)
            text = read_text(content, path, self.settings.max_source_bytes)
            if text is None:
                raise too_large_file(self.settings, path)
            if path in self.texts:
                raise RefusalError("conflict", f"There is already a file called {path}.")
        except (RefusalError, SourceUnavailableError) as error:
            self.skipped.append(str(error))
        else:
            self.texts[path] = text

    def add_zip(self, name: str, content: IO[bytes]) -> None:
        """Judges it by its table of contents first, and holds each entry to its stated size."""
        folder = name[: name.rfind("/") + 1]
        # Python reads the whole table, which takes seconds for a million entries.
        if _entries_in(content) > self.settings.max_project_files * _ENTRIES_PER_FILE:
            raise too_many_files(self.settings)
        try:
            with zipfile.ZipFile(content) as archive:
                entries = []
                for path, entry in _wanted_entries(name, archive):
                    self._count(1, entry.file_size)
                    entries.append((path, entry))
                for path, entry in entries:
                    if stat.S_ISLNK(entry.external_attr >> 16):
                        self.skipped.append(f"{path} is a link, not a file.")
                        continue
                    with archive.open(entry) as stream:
                        self._read(folder + path, io.BytesIO(stream.read(entry.file_size)))
        except _ZIP_FAULTS as error:
            raise RefusalError("invalid", f"{name} is damaged, or not a zip file.") from error

    def drop_outer_folder(self) -> None:
        tops = {path.partition("/")[:2] for path in self.texts}
        if len(tops) == 1 and (top := tops.pop())[1]:
            self.name = top[0]
            self.texts = {path.partition("/")[2]: text for path, text in self.texts.items()}


def unpack(settings: Settings, files: Iterable[tuple[str, IO[bytes]]]) -> Upload:
    upload = Upload(settings)
    for name, content in files:
        if is_clutter(name):
            continue
        with suppress(RefusalError):
            upload.name = upload.name or PurePosixPath(clean_path(name)).stem
        if name.lower().endswith(".zip"):
            upload.add_zip(name, content)
        else:
            upload.add(name, content)
    return upload


def _size_of(content: IO[bytes]) -> int:
    size = content.seek(0, io.SEEK_END)
    content.seek(0)
    return size


def _entries_in(content: IO[bytes]) -> int:
    """About how many. The count that a zip states may be a lie."""
    return sum(block.count(_ENTRY_MARK) for block in iter(lambda: content.read(2**20), b""))


def _wanted_entries(name: str, archive: zipfile.ZipFile) -> Iterator[tuple[str, zipfile.ZipInfo]]:
    for entry in archive.infolist():
        path = _entry_name(entry).replace("\\", "/")
        # Some programs list the root itself.
        if path != "/" and _ESCAPING.search(path):
            raise RefusalError("invalid", f"{name} is refused: {path[:200]!r} lies outside it.")
        if path.endswith("/") or is_clutter(path):
            continue
        if entry.flag_bits & _ENCRYPTED:
            raise RefusalError("invalid", "The zip file has a password. Unpack it first.")
        # Python unpacks the other methods without a bound on what one read may give.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise RefusalError("invalid", "The zip file is packed unusually. Unpack it first.")
        yield path, entry


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 without saying so."""
    if not entry.flag_bits & _NAMED_IN_UTF8:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename
