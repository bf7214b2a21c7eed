"""`[low..high]` and `[low..high step s]`: the list of `low + i * s` that does not pass `high`."""

import math
import sys
from collections.abc import Sequence
from typing import Final

from lipari.library.checks import MOST_ITEMS, too_many_items, wrong
from lipari.library.ieee import NUMBER_TYPES, as_double
from lipari.library.shelf import Shelf
from lipari.values.atoms import Number, Value, number, truth
from lipari.values.errors import ModelError
from lipari.values.lists import make_list
from lipari.values.text import brief

shelf: Final = Shelf()


def _checked(low: Value, high: Value, step: Value) -> tuple[Number, Number, Number]:
    if (
        not (isinstance(low, NUMBER_TYPES) and isinstance(high, NUMBER_TYPES))
        or math.isnan(as_double(low))
        or math.isnan(as_double(high))
    ):
        raise wrong("A range", "a number at each end", low, high)
    if not (isinstance(step, NUMBER_TYPES) and 0 < step < math.inf):
        raise wrong("A range", "a finite step above 0", step)
    return low, high, step


def _described(low: Value, high: Value, step: Value) -> str:
    stride = "" if step == 1 else f" step {brief(step)}"
    return f"The range [{brief(low)}..{brief(high)}{stride}]"


def interval_members(low: Value, high: Value, step: Value = 1) -> Sequence[Value]:
    """The members in order. Whole ones are a `range`, which takes no room and has a `len`."""
    if type(low) is int and type(high) is int and step == 1 and high - low < sys.maxsize:
        return range(low, high + 1)
    low, high, step = _checked(low, high, step)
    if low > high:
        return ()
    if isinstance(low, int) and isinstance(step, int):
        if high == math.inf or (math.floor(high) - low) // step >= sys.maxsize:
            raise ModelError(f"{_described(low, high, step)} has too many members to count.")
        return range(low, math.floor(high) + 1, step)
    start, stride = as_double(low), as_double(step)
    count = (as_double(high) - start) / stride + 1
    if not count <= MOST_ITEMS:
        raise too_many_items(_described(low, high, step))
    return [number(start + index * stride) for index in range(int(count))]


@shelf.operator("interval")
def interval(low: Value, high: Value, step: Value = 1) -> Value:
    """The list of the numbers from one end to the other, both included."""
    members = interval_members(low, high, step)
    if len(members) > MOST_ITEMS:
        raise too_many_items(_described(low, high, step))
    return make_list(members)


@shelf.operator("in-interval")
def in_interval(item: Value, low: Value, high: Value, step: Value = 1) -> Value:
    """`x memberof [low..high]`, without the list: so the range may be huge, or endless."""
    if not (type(low) is int and type(high) is int and step == 1):
        low, high, step = _checked(low, high, step)
    if isinstance(low, int) and isinstance(step, int):
        return truth(type(item) is int and low <= item <= high and (item - low) % step == 0)
    return truth(item in interval_members(low, high, step))
