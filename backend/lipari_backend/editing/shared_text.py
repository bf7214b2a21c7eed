"""The only module that knows pycrdt, and that it counts in UTF-8 bytes."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Final

from pycrdt import Doc, Text, get_update

from lipari_backend.refusals import RefusalError

_ROOT: Final = "text"
_UNWANTED: Final = re.compile(rb"\r\n|\r|\x00")
_REPLACEMENTS: Final = {b"\r\n": "", b"\r": "\n", b"\x00": "\ufffd"}


def seed(text: str) -> bytes:
    """The first update of a file's history. Two seeds of one file would merge into two copies."""
    document: Doc[Any] = Doc()
    document.get(_ROOT, type=Text).insert(0, text)
    return document.get_update()


class SharedText:
    """A Yjs document that takes an update whole or not at all."""

    def __init__(self, history: Sequence[bytes]) -> None:
        self._history = list(history)
        self._rebuild()

    def _rebuild(self) -> None:
        self._document: Doc[Any] = Doc()
        self._root = self._document.get(_ROOT, type=Text)
        with self._document.transaction():
            for update in self._history:
                self._document.apply_update(update)
        self.text = str(self._root)

    @property
    def state_vector(self) -> bytes:
        return self._document.get_state()

    def changes_since(self, state_vector: bytes) -> bytes:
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

    def apply(self, update: bytes, check_growth: Callable[[int], None]) -> list[bytes]:
        """Nothing if `update` is old news, else it and any correction that it made necessary.

        `check_growth` is given the new size of a text that grows, and may refuse it.
        """
        size = len(self._root)
        try:
            is_news = self._integrate(update)
            if len(self._root) > size:
                check_growth(len(self._root))
        except RefusalError:
            # Yjs cannot take an update back.
            self._rebuild()
            raise
        text = str(self._root)
        if not is_news and text == self.text:
            return []
        accepted = [update]
        if "\r" in text or "\0" in text:
            accepted.append(self._correct(text))
            text = str(self._root)
        self.text = text
        self._history += accepted
        return accepted

    def _integrate(self, update: bytes) -> bool:
        try:
            is_news = self._lacks_part_of(update)
            self._document.apply_update(update)
            is_waiting = is_news and self._lacks_part_of(update)
        except BaseException as error:
            # A panic in Rust arrives as a BaseException that cannot be imported.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            raise RefusalError("invalid", "The editor sent a damaged edit.") from error
        if is_waiting:
            raise RefusalError("out-of-sync", "The edit builds on one that the server lacks.")
        if list(self._document.keys()) != [_ROOT]:
            raise RefusalError("invalid", "The edit changes something other than the text.")
        return is_news

    def _lacks_part_of(self, update: bytes) -> bool:
        # An update starts with the number of editors whose insertions it holds.
        return get_update(update, self.state_vector)[0] != 0

    def _correct(self, text: str) -> bytes:
        """Turns line ends into LF, and replaces NUL, which PostgreSQL cannot store."""
        before = self.state_vector
        with self._document.transaction():
            for found in reversed(list(_UNWANTED.finditer(text.encode()))):
                del self._root[found.start()]
                if replacement := _REPLACEMENTS[found.group()]:
                    self._root.insert(found.start(), replacement)
        return self._document.get_update(before)
