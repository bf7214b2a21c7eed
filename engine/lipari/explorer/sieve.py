"""Tests many states at once, by trying one of all those that look alike to the test."""

from collections.abc import Callable, Collection, Iterable
from typing import Final

from lipari.explorer.packing import Part

_MOST_CLEARED: Final = 100_000


class Sieve:
    """`test` gives those of some states that it catches, and adds what it reads to `read`."""

    def __init__(self, read: Part, test: Callable[[Collection[int]], Iterable[int]]) -> None:
        self._read, self._test = read, test
        self._cleared: set[int] = set()
        """Still right when `read` grows: a state that matches one has no bits in the growth."""

    def caught(self, states: Collection[int]) -> list[int]:
        cleared, mask = self._cleared, None
        # If the test has read further than before, states that looked alike may no longer do so.
        while mask != self._read.mask:
            mask = self._read.mask
            samples = {look: state for state in states if (look := state & mask) not in cleared}
            if not samples:
                return []
            looks = {state & mask for state in self._test(samples.values())}
        if len(cleared) > _MOST_CLEARED:
            cleared.clear()
        cleared.update(samples.keys() - looks if looks else samples)
        return [state for state in states if state & mask in looks] if looks else []
