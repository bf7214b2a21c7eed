"""An oracle that gives a move every combination of answers, one evaluation after another."""

from collections.abc import Sequence
from dataclasses import dataclass

from lipari.core.specification import Schedule
from lipari.runtime.choices import Choice
from lipari.runtime.oracle import InputRequest, Oracle
from lipari.values.atoms import Value


class SpentError(Exception):
    """The last choice has no further option that its guard admits."""


class UnforeseeableError(Exception):
    """The move depends on something whose values cannot be listed."""


@dataclass(slots=True)
class _Level:
    start: int | None
    count: int
    offset: int = 0


class Search:
    """Depth first. With a `guide`, each choice starts at its answer, and inputs are its alone."""

    def __init__(self, guide: Oracle | None, budget: int) -> None:
        self._guide = guide
        self._levels: list[_Level] = []
        self._depth = 0
        self.budget = budget
        """How many more options may be tried. At 0 the search stops short."""

    @property
    def is_supposing(self) -> bool:
        """The move is not being made: only what it could do is looked into."""
        return self._guide is None

    def advance(self) -> bool:
        """Prepares the next combination, if there is one."""
        self._depth = 0
        self.budget -= 1
        while self._levels and self.budget > 0:
            level = self._levels[-1]
            level.offset += 1
            if level.offset < level.count:
                return True
            self._levels.pop()
        return False

    def start_step(self, number: int) -> None:
        pass

    def schedule(self, schedule: Schedule, ready: Sequence[Value]) -> Sequence[Value]:
        return ready

    def choose(self, choice: Choice) -> int | None:
        self._depth += 1
        if self._depth > len(self._levels):
            start = self._guide.choose(choice) if self._guide else choice.first_from(0)
            listable = start is not None and choice.kind != "random"
            self._levels.append(_Level(start, choice.count if listable else 1))
            return start
        level = self._levels[self._depth - 1]
        if level.start is None:
            return None
        while level.offset < level.count and self.budget > 0:
            index = (level.start + level.offset) % choice.count
            if choice.admits(index):
                return index
            level.offset += 1
            self.budget -= 1
        raise SpentError

    def input(self, request: InputRequest) -> Value:
        if self._guide is not None:
            return self._guide.input(request)
        if not request.options:
            raise UnforeseeableError
        return request.options[
            self.choose(Choice("input", None, request.site, request.options)) or 0
        ]
