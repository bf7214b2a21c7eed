"""The canonical order of all values, which is the order in which collections are visited."""

import math
from collections.abc import Callable, Collection
from itertools import chain
from types import NoneType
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
_SORTED_BY_PYTHON: Final = ({int}, {str})


def _key_of_list(items: Any) -> tuple[Any, ...]:
    return 7, [_KEYS[type(item)](item) for item in items]


def _key_of_table(collection: Any) -> tuple[Any, ...]:
    return _COMPOUND_RANKS[type(collection)], [order_key(item) for item in members(collection)]


_KEYS: Final[dict[type, Callable[[Any], tuple[Any, ...]]]] = {
    NoneType: lambda _: (0,),
    Truth: lambda truth: (1, truth is TRUE),
    int: lambda amount: (2, amount),
    float: lambda amount: (3,) if math.isnan(amount) else (2, amount),
    str: lambda text: (4, text),
    Constant: lambda constant: (5, constant.name),
    Element: lambda element: (6, element.label, element.serial, element.module_file or ""),
    **dict.fromkeys((tuple, LongList), _key_of_list),
    **dict.fromkeys((SmallSet, LargeSet, BagValue, MapValue), _key_of_table),
    RuleValue: lambda rule: (11, rule.name, rule.file),
    FunctionValue: lambda function: (12, function.name, function.file),
    TypeValue: lambda kind: (13, kind.name),
}


def order_key(value: Value) -> tuple[Any, ...]:
    return _KEYS[type(value)](value)


def in_order(values: Collection[Any]) -> tuple[Value, ...]:
    kinds = set(map(type, values))
    if kinds == {tuple}:
        kinds = set(map(type, chain.from_iterable(values)))
    if len(values) < 2 or kinds in _SORTED_BY_PYTHON:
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
        ordered = in_order(collection.flat() if isinstance(collection, LargeSet) else collection)
    collection.ordered = ordered
    return ordered


def enumerated(value: Value) -> tuple[Value, ...] | None:
    """What `x in value` visits, or None for a value that is no finite collection."""
    if isinstance(value, tuple):
        return value
    if isinstance(value, (SmallSet, LargeSet, BagValue, MapValue)):
        return members(value)
    if isinstance(value, LongList):
        return value.flat()
    if isinstance(value, str):
        return tuple(value)
    if value == TypeValue("BOOLEAN"):
        return (FALSE, TRUE)
    return None
