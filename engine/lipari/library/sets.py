"""The set operators, which bags share, and the functions that make sets."""

from typing import Final

from lipari.library.bags import bag_difference, bag_intersection, bag_union
from lipari.library.checks import as_items, undef_or_refuse, wrong
from lipari.library.membership import cardinality, contains
from lipari.library.shelf import Shelf
from lipari.values.atoms import TypeValue, Value, truth
from lipari.values.errors import ModelError
from lipari.values.maps import BagValue
from lipari.values.order import enumerated
from lipari.values.sets import EMPTY_SET, SET_TYPES, SetValue, SmallSet, changed_set, make_set
from lipari.values.text import brief

shelf: Final = Shelf()

LARGEST_POWERSET_BASE: Final = 20


def _not_sets(sign: str, left: Value, right: Value) -> Value:
    return undef_or_refuse(sign, "two sets or two bags", (*SET_TYPES, BagValue), left, right)


def _common(left: SetValue, right: SetValue) -> list[Value]:
    smaller, larger = (left, right) if len(left) <= len(right) else (right, left)
    return [item for item in smaller if item in larger]


@shelf.operator("union")
def union(left: Value, right: Value) -> Value:
    """The members of either set. Of two bags, the larger count of each member."""
    if isinstance(left, SET_TYPES) and isinstance(right, SET_TYPES):
        return changed_set(left, right) if len(left) >= len(right) else changed_set(right, left)
    if isinstance(left, BagValue) and isinstance(right, BagValue):
        return bag_union(left, right)
    return _not_sets("union", left, right)


@shelf.operator("intersect")
def intersect(left: Value, right: Value) -> Value:
    """The members of both sets. Of two bags, the smaller count of each member."""
    if isinstance(left, SET_TYPES) and isinstance(right, SET_TYPES):
        return make_set(_common(left, right))
    if isinstance(left, BagValue) and isinstance(right, BagValue):
        return bag_intersection(left, right)
    return _not_sets("intersect", left, right)


@shelf.operator("diff")
def difference(left: Value, right: Value) -> Value:
    """The left set or bag without the members of the right."""
    if isinstance(left, SET_TYPES) and isinstance(right, SET_TYPES):
        return changed_set(left, removed=_common(left, right))
    if isinstance(left, BagValue) and isinstance(right, BagValue):
        return bag_difference(left, right)
    return _not_sets("diff", left, right)


@shelf.operator("subset")
def subset(left: Value, right: Value) -> Value:
    """Whether every member of the left collection is in the right. Repeats do not count."""
    if isinstance(left, SmallSet) and isinstance(right, SmallSet):
        return truth(left <= right)
    items = left if isinstance(left, SET_TYPES) else enumerated(left)
    shares_lookup = isinstance(right, (*SET_TYPES, TypeValue))
    if (items is None and left is not None) or not (
        shares_lookup or right is None or cardinality(right) is not None
    ):
        raise wrong("`subset`", "two collections", left, right)
    if items is None or right is None:
        return None
    superset = right if shares_lookup else to_set(right)
    return truth(all(contains("subset", superset, item) for item in items))


@shelf.function("Set", "toSet")
def to_set(collection: Value) -> Value:
    """The set of a collection's items."""
    if isinstance(collection, SET_TYPES):
        return collection
    return make_set(as_items("toSet", collection))


@shelf.function("Set", "setCardinality")
def set_cardinality(members: Value) -> Value:
    """The number of members of a set, and `undef` for anything else."""
    return len(members) if isinstance(members, SET_TYPES) else None


@shelf.function("Math", "powerset")
def powerset(collection: Value) -> Value:
    """The set of all subsets of a collection."""
    items = enumerated(collection)
    if items is None:
        return None
    base = dict.fromkeys(items)
    if len(base) > LARGEST_POWERSET_BASE:
        raise ModelError(
            f"The powerset of {brief(collection)} is too large to hold in memory: powerset takes "
            f"at most {LARGEST_POWERSET_BASE} members, but got {len(base):,}."
        )
    subsets: list[SetValue] = [EMPTY_SET]
    for item in base:
        subsets += [make_set((*known, item)) for known in subsets]
    return make_set(subsets)
