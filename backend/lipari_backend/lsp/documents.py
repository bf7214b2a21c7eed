"""The files of an editor's session: their names, their texts, and positions in them."""

import os
import re
import stat
import time
from collections.abc import Callable, Iterator
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, Final
from urllib.parse import unquote

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from lipari.core.decoding import with_line_feeds
from lipari.core.limits import Limits
from lipari.core.source import Source, SourceUnavailableError, Span
from lipari.language.models import Models
from lipari.language.renaming import is_own
from lipari.language.service import Service
from lipari.notations.recognition import is_source
from lipari_backend.local.disk import DiskLoader
from lipari_backend.local.fetching import (
    cache_folder,
    lock_file_for,
    read_lock_file,
    terminal_reach,
)
from lipari_backend.lsp.encodings import as_saved
from lipari_registry.resolver import Resolver

# For this long, what a registry has answered or refused is not asked again at each keystroke.
_REMOTE_SECONDS: Final = 60
_NO_MODELS_INSIDE: Final = ("node_modules", "__pycache__")
_CODECS: Final = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class _Remembering(Resolver):
    """It also remembers what has failed, which may have taken a whole time-out."""

    def __init__(self, lock_file: Path, limits: Limits) -> None:
        super().__init__(terminal_reach(limits, lock_file=lock_file), read_lock_file(lock_file))
        self._failures: dict[tuple[str, ...], str] = {}

    def _once(self, ask: Callable[..., str], *question: str) -> str:
        if question not in self._failures:
            try:
                return ask(*question)
            except SourceUnavailableError as error:
                self._failures[question] = str(error)
        raise SourceUnavailableError(self._failures[question])

    def resolve(self, reference: str, origin: str) -> str:
        return self._once(super().resolve, reference, origin)

    def read(self, name: str) -> str:
        return self._once(super().read, name)


class _EditorLoader(DiskLoader):
    """Open files come from the editor. It writes no lock, and fills no cache."""

    def __init__(
        self, limits: Limits, texts: dict[str, str], resolver: Callable[[], Resolver]
    ) -> None:
        super().__init__(limits)
        self._texts, self._shared_resolver = texts, resolver

    def read(self, name: str) -> str:
        return self._texts[name] if name in self._texts else super().read(name)

    def _has_file(self, path: str) -> bool:
        return path in self._texts or super()._has_file(path)

    def _new_resolver(self) -> Resolver:
        return self._shared_resolver()


class Documents:
    def __init__(self, server: LanguageServer, limits: Limits) -> None:
        self._server, self._limits, self._models = server, limits, Models()
        self._copies: dict[str, str] = {}
        """By its path, the name of each fetched file that has been written out to be shown."""
        self._resolvers: dict[Path, tuple[object, Resolver]] = {}

    @property
    def open_files(self) -> dict[str, str]:
        """The address that the editor has for each."""
        documents = self._server.workspace.text_documents.values()
        return {self.file(each.uri): each.uri for each in documents}

    def offered(self, capability: str) -> Any:
        """What the editor has declared under this dotted name, or None."""
        found: Any = self._server.client_capabilities
        for part in capability.split("."):
            found = getattr(found, part, None)
        return found

    def file(self, uri: str) -> str:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        name = os.path.normpath(path) if path else unquote(uri).replace("://", ":")
        return self._copies.get(name, name)

    def uri(self, source: Source) -> str:
        path = source.name if is_own(source.name) else self._copy(source)
        return self.open_files.get(source.name) or from_fs_path(path) or path

    def shortened(self, message: str) -> str:
        """With the paths in it starting at the workspace folder, as they do in the page."""
        root = self._server.workspace.root_path
        if not root:
            return message
        return re.sub(rf"(?<![^\s`(]){re.escape(os.path.normpath(root) + os.sep)}", "", message)

    def _copy(self, source: Source) -> str:
        """An editor opens only files, so one that was fetched gets a read-only copy."""
        digest = sha256(f"{source.name}\n{source.text}".encode(errors="replace")).hexdigest()
        last = source.name.rpartition("/")[2]
        name = "".join(letter for letter in last if letter.isalnum() or letter in "._-")[-80:]
        suffix = "" if is_source(name) else ".asm" if source.name.startswith("<") else ".lip"
        path = cache_folder() / "sources" / digest[:16] / (name + suffix)
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(source.text, "utf-8", "replace")
            path.chmod(stat.S_IRUSR)
        self._copies[str(path)] = source.name
        return str(path)

    def service(self, file: str = "") -> Service:
        """For the texts as they are now, with the lock file that `file` has."""
        workspace = self._server.workspace
        texts = {
            name: with_line_feeds(as_saved(workspace.get_text_document(uri).source))
            for name, uri in self.open_files.items()
        }
        folder = Path(file).parent if is_own(file) else Path(workspace.root_path or "")
        loader = _EditorLoader(self._limits, texts, partial(self._resolver, folder))
        return Service(loader, lambda: {*self._paths()}, self._limits, self._models)

    def _resolver(self, folder: Path) -> Resolver:
        lock_file = lock_file_for(folder)
        written = lock_file.stat().st_mtime_ns if lock_file.is_file() else None
        stamp = written, time.monotonic() // _REMOTE_SECONDS
        if lock_file not in self._resolvers or self._resolvers[lock_file][0] != stamp:
            self._resolvers[lock_file] = stamp, _Remembering(lock_file, self._limits)
        return self._resolvers[lock_file][1]

    def _paths(self) -> Iterator[str]:
        """The models in the workspace. For an open file outside it, those next to that."""
        workspace = self._server.workspace
        uris = [each.uri for each in workspace.folders.values()] or [workspace.root_uri]
        roots = [Path(self.file(uri)) for uri in uris if uri]
        for root in roots:
            for folder, subfolders, names in os.walk(root):
                subfolders[:] = [
                    s for s in subfolders if s[0] != "." and s not in _NO_MODELS_INSIDE
                ]
                yield from (str(Path(folder, name)) for name in names if is_source(name))
        for file in filter(is_own, self.open_files):
            yield file
            path = Path(file)
            if path.is_absolute() and not any(map(path.is_relative_to, roots)):
                nearby = (*path.parent.glob("*"), *path.parent.glob("*/*.avalla"))
                yield from (str(each) for each in nearby if is_source(each.name))

    def _units(self, text: str) -> int:
        codec, size = _CODECS[self._server.workspace.position_encoding or "utf-16"]
        return len(text.encode(codec, "surrogatepass")) // size

    def offset(self, source: Source, position: types.Position) -> int:
        """Not by pygls, which also ends a line at a form feed and at U+2028."""
        if position.line >= source.position(len(source.text)).line:
            return len(source.text)
        line, column, units = source.line(position.line + 1), 0, 0
        while column < len(line) and units < position.character:
            units += self._units(line[column])
            column += 1
        return source.offset(position.line + 1, column + 1)

    def range(self, source: Source, span: Span) -> types.Range:
        def position(offset: int) -> types.Position:
            line, column = source.position(offset)
            return types.Position(line - 1, self._units(source.text[offset - column + 1 : offset]))

        return types.Range(position(span.start), position(span.end))

    def with_line_ends(self, file: str, text: str) -> str:
        """As the editor's own text has them."""
        uri = self.open_files.get(file)
        has_crlf = uri and "\r\n" in self._server.workspace.get_text_document(uri).source
        return text.replace("\n", "\r\n") if has_crlf else text
