"""Sets. A small one is a frozenset, and a large one shares structure with its neighbours.

The size alone decides the form, so two equal sets always have the same one. Python iterates over
either in hash order: wherever the order can be seen, use `order.members`.
"""

from collections.abc import Collection, Iterable, Iterator
from typing import Final, TypeAlias

from lipari.values.atoms import Value
from lipari.values.table import Table

LARGEST_SMALL_SET: Final = 256


class SmallSet(frozenset[Value]):
    __slots__ = ("ordered",)
    ordered: tuple[Value, ...]


class LargeSet:
    """Members in a frozenset until the set is first changed, and in a persistent trie after."""

    __slots__ = ("_hash", "_members", "ordered")
    ordered: tuple[Value, ...]

    def __init__(self, members: frozenset[Value] | Table[None]) -> None:
        self._members = members
        self._hash: int | None = None

    def trie(self) -> Table[None]:
        if isinstance(self._members, frozenset):
            self._members = Table.of((member, None) for member in self._members)
        return self._members

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Value]:
        return iter(self._members)

    def __contains__(self, item: Value) -> bool:
        return item in self._members

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LargeSet) or len(self) != len(other):
            return False
        return self is other or all(map(other._members.__contains__, self._members))

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self._members))
        return self._hash


SetValue: TypeAlias = SmallSet | LargeSet
SET_TYPES: Final = (SmallSet, LargeSet)
EMPTY_SET: Final = SmallSet()


def make_set(items: Iterable[Value]) -> SetValue:
    members = SmallSet(items)
    return members if len(members) <= LARGEST_SMALL_SET else LargeSet(members)


def changed_set(
    members: SetValue, added: Collection[Value] = (), removed: Collection[Value] = ()
) -> SetValue:
    """`members` less `removed`, with `added`. A small change to a large set does not copy it."""
    if isinstance(members, SmallSet) or len(added) + len(removed) > len(members) // 4:
        return make_set(frozenset(members).difference(removed).union(added))
    trie = members.trie()
    for item in removed:
        trie = trie.discard(item)
    for item in added:
        trie = trie.insert(item, None)
    return LargeSet(trie) if len(trie) > LARGEST_SMALL_SET else SmallSet(trie)
