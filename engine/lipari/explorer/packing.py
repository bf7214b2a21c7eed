"""A whole state as one integer.

Each location's values are numbered as they turn up, and the number is spread over bits that belong
to that location alone. It gets a further bit, at the top, when its values outgrow those it has, so
no packed state ever has to be rewritten, and a location that never changes takes no room. A step is
the exclusive or of two states, and a part of a state is that state and a mask.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from random import Random
from typing import Any, Final

from lipari.runtime.locations import Key
from lipari.runtime.store import ABSENT

# Each bit also flips a random pattern in these lowest ones. Python hashes an integer by its low
# bits, which would otherwise be the same for most states.
_SCATTER_BITS: Final = 24
SCATTER: Final = 2**_SCATTER_BITS - 1


class Slot:
    """One location."""

    __slots__ = ("bits", "codes", "key", "mask", "number", "parts", "values")

    def __init__(self, key: Key, number: int, first: Any) -> None:
        self.key, self.number, self.mask = key, number, 0
        self.bits: list[int] = []
        self.codes: dict[Any, int] = {first: 0}
        self.values: dict[int, Any] = {0: first}
        """By the state's bits under `mask`."""
        self.parts: list[Part] = []


class Part:
    """Some locations. The mask grows as they do."""

    __slots__ = ("mask", "slots")

    def __init__(self, slots: Iterable[Slot] = ()) -> None:
        self.mask = 0
        self.slots: dict[Slot, None] = {}
        for slot in slots:
            self.add(slot)

    def add(self, slot: Slot) -> None:
        if slot not in self.slots:
            self.slots[slot] = None
            self.mask |= slot.mask
            slot.parts.append(self)

    def add_everything(self) -> None:
        self.mask = -1


class Packing:
    """The state 0 is the one given to `start_from`."""

    def __init__(self) -> None:
        self.slots: dict[Key, Slot] = {}
        self.numbered: list[Slot] = []
        self.log: list[tuple[Key, Any]] = []
        """Every value given to a location."""
        self.admit: Callable[[Key, Any], None] = self.add
        """Is asked to `add` a new location or value. Packings that add alike pack alike."""
        self._owners: list[Slot] = []
        self._parts: dict[frozenset[Slot], Part] = {}
        self._random = Random(0)

    def start_from(self, state: Mapping[Key, Any]) -> None:
        for key, value in state.items():
            self._new_slot(key, value)
        self.log += state.items()

    def slot(self, key: Key) -> Slot:
        if key not in self.slots:
            self.admit(key, ABSENT)
        return self.slots[key]

    def _new_slot(self, key: Key, first: Any) -> Slot:
        slot = self.slots[key] = Slot(key, len(self.slots), first)
        self.numbered.append(slot)
        return slot

    def part(self, slots: Iterable[Slot]) -> Part:
        members = frozenset(slots)
        if members not in self._parts:
            self._parts[members] = Part(members)
        return self._parts[members]

    def add(self, key: Key, value: Any) -> None:
        slot = self.slots.get(key) or self._new_slot(key, ABSENT)
        if value in slot.codes:
            return
        number = len(slot.codes)
        if number >> len(slot.bits):
            self._widen(slot)
        code = 0
        for place, bit in enumerate(slot.bits):
            if number >> place & 1:
                code ^= bit
        slot.codes[value], slot.values[code & slot.mask] = code, value
        self.log.append((key, value))

    def _widen(self, slot: Slot) -> None:
        bit = 1 << (_SCATTER_BITS + len(self._owners))
        self._owners.append(slot)
        slot.bits.append(bit | self._random.getrandbits(_SCATTER_BITS))
        slot.mask |= bit
        for part in slot.parts:
            part.mask |= bit

    def delta(self, state: int, values: Mapping[Key, Any]) -> int:
        """What gives these locations of `state` these values, or makes them `ABSENT`."""
        delta = 0
        for key, value in values.items():
            slot = self.slots.get(key) or self.slot(key)
            codes = slot.codes
            if value not in codes:
                self.admit(key, value)
            delta ^= codes[value] ^ codes[slot.values[state & slot.mask]]
        return delta

    @staticmethod
    def distance(state: int, other: int) -> int:
        return ((state ^ other) >> _SCATTER_BITS).bit_count()

    def differences(self, state: int, other: int) -> Iterator[tuple[Key, Any]]:
        """The locations whose value in `other` is not that in `state`, with that value."""
        left = (state ^ other) & ~SCATTER
        while left:
            slot = self._owners[left.bit_length() - 1 - _SCATTER_BITS]
            left &= ~slot.mask
            yield slot.key, slot.values[other & slot.mask]
