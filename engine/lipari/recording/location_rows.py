"""The locations of a state, as rows in order."""

from collections.abc import Container, Iterable
from itertools import compress, repeat
from operator import contains
from typing import Any, Final, NamedTuple

from lipari.recording.views import LocationRow, Window
from lipari.runtime.locations import AMBIENT, Key, Location, State, is_hidden, location
from lipari.values.atoms import Value
from lipari.values.order import order_key
from lipari.values.text import spelled

_LONGEST_VALUE: Final = 2_000


def shown(value: Value) -> str:
    return spelled(value, _LONGEST_VALUE)


class _Name(NamedTuple):
    order: Any
    key: Key
    place: Location
    ambient_length: int
    searched: str


class LocationRows:
    """Keeps the order from one state to the next, since most steps add no location."""

    def __init__(self) -> None:
        self._names: dict[Key, _Name | None] = {}
        self._sorted: list[_Name] = []
        self._texts: list[str] | None = None
        self._fading: set[Key] = set()
        self.hidden: set[Key] = set()
        """The keys that have no row."""

    def window(
        self,
        state: State,
        earlier: dict[Key, Value],
        window: Window,
        is_input: Container[tuple[str | None, str]],
    ) -> tuple[tuple[LocationRow, ...], int]:
        names = self._containing(window.containing.casefold())
        rows = []
        for _, key, place, length, _ in names[window.offset : window.offset + window.count]:
            value, old = state.get(key), earlier.get(key, state.get(key))
            rows.append(
                LocationRow(
                    location=str(place),
                    instance=str(place.owner) if place.owner else None,
                    ambient=", ".join(map(spelled, place.arguments[:length])) or None,
                    short_name=str(Location(None, place.function, place.arguments[length:])),
                    value=shown(value),
                    previous=None if old is value or old == value else shown(old),
                    is_input=(place.owner and place.owner.module_file, place.function) in is_input,
                )
            )
        return tuple(rows), len(names)

    def _containing(self, wanted: str) -> list[_Name]:
        if not wanted:
            return self._sorted
        if self._texts is None:
            # Made anew in order, they lie together in memory, and are searched much faster.
            self._texts = [name.searched + "\n" for name in self._sorted]
        return list(compress(self._sorted, map(contains, self._texts, repeat(wanted))))

    def follow(
        self, state: State, earlier: dict[Key, Value], touched: Iterable[Key] | None
    ) -> None:
        """Takes in a state, which differs from the last at most in `touched`, if that is known."""
        names = self._names
        # A location that has just become undef is still worth seeing.
        fading = {key for key, old in earlier.items() if old is not None and key not in state}
        if touched is None:
            keys = state.keys() | fading
            gone, new = names.keys() - keys, keys - names.keys()
        else:
            doubtful = {*touched, *self._fading}
            keys = {key for key in doubtful if key in state or key in fading}
            gone = {key for key in doubtful - keys if key in names}
            new = {key for key in keys if key not in names}
        self._fading = fading
        dropped = [names.pop(key) for key in gone]
        names.update({key: _name(key, state) for key in new})
        self.hidden -= gone
        self.hidden |= {key for key in new if names[key] is None}
        if gone or new:
            self._texts = None
        if any(dropped):
            self._sorted = [name for name in self._sorted if name.key not in gone]
        if added := [name for key in new if (name := names[key])]:
            self._sorted = sorted(self._sorted + added, key=lambda name: name.order)


def _name(key: Key, state: State) -> _Name | None:
    """None for what is hidden, or is shown with the agents."""
    if is_hidden(key):
        return None
    owner, function, arguments = place = location(key)
    if place.is_roster:
        return None
    length = state.get((AMBIENT, owner, function, len(arguments)), 0)
    order = order_key(owner), order_key(arguments[:length]), function, order_key(arguments[length:])
    return _Name(order, key, place, length, str(place).casefold())
