"""Values of terms and derived functions that read no state, kept for their next use."""

from collections.abc import Callable
from typing import Final

from lipari.runtime.scope import Scope
from lipari.values.atoms import Value
from lipari.values.lists import LongList
from lipari.values.maps import BagValue, MapValue
from lipari.values.sets import LargeSet, SmallSet

_COLLECTIONS: Final = frozenset((tuple, LongList, SmallSet, LargeSet, BagValue, MapValue))
_MOST_ITEMS_KEPT: Final = 200_000
# Hashing a large argument takes time that sharing its structure was meant to save.
_LARGEST_ARGUMENTS: Final = 256
_UNKNOWN: Final = object()


def keep(kept: list[Value], value: Value) -> Value:
    kept.append(value)
    return value


def _size(value: Value) -> int:
    return len(value) + 1 if type(value) in _COLLECTIONS else 1  # type: ignore[arg-type]


class Results:
    """One table for a run. It is emptied when it is full."""

    def __init__(self) -> None:
        self._known: dict[tuple[object, tuple[Value, ...]], Value] = {}
        self._items = 0

    def recall(
        self, function: Callable[..., Value], scope: Scope, arguments: tuple[Value, ...]
    ) -> Value:
        size = sum(map(_size, arguments))
        if size > _LARGEST_ARGUMENTS:
            return function(scope, *arguments)
        value = self._known.get((function, arguments), _UNKNOWN)
        if value is _UNKNOWN:
            value = function(scope, *arguments)
            if self._items > _MOST_ITEMS_KEPT:
                self._known, self._items = {}, 0
            self._known[function, arguments] = value
            self._items += size + _size(value)
        return value
