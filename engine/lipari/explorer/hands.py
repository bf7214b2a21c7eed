"""The states that a search finds, dealt at once to the processes that own them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Final

from lipari.explorer.packing import SCATTER

SUIT_COUNT: Final = 256
_SHIFT: Final = (SCATTER // SUIT_COUNT).bit_length()


class Suits(dict[int, int]):
    """By a state's bits under `mask`, its suit: the exclusive or of those of each bit.

    So the suit of a step's target is the exclusive or of those of its source and of its delta.
    """

    def __init__(self, of_bits: Mapping[int, int]) -> None:
        self.of_bits, self.mask = of_bits, sum(of_bits)

    def __missing__(self, bits: int) -> int:
        suit = 0
        for bit, own in self.of_bits.items():
            suit ^= own if bits & bit else 0
        self[bits] = suit
        return suit

    def of(self, state: int) -> int:
        return self[state & self.mask]


# The highest of the scattered bits. The others spread a hand over its hash table.
SCATTERED: Final = Suits({1 << _SHIFT + n: 1 << n for n in range(SUIT_COUNT.bit_length() - 1)})


def owner_of(suit: int, owners: int) -> int:
    return suit * owners // SUIT_COUNT


class Hands(dict[int, list[Callable[[int], None]]]):
    """By a source's bits under `mask`, and then by a delta's suit: what takes the target."""

    def __init__(self, count: int, suits: Suits) -> None:
        self.held: list[set[int]] = [set() for _ in range(count)]
        self._suits, self.mask = suits, suits.mask if count > 1 else 0
        adds = [hand.add for hand in self.held]
        self._adds = [adds[owner_of(suit, count)] for suit in range(SUIT_COUNT)]
        # Suits that differ only in bits which decide no owner share a list, to spare the cache.
        self._deciding = SUIT_COUNT - (1 if count & count - 1 else max(SUIT_COUNT // count, 1))
        self._by_suit: dict[int, list[Callable[[int], None]]] = {}

    def __missing__(self, bits: int) -> list[Callable[[int], None]]:
        source = self._suits[bits] & self._deciding
        if source not in self._by_suit:
            self._by_suit[source] = [self._adds[source ^ suit] for suit in range(SUIT_COUNT)]
        self[bits] = self._by_suit[source]
        return self[bits]

    def deal(self, states: Iterable[int]) -> None:
        mask = self.mask
        for state in states:
            self[state & mask][0](state)

    def clear_all(self) -> None:
        for hand in self.held:
            hand.clear()
