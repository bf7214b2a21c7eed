"""A folder on this machine, seen as a project would hold it."""

import os
import shutil
import subprocess
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path, PureWindowsPath
from tempfile import mkdtemp
from typing import Final

from lipari.core.decoding import read_text
from lipari.core.source import SourceUnavailableError
from lipari_backend.projects.paths import clean_path, is_clutter
from lipari_backend.refusals import RefusalError
from lipari_registry.errors import RegistryError
from lipari_registry.package import sha256
from lipari_registry.references import OWN_FOLDER
from lipari_registry.whole_files import write_whole

NO_TEXT: Final = "no text"
"""In the place of a digest, so that such a file equals none on the other side."""


def is_synced(path: str) -> bool:
    """Hidden files never travel: a pull must not reach `.git`, nor a push give away `.env`."""
    if is_clutter(path) or any(part.startswith(".") for part in path.split("/")):
        return False
    with suppress(RefusalError):
        return clean_path(path) == path
    return False


class Folder:
    """`tracked` are the paths that count even if git ignores them."""

    def __init__(self, root: Path, most_bytes: int, tracked: Collection[str]) -> None:
        self.root, self._most_bytes = root, most_bytes
        self.digests: dict[str, str] = {}
        self.left_out: list[str] = []
        """A sentence for each file that no project could hold."""
        self._files: dict[str, Path] = {}
        found = {file.relative_to(root).as_posix(): file for file in _walk(root)}
        ignored = _ignored_by_git(root, found)
        for name, file in found.items():
            try:
                path = clean_path(name)
                if is_synced(path) and (name not in ignored or path in tracked):
                    self._add(path, file)
            except (RefusalError, SourceUnavailableError) as error:
                self.left_out.append(str(error))

    def _add(self, path: str, file: Path) -> None:
        self.digests[path] = NO_TEXT
        if self._files.setdefault(path, file) != file:
            raise RegistryError(f"Two files are called {path}, in two spellings.")
        self.digests[path] = sha256(self.text(path).encode())

    def text(self, path: str) -> str:
        file = self._files[path]
        if file.is_symlink() or not file.is_file():
            raise RegistryError(f"{path} is a link or a device, not a file.")
        with file.open("rb") as stream:
            text = read_text(stream, path, self._most_bytes)
        if text is None:
            limit = f"{self._most_bytes:,} bytes (LIPARI_MAX_SOURCE_BYTES)"
            raise RegistryError(f"{path} is too large: the limit is {limit}.")
        return text

    def write(self, path: str, text: str) -> None:
        """As UTF-8. A file that is there keeps its line ends and its permissions."""
        if path in self._files and self.digests[path] != NO_TEXT:
            file = self._files[path]
            has_crlf = b"\r\n" in file.read_bytes().replace(b"\0", b"")
            content = text.replace("\n", "\r\n") if has_crlf else text
            write_whole(file, content.encode(), file.stat().st_mode & 0o777)
            return
        if path in self._files:
            self._files[path].unlink()
        file = self._free_place(path)
        file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, text.encode())

    def _free_place(self, path: str) -> Path:
        if os.name == "nt" and (":" in path or PureWindowsPath(path).is_reserved()):
            raise RegistryError(f"Windows cannot have a file called {path}.")
        for folder in Path(path).parents[:-1]:
            place = self.root / folder
            if place.is_symlink() or place.is_file():
                raise RegistryError(f"{path} cannot be written, because {folder} is no folder.")
        # Where letter case means nothing, it may be there under another spelling.
        if os.path.lexists(self.root / path):
            raise RegistryError(f"{path} cannot be written, because something else is there.")
        return self.root / path

    def delete(self, path: str) -> None:
        file = self._files.pop(path)
        file.unlink()
        with suppress(OSError):
            for folder in file.relative_to(self.root).parents[:-1]:
                (self.root / folder).rmdir()

    def move(self, path: str, new_path: str) -> None:
        """It keeps its bytes and permissions. Its old name may be in the way of its new one."""
        file = self._files[path]
        content, mode = file.read_bytes(), file.stat().st_mode & 0o777
        self.delete(path)
        try:
            file = self._free_place(new_path)
        finally:
            file.parent.mkdir(parents=True, exist_ok=True)
            write_whole(file, content, mode)

    def keep_copy(self, path: str) -> Path:
        copy = self._copies / path
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(self._files[path], copy, follow_symlinks=False)
        return copy

    @cached_property
    def _copies(self) -> Path:
        (replaced := self.root / OWN_FOLDER / "replaced").mkdir(parents=True, exist_ok=True)
        return Path(mkdtemp(prefix=f"{datetime.now().astimezone():%Y%m%d-%H%M%S}-", dir=replaced))


def _walk(folder: Path) -> Iterator[Path]:
    """A folder that cannot be listed raises, or its files would count as deleted."""
    for entry in sorted(folder.iterdir()) if folder.exists() else ():
        if entry.name.startswith(".") or is_clutter(entry.name):
            continue
        yield from _walk(entry) if entry.is_dir() and not entry.is_symlink() else [entry]


def _ignored_by_git(root: Path, names: Collection[str]) -> set[str]:
    """Empty where there is no git, or no repository."""
    git = shutil.which("git")
    if git is None or not names:
        return set()
    asked = b"\0".join(os.fsencode(f"./{name}") for name in names)
    command = [git, "-c", "core.fsmonitor=false", "check-ignore", "--stdin", "-z"]
    done = subprocess.run(command, cwd=root, input=asked, capture_output=True, check=False)
    return {os.fsdecode(name).removeprefix("./") for name in done.stdout.split(b"\0")}
