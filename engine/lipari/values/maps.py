"""Maps and bags: persistent tables from values to values, and from values to counts."""

from collections import Counter
from collections.abc import Iterable
from typing import Generic, TypeVar

from lipari.values.atoms import Value
from lipari.values.table import Table

Entry = TypeVar("Entry")


class _Keyed(Generic[Entry]):
    __slots__ = ("_hash", "entries", "ordered")
    ordered: tuple[Value, ...]

    def __init__(self, entries: Table[Entry]) -> None:
        self.entries = entries
        self._hash: int | None = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Keyed) or type(other) is not type(self):
            return False
        return self.entries == other.entries

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.entries.items()))
        return self._hash


class MapValue(_Keyed[Value]):
    __slots__ = ()

    def __len__(self) -> int:
        return len(self.entries)


class BagValue(_Keyed[int]):
    """Every count in `entries` is positive."""

    __slots__ = ("_size",)

    def __init__(self, entries: Table[int], size: int | None = None) -> None:
        super().__init__(entries)
        self._size = sum(entries.values()) if size is None else size

    def __len__(self) -> int:
        return self._size

    def with_count(self, item: Value, count: int) -> "BagValue":
        entries = self.entries.insert(item, count) if count > 0 else self.entries.discard(item)
        return BagValue(entries, self._size + max(count, 0) - self.entries.get(item, 0))


def make_map(pairs: Iterable[tuple[Value, Value]]) -> MapValue:
    return MapValue(Table.of(pairs))


def make_bag(items: Iterable[Value]) -> BagValue:
    return BagValue(Table.of(Counter(items).items()))
