"""What the processes of a team find out, in one file that each appends to and all follow.

All must pack states alike, so a new location or value gets its number from its place in the file.
And what one process has evaluated, it tells the others at once: they are in the same level of the
search, and would soon have had to evaluate it too.
"""

import fcntl
import marshal
import os
from collections.abc import Sequence
from functools import lru_cache, partial
from struct import Struct
from typing import Any, Final

from lipari.explorer.hands import SCATTERED, Suits
from lipari.explorer.memo import Memo
from lipari.explorer.monitor import Stopped
from lipari.explorer.packing import Packing, Slot
from lipari.explorer.parallel.parcels import Parcels
from lipari.explorer.steps import Edge, Options
from lipari.recording.codec import decode, encode
from lipari.runtime.locations import Key
from lipari.runtime.store import ABSENT

_HEADER: Final = Struct("=IH?")
"""The length of an entry, who wrote it, and whether it is a value rather than a result."""
_MOST_AT_A_TIME: Final = 2**16
_MOST_CACHED: Final = 20_000


def _new_file() -> int:
    if hasattr(os, "memfd_create"):
        file = os.memfd_create("lipari-journal")
    else:
        import tempfile

        with tempfile.TemporaryFile() as temporary:
            file = os.dup(temporary.fileno())
    # Each write then lands whole, after all others, so no lock is needed.
    fcntl.fcntl(file, fcntl.F_SETFL, os.O_APPEND)
    return file


def _written(result: Options | tuple[Any, ...]) -> bytes:
    """The steps that an agent can take, or the inputs with which a condition fails."""
    if isinstance(result, tuple):
        return marshal.dumps((None, encode(result)))
    edges = [(edge.delta, edge.writes, _labels_written(edge[1:4])) for edge in result.edges]
    return marshal.dumps((result.flags, edges))


def _read(written: bytes, suits: Suits) -> Options | tuple[Any, ...]:
    flags, content = marshal.loads(written)
    if flags is None:
        return tuple(tuple(inputs) for inputs in decode(content))
    edges = [Edge(delta, *_labels_read(labels), writes) for delta, writes, labels in content]
    return Options(tuple(edges), flags, suits)


@lru_cache(maxsize=1024)
def _labels_written(labels: tuple[Any, ...]) -> str:
    return encode([list(each) for each in labels])


@lru_cache(maxsize=1024)
def _labels_read(written: str) -> tuple[Any, Any, Any]:
    movers, inputs, rules = decode(written)
    return tuple(movers), tuple(inputs), frozenset(rules)


class Journal:
    """Made before the fork. The `memos` hold steps, or the failures of a condition."""

    def __init__(self, packing: Packing, memos: Sequence[Memo[Any]]) -> None:
        self._packing, self._memos = packing, memos
        self._numbers = {memo: number for number, memo in enumerate(memos)}
        self._file, self._followed, self._author = _new_file(), 0, 0
        self._parcels = Parcels()
        self._admitting: Sequence[Any] = ()
        self._written = lru_cache(_MOST_CACHED)(_written)
        self.deal_by(SCATTERED)

    def deal_by(self, suits: Suits) -> None:
        self._read = lru_cache(_MOST_CACHED)(partial(_read, suits=suits))

    def open(self, author: int) -> None:
        self._author, self._packing.admit = author, self._admit
        for memo in self._memos:
            memo.colleagues = self

    def close(self) -> None:
        self._packing.admit = self._packing.add
        for memo in self._memos:
            memo.colleagues = None
        if self._file >= 0:
            os.close(self._file)
        self._file = -1

    def _admit(self, key: Key, value: Any) -> None:
        # Two may write the same value, and then the second entry changes nothing.
        self._admitting = (key,) if value is ABSENT else (key, value)
        self._append(self._parcels.wrap(self._admitting), is_value=True)
        self.catch_up()

    def tell(self, memo: Memo[Any], state: int, slots: list[Slot], result: Any) -> None:
        lesson = self._numbers[memo], state, [slot.number for slot in slots], self._written(result)
        self._append(lesson, is_value=False)

    def _append(self, content: Any, *, is_value: bool) -> None:
        entry = marshal.dumps(content)
        whole = _HEADER.pack(len(entry), self._author, is_value) + entry
        try:
            is_written = os.write(self._file, whole) == len(whole)
        except OSError:
            is_written = False
        if not is_written:
            raise Stopped("its processes have no room left for what they tell one another")

    def catch_up(self) -> bool:
        """Whether another process had told something."""
        was_told, wanted = False, _MOST_AT_A_TIME
        while True:
            news, start = os.pread(self._file, wanted, self._followed), 0
            while start + _HEADER.size <= len(news):
                length, author, is_value = _HEADER.unpack_from(news, start)
                end = start + _HEADER.size + length
                if end > len(news):
                    break
                if is_value:
                    self._add(author, news[end - length : end])
                elif author != self._author:
                    self._keep(news[end - length : end])
                    was_told = True
                start = end
            self._followed += start
            # An entry that is cut off by the end of the file is still being written.
            if len(news) < wanted:
                return was_told
            wanted *= 1 if start else 2

    def _add(self, author: int, entry: bytes) -> None:
        is_own = author == self._author
        key, *value = (
            self._admitting if is_own else self._parcels.unwrap(author, marshal.loads(entry))
        )
        self._packing.add(key, value[0] if value else ABSENT)

    def _keep(self, entry: bytes) -> None:
        number, state, slots, result = marshal.loads(entry)
        memo, numbered = self._memos[number], self._packing.numbered
        if memo.colleagues is not None:
            memo.keep(state, [numbered[slot] for slot in slots], self._read(result))
