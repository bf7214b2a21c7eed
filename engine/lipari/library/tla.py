"""The operators of TLA+ that mean something else than those of Lipari, or that it lacks.

A function on `1..n` is always a list, and any other a map, so equal functions are equal values.
"""

import json
import math
from itertools import permutations, product
from typing import Final

from lipari.library.checks import as_list, too_many_items, wrong
from lipari.library.shelf import Shelf
from lipari.values.atoms import FALSE, TRUE, Truth, Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES, LongList, concatenate, make_list, replace_item, sublist
from lipari.values.maps import MapValue, make_map
from lipari.values.order import in_order, members
from lipari.values.sets import SET_TYPES, SetValue, make_set
from lipari.values.text import brief, spelled

shelf: Final = Shelf()

# Each member of these sets is a collection itself, so the bound is lower than that on items.
MOST_MEMBERS: Final = 2_000_000
_ABSENT: Final = object()


def _as_set(subject: str, value: Value) -> SetValue:
    if isinstance(value, SET_TYPES):
        return value
    raise wrong(subject, "a set", value)


def _entries(subject: str, function: Value) -> dict[Value, Value]:
    if isinstance(function, MapValue):
        return dict(function.entries.items())
    if isinstance(function, LIST_TYPES):
        return dict(enumerate(function, 1))
    raise wrong(subject, "a function", function)


def _function(entries: dict[Value, Value]) -> Value:
    positions = range(1, len(entries) + 1)
    if all(position in entries for position in positions):
        return make_list(map(entries.__getitem__, positions))
    return make_map(entries.items())


def _looked_up(subject: str, function: Value, argument: Value) -> Value:
    if isinstance(function, MapValue):
        return function.entries.get(argument, _ABSENT)
    if not isinstance(function, LIST_TYPES):
        raise wrong(subject, "a function, a sequence or a record", function)
    is_inside = type(argument) is int and 0 < argument <= len(function)
    return function[argument - 1] if is_inside else _ABSENT  # type: ignore[operator]


def _check_count(count: int, description: str) -> None:
    if count > MOST_MEMBERS:
        raise ModelError(f"{description} has more than {MOST_MEMBERS:,} members: too many to list.")


def _functions_into(ranges: dict[Value, SetValue], description: str) -> Value:
    """They are made in the canonical order, which spares the far slower sorting of them."""
    _check_count(
        math.prod(min(len(each), MOST_MEMBERS + 1) for each in ranges.values()), description
    )
    keys = in_order(ranges)
    tables = product(*(members(ranges[key]) for key in keys))
    if keys == tuple(range(1, len(keys) + 1)):
        ordered: tuple[Value, ...] = tuple(map(make_list, tables))
    else:
        ordered = tuple(make_map(zip(keys, values, strict=True)) for values in tables)
    whole = make_set(ordered)
    whole.ordered = ordered
    return whole


@shelf.function("Lipari", "At")
def at(function: Value, argument: Value) -> Value:
    """`f[x]` and `r.x`. An argument outside the domain is an error."""
    if type(function) is tuple and type(argument) is int and 0 < argument <= len(function):
        return function[argument - 1]
    if type(function) is MapValue:
        value = function.entries.get(argument, _ABSENT)
    else:
        value = _looked_up("`f[x]` or `r.x`", function, argument)
    if value is _ABSENT:
        raise ModelError(f"{brief(argument)} is not in the domain of {tla_text(function, 80)}.")
    return value


@shelf.function("Lipari", "Within")
def within(argument: Value, domain: Value) -> Value:
    """An argument itself, or an error if it is not in a set."""
    if argument in _as_set("Within", domain):
        return argument
    raise ModelError(f"{brief(argument)} is not in the domain, which is {tla_text(domain, 80)}.")


@shelf.function("Lipari", "Except")
def with_part(function: Value, path: Value, part: Value) -> Value:
    """`[f EXCEPT ![a][b] = x]` for the path `[a, b]`. Outside the domain it changes nothing."""
    outer = []
    inner = function
    for argument in as_list("Except", path):
        outer.append((inner, argument))
        inner = _looked_up("`EXCEPT`, or assigning a part,", inner, argument)
        if inner is _ABSENT:
            return function
    for whole, argument in reversed(outer):
        if isinstance(whole, MapValue):
            part = MapValue(whole.entries.insert(argument, part))
        else:
            part = replace_item(whole, argument - 1, part)  # type: ignore[arg-type, operator]
    return part


@shelf.function("Lipari", "AsFunction")
def as_function(table: Value) -> Value:
    """A map as TLA+ has it: a list, if its keys are the numbers from 1 up."""
    if isinstance(table, MapValue) and len(table) and 1 not in table.entries:
        return table
    return _function(_entries("AsFunction", table))


@shelf.function("Lipari", "HasDomain")
def has_domain(value: Value, domain: Value) -> Value:
    """Whether a value is a list or map whose positions or keys are just the members of a set."""
    keys = _as_set("HasDomain", domain)
    if not isinstance(value, tuple | LongList | MapValue) or len(value) != len(keys):
        return FALSE
    own = value.entries if isinstance(value, MapValue) else range(1, len(value) + 1)
    return TRUE if all(map(keys.__contains__, own)) else FALSE


@shelf.function("Lipari", "Merge")
def merge(first: Value, second: Value) -> Value:
    """`f @@ g`: the first function, and the second where the first is not defined."""
    return _function(_entries("`@@`", second) | _entries("`@@`", first))


@shelf.function("Lipari", "Len")
def length(sequence: Value) -> Value:
    """The length of a sequence or string."""
    return len(sequence if isinstance(sequence, str) else as_list("Len", sequence))


@shelf.function("Lipari", "Head")
def head(sequence: Value) -> Value:
    """The first item of a sequence, which must have one."""
    if not isinstance(sequence, LIST_TYPES) or not len(sequence):
        raise wrong("Head", "a sequence that is not empty", sequence)
    return sequence[0]


@shelf.function("Lipari", "Tail")
def tail(sequence: Value) -> Value:
    """A sequence or string without its first item, which it must have."""
    if not isinstance(sequence, tuple | LongList | str) or not len(sequence):
        raise wrong("Tail", "a sequence that is not empty", sequence)
    return sequence[1:] if isinstance(sequence, str) else sublist(sequence, 1, len(sequence))


@shelf.function("Lipari", "Append")
def append(sequence: Value, item: Value) -> Value:
    """A sequence with one more item at its end."""
    return concatenate(as_list("Append", sequence), (item,))


@shelf.function("Lipari", "Concat")
def concat(left: Value, right: Value) -> Value:
    r"""`s \o t`, of two sequences or two strings."""
    if isinstance(left, str) and isinstance(right, str):
        if len(left) + len(right) > MOST_MEMBERS:
            raise too_many_items("This string")
        return left + right
    return concatenate(as_list(r"`\o`", left), as_list(r"`\o`", right))


@shelf.function("Lipari", "SubSeq")
def subsequence(sequence: Value, first: Value, last: Value) -> Value:
    """The items of a sequence or string from one position to another, both included."""
    items = sequence if isinstance(sequence, str) else as_list("SubSeq", sequence)
    if type(first) is not int or type(last) is not int:
        raise wrong("SubSeq", "two positions", first, last)
    if first > last:
        return "" if isinstance(items, str) else ()
    if first < 1 or last > len(items):
        raise wrong("SubSeq", f"positions from 1 to {len(items)}", first, last)
    return items[first - 1 : last] if isinstance(items, str) else sublist(items, first - 1, last)


@shelf.function("Lipari", "Cardinality")
def cardinality(collection: Value) -> Value:
    """The number of members of a set."""
    return len(_as_set("Cardinality", collection))


@shelf.function("Lipari", "Choose")
def choose(candidates: Value) -> Value:
    """`CHOOSE`: the first member of a set, so always the same one."""
    if not _as_set("`CHOOSE`", candidates):
        raise ModelError("`CHOOSE` finds no value that meets its condition.")
    return members(_as_set("`CHOOSE`", candidates))[0]


@shelf.function("Lipari", "Union")
def union(sets: Value) -> Value:
    """`UNION S`: the members of the members of a set."""
    return make_set(item for each in _as_set("`UNION`", sets) for item in _as_set("`UNION`", each))


@shelf.function("Lipari", "Product")
def all_functions_from(ranges: Value) -> Value:
    r"""`S \X T` for the list `[S, T]`, and `[a : S, b : T]` for a map from fields to sets."""
    entries = _entries("Product", ranges).items()
    sets = {key: _as_set(r"`\X`, or a set of records,", each) for key, each in entries}
    return _functions_into(sets, "This set of tuples or records")


@shelf.function("Lipari", "Functions")
def functions(domain: Value, values: Value) -> Value:
    """`[S -> T]`: every function from one set to another."""
    ranges = dict.fromkeys(_as_set("`[S -> T]`", domain), _as_set("`[S -> T]`", values))
    return _functions_into(ranges, "This set of functions")


@shelf.function("Lipari", "Permutations")
def all_permutations(collection: Value) -> Value:
    """Every function from a set onto itself."""
    keys = members(_as_set("Permutations", collection))
    _check_count(math.factorial(min(len(keys), 20)), "This set of permutations")
    return make_set(_function(dict(zip(keys, each, strict=True))) for each in permutations(keys))


@shelf.function("Lipari", "IsNat")
def is_natural(value: Value) -> Value:
    r"""`x \in Nat`: whether a value is a whole number from 0 up."""
    return TRUE if type(value) is int and value >= 0 else FALSE


@shelf.function("Lipari", "Div")
def quotient(dividend: Value, divisor: Value) -> Value:
    r"""`a \div b`, rounded down. A divisor of 0 is an error."""
    if type(dividend) is not int or type(divisor) is not int or divisor == 0:
        raise wrong(r"`\div`", "two whole numbers, the second not 0", dividend, divisor)
    return dividend // divisor


@shelf.function("Lipari", "Mod")
def remainder(dividend: Value, divisor: Value) -> Value:
    """`a % b`, which is never negative. The divisor must be above 0."""
    if type(dividend) is not int or type(divisor) is not int or divisor <= 0:
        raise wrong("`%`", "two whole numbers, the second above 0", dividend, divisor)
    return dividend % divisor


@shelf.function("Lipari", "ToString")
def to_string(value: Value) -> Value:
    """A value as TLA+ spells it."""
    return tla_text(value)


def tla_text(value: Value, at_most: int | None = None) -> str:
    text = _text(value)
    return text if at_most is None or len(text) <= at_most else text[:at_most] + "…"


def _text(value: Value) -> str:
    if isinstance(value, Truth):
        return value.name.upper()
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, LIST_TYPES):
        return f"<<{', '.join([_text(item) for item in value])}>>"
    if isinstance(value, SET_TYPES):
        return f"{{{', '.join([_text(item) for item in members(value)])}}}"
    if not isinstance(value, MapValue):
        return spelled(value)
    pairs = [pair for pair in members(value) if isinstance(pair, tuple)]
    if all(isinstance(key, str) for key, _ in pairs):
        return f"[{', '.join([f'{key} |-> {_text(item)}' for key, item in pairs])}]"
    return f"({' @@ '.join([f'{_text(key)} :> {_text(item)}' for key, item in pairs])})"
