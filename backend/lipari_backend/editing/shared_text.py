"""The only module that knows pycrdt, and that it counts in UTF-8 bytes."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Final, NamedTuple

from pycrdt import Doc, Text, get_update

from lipari_backend.refusals import RefusalError

NOTHING_KNOWN: Final = b"\0"
"""The state vector of an empty document."""

_ROOT: Final = "text"
_UNWANTED: Final = re.compile(rb"\r\n|\r|\x00")
_REPLACEMENTS: Final = {b"\r\n": "", b"\r": "\n", b"\x00": "\ufffd"}


def seed(text: str) -> bytes:
    """The first update of a file's history. Two seeds of one file would merge into two copies."""
    document: Doc[Any] = Doc()
    document.get(_ROOT, type=Text).insert(0, text)
    return document.get_update()


class Splice(NamedTuple):
    """Puts `text` in the place of what lies from `start` to `end`, counted in code points."""

    start: int
    end: int
    text: str


def text_of(copy: bytes) -> str:
    return SharedText([copy]).settle()[0]


def spliced(copy: bytes, splices: Sequence[Splice]) -> bytes:
    """The update that makes these changes, which are in order, to a whole copy of a file."""
    document: Doc[Any] = Doc()
    root = document.get(_ROOT, type=Text)
    document.apply_update(copy)
    text, before = str(root), document.get_state()
    offset = done = 0
    with document.transaction():
        for start, end, inserted in splices:
            offset += len(text[done:start].encode())
            del root[offset : offset + len(text[start:end].encode())]
            root.insert(offset, inserted)
            offset, done = offset + len(inserted.encode()), end
    return document.get_update(before)


class SharedText:
    """A Yjs document that takes an update whole or not at all."""

    def __init__(self, history: Sequence[bytes]) -> None:
        self._history = list(history)
        self._corrections: list[bytes] = []
        self._rebuild()

    def _rebuild(self) -> None:
        self._document: Doc[Any] = Doc()
        self._root = self._document.get(_ROOT, type=Text)
        with self._document.transaction():
            for update in self._history:
                self._document.apply_update(update)

    @property
    def state_vector(self) -> bytes:
        return self._document.get_state()

    def changes_since(self, state_vector: bytes) -> bytes:
        self._mend()
        try:
            return self._document.get_update(state_vector)
        except ValueError as error:
            raise RefusalError("invalid", "The editor sent a damaged state vector.") from error

    @property
    def history(self) -> Sequence[bytes]:
        return self._history

    def compact(self) -> bytes:
        """Replaces the history by one update, which still merges with every copy of the file."""
        self._history = [self._document.get_update()]
        return self._history[0]

    def apply(self, update: bytes, check_growth: Callable[[int], None]) -> bool:
        """Tells whether the update held anything new. It never walks the whole text.

        `check_growth` is given the new size of a text that grows, and may refuse it.
        """
        try:
            is_news, growth, size = self._integrate(update)
            if growth > 0:
                check_growth(size)
        except RefusalError:
            # Yjs cannot take an update back.
            self._rebuild()
            raise
        if not is_news and not growth:
            return False
        self._history.append(update)
        return True

    def merge(self, updates: Sequence[bytes], *, is_whole: bool) -> Sequence[bytes]:
        """Takes in updates that were checked when they were stored, and gives those to pass on."""
        before = self.state_vector
        with self._document.transaction():
            for update in updates:
                self._document.apply_update(update)
        if not is_whole:
            self._history += updates
            return updates
        self.compact()
        return [self._document.get_update(before)]

    def settle(self) -> tuple[str, list[bytes]]:
        """The text, and the corrections that it has needed since this was last called."""
        text = self._mend()
        corrections, self._corrections = self._corrections, []
        return text, corrections

    def _integrate(self, update: bytes) -> tuple[bool, int, int]:
        """Whether it held new insertions, by how much the text has grown, and to which size."""
        try:
            # Or each line would have a transaction of its own.
            with self._document.transaction():
                before, is_news = len(self._root), self._lacks_part_of(update)
                self._document.apply_update(update)
                is_waiting = is_news and self._lacks_part_of(update)
                size, roots = len(self._root), list(self._document.keys())
        except BaseException as error:
            # A panic in Rust arrives as a BaseException that cannot be imported.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            raise RefusalError("invalid", "The editor sent a damaged edit.") from error
        if is_waiting:
            raise RefusalError("out-of-sync", "The edit builds on one that the server lacks.")
        if roots != [_ROOT]:
            raise RefusalError("invalid", "The edit changes something other than the text.")
        return is_news, size - before, size

    def _lacks_part_of(self, update: bytes) -> bool:
        # An update starts with the number of editors whose insertions it holds.
        return get_update(update, self.state_vector)[0] != 0

    def _mend(self) -> str:
        """Turns line ends into LF, and replaces NUL, which PostgreSQL cannot store."""
        text = str(self._root)
        if "\r" not in text and "\0" not in text:
            return text
        before = self.state_vector
        with self._document.transaction():
            for found in reversed(list(_UNWANTED.finditer(text.encode()))):
                del self._root[found.start()]
                if replacement := _REPLACEMENTS[found.group()]:
                    self._root.insert(found.start(), replacement)
        self._corrections.append(self._document.get_update(before))
        self._history.append(self._corrections[-1])
        return str(self._root)
