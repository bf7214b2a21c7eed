"""The engine's values as Python's own, and back."""

from collections import Counter
from collections.abc import Callable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any

from lipari.runtime.run import Run
from lipari.runtime.visible import visible
from lipari.values.atoms import TRUE, Truth, Value, number, truth
from lipari.values.lists import LIST_TYPES, make_list
from lipari.values.maps import BagValue, MapValue, make_bag, make_map
from lipari.values.order import members
from lipari.values.sets import SET_TYPES, make_set
from lipari.values.text import printed


def state_of(run: Run) -> dict[str, Any]:
    return {
        str(place): as_python(value)
        for place, value in visible(run.state, run.linker.universe_names())
        if not place.is_roster
    }


def as_python(value: Value) -> Any:
    if isinstance(value, LIST_TYPES):
        return [as_python(item) for item in value]
    if isinstance(value, SET_TYPES):
        return set(map(_hashable, members(value)))
    if isinstance(value, BagValue):
        return Counter(map(_hashable, members(value)))
    if isinstance(value, MapValue):
        pairs: Any = members(value)
        return {_hashable(key): as_python(item) for key, item in pairs}
    return _hashable(value)


def _hashable(value: Value) -> Any:
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, Truth):
        return value is TRUE
    if isinstance(value, LIST_TYPES):
        return tuple(map(_hashable, value))
    if isinstance(value, BagValue):
        return tuple(map(_hashable, members(value)))
    if isinstance(value, (*SET_TYPES, MapValue)):
        return frozenset(map(_hashable, members(value)))
    return printed(value)


def as_value(given: object, read_text: Callable[[str], Value]) -> Value:
    """`read_text` tells whether a `str` stands for a string or for a constant."""

    def converted(each: object) -> Value:
        match each:
            case None:
                return None
            case bool():
                return truth(each)
            case int():
                return int(each)
            case float():
                return number(float(each))
            case str():
                return read_text(str.__str__(each))
            case list() | tuple():
                return make_list(map(converted, each))
            case AbstractSet():
                return make_set(map(converted, each))
            case Counter():
                return make_bag(map(converted, each.elements()))
            case Mapping():
                return make_map((converted(key), converted(item)) for key, item in each.items())
        raise TypeError(
            f"A model has no value like {each!r}. Give None, a bool, a number, a str, "
            "or a list, set, dict or Counter of those."
        )

    return converted(given)
