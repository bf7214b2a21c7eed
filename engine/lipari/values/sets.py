"""Sets. A small one is a frozenset, and a large one shares structure with its neighbours.

The size alone decides the form, so two equal sets always have the same one. Python iterates over
either in hash order: wherever the order can be seen, use `order.members`.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import filterfalse
from typing import Final, TypeAlias

from lipari.values.atoms import Value
from lipari.values.table import Table

LARGEST_SMALL_SET: Final = 256
# A set that has been visited is mostly visited again, and copying it costs less than sorting it.
_MOST_KEPT_IN_ORDER: Final = 2048
_UNCHANGED: Final[Table[bool]] = Table.of(())


class SmallSet(frozenset[Value]):
    __slots__ = ("ordered",)
    ordered: tuple[Value, ...]


class LargeSet:
    """A frozenset, and a persistent table of what has been added to it or removed since.

    Whatever visits all members folds the table into a new frozenset, which costs no more than that.
    """

    __slots__ = ("_base", "_changes", "_length", "_mark", "ordered")
    ordered: tuple[Value, ...]

    def __init__(self, base: frozenset[Value]) -> None:
        self._base, self._length = base, len(base)
        self._changes = _UNCHANGED
        # Of the hashes in which it differs from its base: it tells most relatives apart at once.
        self._mark = 0

    def flat(self) -> frozenset[Value]:
        if self._changes is not _UNCHANGED:
            changes = self._changes.items()
            kept = self._base.difference([item for item, is_in in changes if not is_in])
            self._base = kept.union([item for item, is_in in changes if is_in])
            self._changes, self._mark = _UNCHANGED, 0
        return self._base

    def changed(self, added: Iterable[Value], removed: Iterable[Value]) -> "SetValue":
        if len(self._changes) > self._length:
            self.flat()
        wanted = dict.fromkeys(removed, False) | dict.fromkeys(added, True)
        new = LargeSet(self._base)
        new._changes, new._length, new._mark = self._changes.update(wanted), len(self), self._mark
        for item, is_in in wanted.items():
            if is_in != (item in self):
                new._length += 1 if is_in else -1
                new._mark ^= hash((item,))
        return new if new._length > LARGEST_SMALL_SET else SmallSet(new.flat())

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Value]:
        return iter(self.flat())

    def __contains__(self, item: Value) -> bool:
        is_in: bool | None = None if self._changes is _UNCHANGED else self._changes.get(item)
        return item in self._base if is_in is None else is_in

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LargeSet) or self._length != other._length:
            return False
        if self._base is other._base and self._mark != other._mark:
            return False
        return self is other or self.flat() == other.flat()

    def __hash__(self) -> int:
        return hash(self.flat())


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
    keeps_order = not added and hasattr(members, "ordered")
    if isinstance(members, LargeSet):
        is_small_change = len(added) + len(removed) <= len(members) // 4
        if is_small_change and not (keeps_order and len(members) <= _MOST_KEPT_IN_ORDER):
            return members.changed(added, removed)
    flat = members.flat() if isinstance(members, LargeSet) else members
    left = flat.difference(removed) if removed else flat
    changed = make_set(left.union(added) if added else left)
    if keeps_order:
        changed.ordered = _without(members.ordered, flat.intersection(removed))
    return changed


def _without(ordered: tuple[Value, ...], gone: frozenset[Value]) -> tuple[Value, ...]:
    if len(gone) != 1:
        return tuple(filterfalse(gone.__contains__, ordered))
    index = ordered.index(next(iter(gone)))
    return ordered[:index] + ordered[index + 1 :]
