"""Drops the answers to requests that nothing in the state refers to any more."""

from typing import Any, Final

from lipari.runtime.locations import ANSWER, COLLECT, COUNT, REQUEST, Key, State, head_of
from lipari.runtime.requests import REQUEST_LABEL
from lipari.values.atoms import Element, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.sets import SET_TYPES

REQUEST_COUNT: Final = (COUNT, REQUEST_LABEL)

_FEWEST_BETWEEN: Final = 256


def is_due(drawn: dict[Key, Any], state: State) -> bool:
    """`drawn` has the counts that a step moves on."""
    return bool(drawn.get(REQUEST_COUNT, 0) >= state.get(COLLECT, _FEWEST_BETWEEN))


def collect(state: State) -> dict[Key, Value]:
    """The changes that do it. The next time is put off by as much as this one had to look at."""
    requests = [key[1] for key in state if head_of(key) == REQUEST]
    pending: list[Any] = []
    if requests:
        pending = [pair for pair in state.items() if head_of(pair[0]) not in (REQUEST, ANSWER)]
        pending += [value for key, value in state.items() if head_of(key) == ANSWER]
    reachable = set()
    looked_at = len(state)
    while pending:
        value = pending.pop()
        looked_at += 1
        if isinstance(value, Element):
            reachable.add(value)
        elif isinstance(value, LIST_TYPES + SET_TYPES):
            pending += value
        elif isinstance(value, MapValue | BagValue):
            pending += value.entries.items()
    lost = [each for each in requests if each not in reachable and (ANSWER, each) in state]
    changes: dict[Key, Value] = {(name, each): None for each in lost for name in (REQUEST, ANSWER)}
    kept = looked_at - 6 * len(lost)
    changes[COLLECT] = state[REQUEST_COUNT] + max(_FEWEST_BETWEEN, kept // 4)
    return changes
