"""Maps, and what other collections are when seen as maps."""

from typing import Final

from lipari.library.checks import as_items, wrong
from lipari.library.shelf import Shelf
from lipari.values.atoms import FALSE, TRUE, FunctionValue, TypeValue, Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue, make_map
from lipari.values.sets import EMPTY_SET, SET_TYPES, make_set
from lipari.values.text import brief

shelf: Final = Shelf()


def as_pair(subject: str, item: Value) -> tuple[Value, Value]:
    if isinstance(item, tuple) and len(item) == 2:
        return item
    raise wrong(subject, "[key, value] pairs to make a map", item)


def _as_map(subject: str, value: Value) -> MapValue:
    if isinstance(value, MapValue):
        return value
    raise wrong(subject, "a map", value)


@shelf.function("Map", "toMap")
def to_map(pairs: Value) -> Value:
    """The map made from a collection of `[key, value]` pairs with different keys."""
    entries: dict[Value, Value] = {}
    for item in as_items("toMap", pairs):
        key, value = as_pair("toMap", item)
        if key in entries:
            raise ModelError(f"toMap got more than one pair with the key {brief(key)}.")
        entries[key] = value
    return make_map(entries.items())


@shelf.function("Map", "mapToPairs")
def map_to_pairs(mapping: Value) -> Value:
    """The set of a map's `[key, value]` pairs."""
    return make_set(_as_map("mapToPairs", mapping).entries.items())


@shelf.function("Signature", "domain")
def domain(function: Value) -> Value:
    """The set of the keys at which a map is defined. A list's keys are its positions."""
    if isinstance(function, MapValue | BagValue):
        return make_set(key for key, value in function.entries.items() if value is not None)
    if isinstance(function, LIST_TYPES):
        return make_set(key for key, value in enumerate(function, 1) if value is not None)
    if isinstance(function, SET_TYPES):
        return function
    return _of_no_collection("domain", function)


@shelf.function("Signature", "range")
def range_of(function: Value) -> Value:
    """The set of the values of a map, or of the items of a list."""
    if isinstance(function, MapValue | BagValue):
        return make_set(function.entries.values())
    if isinstance(function, LIST_TYPES):
        return make_set(function)
    if isinstance(function, SET_TYPES):
        return make_set((FALSE, TRUE) if function else (FALSE,))
    return _of_no_collection("range", function)


def _of_no_collection(subject: str, value: Value) -> Value:
    # The locations of a named function are in the state, which the library cannot see.
    if isinstance(value, FunctionValue):
        raise wrong(subject, "a map or another collection", value)
    return EMPTY_SET if isinstance(value, TypeValue) else None


@shelf.function("Lipari", "withEntry")
def with_entry(mapping: Value, key: Value, value: Value) -> Value:
    """A map in which a key has a given value, and all else is as in another map."""
    return MapValue(_as_map("withEntry", mapping).entries.insert(key, value))


@shelf.function("Lipari", "withoutKey")
def without_key(mapping: Value, key: Value) -> Value:
    """A map without one of its keys."""
    return MapValue(_as_map("withoutKey", mapping).entries.discard(key))
