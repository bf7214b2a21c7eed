"""The states that a search finds, dealt at once to the processes that own them."""

from collections.abc import Callable, Iterable
from typing import Final

from lipari.explorer.packing import SCATTER

# A state's suit is the highest of its scattered bits. The others spread a hand over its hash table.
_SUITS: Final = 256
_SHIFT: Final = (SCATTER // _SUITS).bit_length()
SUIT_BITS: Final = SCATTER >> _SHIFT << _SHIFT


def suit_of(bits: int) -> int:
    """That of a step's target is the exclusive or of those of its source and of its delta."""
    return (bits & SUIT_BITS) >> _SHIFT


class Hands(dict[int, list[Callable[[int], None]]]):
    """By a source's `SUIT_BITS`, and then by a delta's suit: what takes the target."""

    def __init__(self, count: int) -> None:
        self.held: list[set[int]] = [set() for _ in range(count)]
        adds = [hand.add for hand in self.held]
        self._adds = [adds[suit * count // _SUITS] for suit in range(_SUITS)]

    def __missing__(self, bits: int) -> list[Callable[[int], None]]:
        adds, source = self._adds, suit_of(bits)
        self[bits] = adds if len(self.held) == 1 else [adds[source ^ s] for s in range(_SUITS)]
        return self[bits]

    def deal(self, states: Iterable[int]) -> None:
        adds = self._adds
        for state in states:
            adds[(state & SUIT_BITS) >> _SHIFT](state)

    def clear_all(self) -> None:
        for hand in self.held:
            hand.clear()
