"""The persistent table beneath maps, bags and large sets."""

from __future__ import annotations

from collections.abc import ItemsView, Iterable, Iterator, Mapping, ValuesView
from itertools import chain
from typing import Any, Final, TypeAlias, TypeVar

from rpds import HashTrieMap

from lipari.values.atoms import Value

Entry = TypeVar("Entry")
Bucket: TypeAlias = tuple[tuple[Value, Entry], ...]

LARGEST_COPIED_TABLE: Final = 256
_ABSENT: Final = object()


class Table(Mapping[Value, Entry]):
    """A dict that is copied while it is small. A large one moves to a trie when first changed.

    The trie is keyed by hashes, never by values. It would call `__eq__` itself, and panic if that
    raised or gave NotImplemented, as it does for 0 and "", whose hashes are equal.
    """

    __slots__ = ("_length", "_store")

    def __init__(self, store: dict[Value, Entry] | HashTrieMap[int, Bucket[Entry]], length: int):
        self._store, self._length = store, length

    @staticmethod
    def of(pairs: Iterable[tuple[Value, Entry]]) -> Table[Entry]:
        flat = dict(pairs)
        return Table(flat, len(flat))

    def get(self, key: Value, default: Any = None, /) -> Any:
        store = self._store
        if isinstance(store, dict):
            return store.get(key, default)
        for known, entry in store.get(hash(key), ()):
            if known is key or known == key:
                return entry
        return default

    def insert(self, key: Value, entry: Entry) -> Table[Entry]:
        return self._changed(key, ((key, entry),))

    def discard(self, key: Value) -> Table[Entry]:
        return self._changed(key, ()) if key in self else self

    def update(self, pairs: Mapping[Value, Entry] | Iterable[tuple[Value, Entry]]) -> Table[Entry]:
        changes = dict(pairs.items() if isinstance(pairs, Mapping) else pairs)
        if self._length <= LARGEST_COPIED_TABLE or len(changes) > self._length // 4:
            return Table.of(chain(self.items(), changes.items()))
        table = self
        for key, entry in changes.items():
            table = table.insert(key, entry)
        return table

    def _changed(self, key: Value, replacement: Bucket[Entry]) -> Table[Entry]:
        if self._length <= LARGEST_COPIED_TABLE:
            flat = self._flat().copy()
            flat.pop(key, None)
            flat.update(replacement)
            return Table(flat, len(flat))
        trie, code = self._trie(), hash(key)
        old = trie.get(code, ())
        new = (*(pair for pair in old if not (pair[0] is key or pair[0] == key)), *replacement)
        trie = trie.insert(code, new) if new else trie.discard(code)
        return Table(trie, self._length + len(new) - len(old))

    def _trie(self) -> HashTrieMap[int, Bucket[Entry]]:
        if isinstance(self._store, dict):
            buckets: dict[int, Bucket[Entry]] = {}
            for pair in self._store.items():
                code = hash(pair[0])
                buckets[code] = (*buckets.get(code, ()), pair)
            self._store = HashTrieMap(buckets)
        return self._store

    def _flat(self) -> dict[Value, Entry]:
        store = self._store
        return store if isinstance(store, dict) else dict(chain.from_iterable(store.values()))

    def __getitem__(self, key: Value) -> Entry:
        if key not in self:
            raise KeyError(key)
        entry: Entry = self.get(key)
        return entry

    def __contains__(self, key: Value) -> bool:
        return self.get(key, _ABSENT) is not _ABSENT

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Value]:
        return iter(self._flat())

    def items(self) -> ItemsView[Value, Entry]:
        return self._flat().items()

    def values(self) -> ValuesView[Entry]:
        return self._flat().values()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table) or self._length != other._length:
            return False
        return self is other or self._flat() == other._flat()
