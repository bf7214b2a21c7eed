"""Which process owns a state.

If that hangs on a few locations only, most steps lead to a state of the same process. Fewer states
then have to travel, and fewer are found by two processes at once.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, islice
from random import Random
from typing import Final

from lipari.explorer.hands import SCATTERED, SUIT_COUNT, Suits, owner_of
from lipari.explorer.packing import Packing

_SAMPLES: Final = 1_000
_LOOKS_PER_OWNER: Final = 16
_MOST_BITS: Final = 12
_TRIES: Final = 6
_LARGEST_SHARE: Final = 1.3


def is_lopsided(counts: Sequence[int]) -> bool:
    return max(counts) * len(counts) > _LARGEST_SHARE * sum(counts)


def suits_for(packing: Packing, levels: Sequence[list[int]], owners: int) -> Suits:
    """By those locations that vary most in the latest states, if they share them out evenly."""
    samples = list(islice(chain.from_iterable(reversed(levels)), _SAMPLES))

    def looks(mask: int) -> Counter[int]:
        return Counter([state & mask for state in samples])

    mask = 0
    changing = [slot.mask for slot in packing.numbered if slot.mask]
    for more in sorted(changing, key=lambda each: len(looks(each)), reverse=True):
        mask |= more
        if mask.bit_count() > _MOST_BITS:
            break
        if len(seen := looks(mask)) >= _LOOKS_PER_OWNER * owners:
            return _most_even(mask, seen, owners)
    return SCATTERED


def _most_even(mask: int, looks: Counter[int], owners: int) -> Suits:
    def shares(suits: Suits) -> list[int]:
        counts = [0] * owners
        for look, count in looks.items():
            counts[owner_of(suits[look], owners)] += count
        return counts

    random, bits = Random(0), [1 << n for n in range(mask.bit_length()) if mask >> n & 1]
    tries = [Suits({bit: random.randrange(SUIT_COUNT) for bit in bits}) for _ in range(_TRIES)]
    best = min(tries, key=lambda suits: max(shares(suits)))
    return SCATTERED if is_lopsided(shares(best)) else best
