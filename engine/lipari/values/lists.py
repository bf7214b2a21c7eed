"""Lists. A short one is a plain tuple, and a long one shares structure with its neighbours.

The length alone decides the form, so two equal lists always have the same one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Final, TypeAlias

from rpds import HashTrieMap

from lipari.values.atoms import Value

LONGEST_TUPLE: Final = 512


class LongList:
    """Items under consecutive keys of a persistent map, so that either end changes cheaply.

    The map and the flat tuple are each built from the other when first needed.
    """

    __slots__ = ("_flat", "_hash", "_length", "_start", "_trie")

    def __init__(
        self,
        length: int,
        flat: tuple[Value, ...] | None = None,
        trie: HashTrieMap[int, Value] | None = None,
        start: int = 0,
    ) -> None:
        self._length, self._flat, self._trie, self._start = length, flat, trie, start
        self._hash: int | None = None

    def flat(self) -> tuple[Value, ...]:
        if self._flat is None:
            keys = range(self._start, self._start + self._length)
            self._flat = tuple(map(self._keyed().__getitem__, keys))
        return self._flat

    def _keyed(self) -> HashTrieMap[int, Value]:
        if self._trie is None:
            self._trie = HashTrieMap(enumerate(self.flat()))
        return self._trie

    def extended(self, front: tuple[Value, ...], back: tuple[Value, ...]) -> LongList:
        trie, start = self._keyed(), self._start - len(front)
        for key, item in enumerate(front, start):
            trie = trie.insert(key, item)
        for key, item in enumerate(back, self._start + self._length):
            trie = trie.insert(key, item)
        return LongList(len(trie), None, trie, start)

    def trimmed(self, start: int, stop: int) -> LongList:
        trie = self._keyed()
        for index in (*range(start), *range(stop, self._length)):
            trie = trie.remove(self._start + index)
        return LongList(len(trie), None, trie, self._start + start)

    def replaced(self, index: int, item: Value) -> LongList:
        trie = self._keyed().insert(self._start + index, item)
        return LongList(self._length, None, trie, self._start)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int) -> Value:
        if self._flat is not None:
            return self._flat[index]
        return self._keyed()[self._start + range(self._length)[index]]

    def __iter__(self) -> Iterator[Value]:
        return iter(self.flat())

    def __contains__(self, item: Value) -> bool:
        return item in self.flat()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LongList) or self._length != other._length:
            return False
        return self is other or self.flat() == other.flat()

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(self.flat())
        return self._hash


ListValue: TypeAlias = tuple[Value, ...] | LongList
LIST_TYPES: Final = (tuple, LongList)


def make_list(items: Iterable[Value]) -> ListValue:
    flat = tuple(items)
    return flat if len(flat) <= LONGEST_TUPLE else LongList(len(flat), flat)


def items_of(items: ListValue) -> tuple[Value, ...]:
    return items if isinstance(items, tuple) else items.flat()


def concatenate(left: ListValue, right: ListValue) -> ListValue:
    if isinstance(left, LongList) and isinstance(right, tuple):
        return left.extended((), right)
    if isinstance(left, tuple) and isinstance(right, LongList):
        return right.extended(left, ())
    return make_list(items_of(left) + items_of(right))


def sublist(items: ListValue, start: int, stop: int) -> ListValue:
    """The items from `start` up to `stop`, counted from 0 and clipped to the list."""
    start, stop = max(start, 0), max(min(stop, len(items)), 0)
    kept = stop - start
    if isinstance(items, tuple):
        return items[start:stop]
    if kept <= LONGEST_TUPLE:
        return tuple(items[index] for index in range(start, stop))
    if len(items) - kept <= LONGEST_TUPLE:
        return items.trimmed(start, stop)
    return make_list(items.flat()[start:stop])


def replace_item(items: ListValue, index: int, item: Value) -> ListValue:
    if isinstance(items, LongList):
        return items.replaced(index, item)
    return (*items[:index], item, *items[index + 1 :])


def without_first(items: ListValue, item: Value) -> ListValue:
    """The list less the first occurrence of `item`, if there is one."""
    if len(items) and items[0] == item:
        return sublist(items, 1, len(items))
    flat = items_of(items)
    if item not in flat:
        return items
    index = flat.index(item)
    return make_list(flat[:index] + flat[index + 1 :])
