"""Whose job a free worker takes next."""

from collections import Counter
from contextvars import ContextVar
from itertools import count

asker: ContextVar[str] = ContextVar("asker", default="")
"""The person for whom this task asks for jobs."""


class Shares:
    """People take turns, however many jobs each has asked for."""

    def __init__(self) -> None:
        self._in_hand: Counter[str] = Counter()
        self._last_served: dict[str, int] = {}
        self._clock = count(1)

    def rank(self, person: str) -> tuple[int, int]:
        """The lowest comes first."""
        return self._in_hand[person], self._last_served.get(person, 0)

    def begin(self, person: str) -> None:
        self._in_hand[person] += 1
        self._last_served[person] = next(self._clock)

    def end(self, person: str) -> None:
        self._in_hand -= Counter([person])
