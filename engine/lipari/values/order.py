"""The canonical order of all values, which is the order in which collections are visited."""

import math
from collections.abc import Collection
from typing import Any, Final

from lipari.values.atoms import (
    FALSE,
    TRUE,
    Constant,
    Element,
    FunctionValue,
    RuleValue,
    Truth,
    TypeValue,
    Value,
)
from lipari.values.lists import LongList
from lipari.values.maps import BagValue, MapValue
from lipari.values.sets import LargeSet, SmallSet

_COMPOUND_RANKS: Final[dict[type, int]] = {
    tuple: 7,
    LongList: 7,
    SmallSet: 8,
    LargeSet: 8,
    BagValue: 9,
    MapValue: 10,
}


def order_key(value: Value) -> tuple[Any, ...]:
    match value:
        case None:
            return (0,)
        case Truth():
            return (1, value is TRUE)
        case float() if math.isnan(value):
            return (3,)
        case int() | float():
            return (2, value)
        case str():
            return (4, value)
        case Constant():
            return (5, value.name)
        case Element():
            return (6, value.label, value.serial, value.module_file or "")
        case tuple() | LongList():
            return (_COMPOUND_RANKS[type(value)], [order_key(item) for item in value])
        case SmallSet() | LargeSet() | BagValue() | MapValue():
            return (_COMPOUND_RANKS[type(value)], [order_key(item) for item in members(value)])
        case RuleValue():
            return (11, value.name, value.file)
        case FunctionValue():
            return (12, value.name, value.file)
        case TypeValue():
            return (13, value.name)
    raise TypeError(f"not a value: {value!r}")


def in_order(values: Collection[Any]) -> tuple[Value, ...]:
    kinds = set(map(type, values))
    if len(values) < 2 or kinds in ({int}, {str}):
        return tuple(sorted(values))
    compound = [value for value in values if type(value) in _COMPOUND_RANKS]
    ranks = {_COMPOUND_RANKS[type(value)] for value in compound}
    # Where its kind alone places each collection, as in {1, {1, {…}}}, depth costs nothing.
    return tuple(sorted(values, key=_shallow_key if len(ranks) == len(compound) else order_key))


def _shallow_key(value: Value) -> tuple[Any, ...]:
    rank = _COMPOUND_RANKS.get(type(value))
    return order_key(value) if rank is None else (rank,)


def members(collection: SmallSet | LargeSet | BagValue | MapValue) -> tuple[Value, ...]:
    """A set's members, a bag's with their repeats, or a map's `[key, value]` pairs."""
    ordered: tuple[Value, ...] | None = getattr(collection, "ordered", None)
    if ordered is not None:
        return ordered
    if isinstance(collection, MapValue):
        entries = dict(collection.entries.items())
        ordered = tuple((key, entries[key]) for key in in_order(entries))
    elif isinstance(collection, BagValue):
        counts = dict(collection.entries.items())
        ordered = tuple(item for item in in_order(counts) for _ in range(counts[item]))
    else:
        ordered = in_order(collection)
    collection.ordered = ordered
    return ordered


def enumerated(value: Value) -> tuple[Value, ...] | None:
    """What `x in value` visits, or None for a value that is no finite collection."""
    if isinstance(value, tuple):
        return value
    if isinstance(value, SmallSet | LargeSet | BagValue | MapValue):
        return members(value)
    if isinstance(value, LongList):
        return value.flat()
    if isinstance(value, str):
        return tuple(value)
    if value == TypeValue("BOOLEAN"):
        return (FALSE, TRUE)
    return None
