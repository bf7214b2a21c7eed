"""Maps and bags: persistent tables from values to values, and from values to counts."""

from collections import Counter
from collections.abc import Iterable
from typing import Generic, TypeVar

from rpds import HashTrieMap

from lipari.values.atoms import Value

Entry = TypeVar("Entry")


class _Table(Generic[Entry]):
    __slots__ = ("_hash", "entries", "ordered")
    ordered: tuple[Value, ...]

    def __init__(self, entries: HashTrieMap[Value, Entry]) -> None:
        self.entries = entries
        self._hash: int | None = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Table) or type(other) is not type(self):
            return False
        if len(self.entries) != len(other.entries):
            return False
        return self is other or dict(self.entries.items()) == dict(other.entries.items())

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.entries.items()))
        return self._hash


class MapValue(_Table[Value]):
    __slots__ = ()

    def __len__(self) -> int:
        return len(self.entries)


class BagValue(_Table[int]):
    """Every count in `entries` is positive."""

    __slots__ = ()

    def __len__(self) -> int:
        return sum(self.entries.values())

    def with_count(self, item: Value, count: int) -> "BagValue":
        return BagValue(
            self.entries.insert(item, count) if count > 0 else self.entries.discard(item)
        )


def make_map(pairs: Iterable[tuple[Value, Value]]) -> MapValue:
    return MapValue(HashTrieMap(dict(pairs)))


def make_bag(items: Iterable[Value]) -> BagValue:
    return BagValue(HashTrieMap(dict(Counter(items))))
