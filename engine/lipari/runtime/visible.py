"""The part of a state that is the model's own, and its form in a report."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Any

from lipari.core.specification import AGENTS
from lipari.runtime.locations import Location, State, is_hidden, location
from lipari.values.atoms import TRUE, Truth, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.order import in_order, members, order_key
from lipari.values.sets import SET_TYPES
from lipari.values.text import printed


def location_order(place: Location) -> tuple[Any, ...]:
    return order_key(place.owner), place.function, order_key(place.arguments)


def visible(state: State, universes: Container[str]) -> Iterator[tuple[Location, Value]]:
    """In order. A universe is shown as what it is to the model: a function that tells members."""
    tables: dict[tuple[Value, str], dict[Value, tuple[Location, Value]]] = defaultdict(dict)
    for key, value in state.items():
        if not is_hidden(key):
            place = location(key)
            tables[place.owner, place.function][place.arguments] = place, value
    for owner, function in sorted(tables, key=lambda each: (order_key(each[0]), each[1])):
        table = tables[owner, function]
        is_universe = function == AGENTS or function in universes
        for place, value in map(table.__getitem__, in_order(table)):
            if is_universe and not place.arguments and isinstance(value, SET_TYPES):
                yield from ((place._replace(arguments=(each,)), TRUE) for each in members(value))
            else:
                yield place, value


def as_json(value: Value) -> Any:
    if isinstance(value, Truth):
        return value is TRUE
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, LIST_TYPES):
        return [as_json(item) for item in value]
    if isinstance(value, (*SET_TYPES, BagValue, MapValue)):
        kind = {BagValue: "bag", MapValue: "map"}.get(type(value), "set")
        return {kind: [as_json(item) for item in members(value)]}
    return printed(value)
