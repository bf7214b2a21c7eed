"""Values on their way to other processes, with each collection inside them sent only once.

A new value is mostly an old one with one part changed. Sent whole, it would cost its full size to
read, to hash and to compare, in every process.
"""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, Final, TypeAlias

from lipari.recording.codec import decode, encode
from lipari.values.lists import LongList, make_list
from lipari.values.maps import MapValue, make_map
from lipari.values.sets import LargeSet, SmallSet, make_set

Parcel: TypeAlias = tuple[list[tuple[int, Any]], list[Any]]
"""The values that are new, each as a kind and its parts; then those that were to be sent. A part is
a whole number or a string, or a tuple of the number of a value that the same sender has sent."""

_LIST, _SET, _MAP, _OTHER = range(4)
_KINDS: Final = {tuple: _LIST, LongList: _LIST, SmallSet: _SET, LargeSet: _SET, MapValue: _MAP}
_MAKERS: Final[dict[int, Callable[[list[Any]], Any]]] = {
    _LIST: make_list,
    _SET: make_set,
    _MAP: lambda parts: make_map(zip(parts[::2], parts[1::2], strict=True)),
    _OTHER: lambda parts: decode(parts[0]),
}


class Parcels:
    """Each parcel of one sender must be unwrapped, and in the order in which it was wrapped."""

    def __init__(self) -> None:
        self._sent: dict[Any, tuple[int]] = {}
        self._received: dict[int, list[Any]] = {}
        self._alike: dict[Any, Any] = {}
        """One of all equal values, whoever has sent it: to compare it with itself costs nothing."""

    def wrap(self, values: Iterable[Any]) -> Parcel:
        new: list[tuple[int, Any]] = []
        return new, self._parts(values, new)

    def _parts(self, values: Iterable[Any], new: list[tuple[int, Any]]) -> list[Any]:
        sent = self._sent
        return [
            value if type(value) in (int, str) else sent.get(value) or self._define(value, new)
            for value in values
        ]

    def _define(self, value: Any, new: list[tuple[int, Any]]) -> tuple[int]:
        kind = _KINDS.get(type(value), _OTHER)
        if kind == _OTHER:
            parts = [encode(value)]
        else:
            parts = self._parts(chain(*value.entries.items()) if kind == _MAP else value, new)
        new.append((kind, parts))
        self._alike.setdefault(value, value)
        reference = self._sent[value] = (len(self._sent),)
        return reference

    def unwrap(self, sender: int, parcel: Parcel) -> list[Any]:
        known = self._received.setdefault(sender, [])

        def values_of(parts: list[Any]) -> list[Any]:
            return [known[part[0]] if type(part) is tuple else part for part in parts]

        new, wanted = parcel
        for kind, parts in new:
            value = _MAKERS[kind](values_of(parts))
            known.append(self._alike.setdefault(value, value))
        return values_of(wanted)
