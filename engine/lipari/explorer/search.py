"""The breadth-first search, a level at a time, so that what it finds first is nearest."""

import os
from collections.abc import Callable, Iterable
from itertools import islice
from time import monotonic
from typing import Final, NamedTuple, Protocol

from lipari.core.source import Span
from lipari.explorer.hands import Hands
from lipari.explorer.monitor import Monitor
from lipari.explorer.space import Discovery, Space

# Few while a search is young, so that a slow one soon shows progress and meets its bounds.
_FEWEST_AT_A_TIME: Final = 64
_MOST_AT_A_TIME: Final = 16_384
_SECONDS_ALONE: Final = 0.03
# A team's processes wait for one another twice in a level, which a shorter one would not repay.
_SECONDS_OF_A_WIDE_LEVEL: Final = 0.002
_FEWEST_SHARED: Final = 32


class Tally(NamedTuple):
    """What came of one round."""

    admitted: int
    expanded: int
    here: Discovery | None
    """In a state of the level that is being expanded."""
    further: Discovery | None
    overflows: bool


class Searcher(Protocol):
    def round(self, room: int | None, *, checks: bool) -> Tally:
        """Expands some states of the present level, and admits at most `room` new ones."""

    def descend(self) -> None: ...

    def levels(self) -> list[list[int]]:
        """The states at each distance. No state has a note of its parent: that is searched for."""

    def fired(self) -> set[Span]: ...

    def close(self) -> None: ...


class Shard:
    """All the states, or in a team, one process's share of them."""

    def __init__(self, space: Space, levels: list[list[int]], owners: int = 1) -> None:
        """The last of the `levels` is being filled, and the one before it is yet to be expanded."""
        self.space, self._levels = space, levels
        self._seen = {state for level in levels for state in level}
        self._expanded = 0
        self.hands = Hands(owners, space.stepper.suits)

    def expand(
        self, exchanged: Callable[[list[int]], Iterable[int]] = iter
    ) -> tuple[int, Discovery | None]:
        """In a team, some of the states that it counts are `exchanged` for those of others."""
        count = min(max(len(self._seen) // 4, _FEWEST_AT_A_TIME), _MOST_AT_A_TIME)
        states = self._levels[-2][self._expanded : self._expanded + count]
        self._expanded += len(states)
        self.hands.clear_all()
        return len(states), self.space.expand(exchanged(states), self.hands)

    def admit(
        self, found: set[int], room: int | None, *, checks: bool
    ) -> tuple[int, Discovery | None, bool]:
        states, discovery = self.inspect(found, checks=checks)
        count = self.keep(states, room)
        return count, discovery, count < len(states)

    def inspect(self, found: set[int], *, checks: bool) -> tuple[set[int], Discovery | None]:
        return self.space.inspect(found - self._seen, checks=checks)

    def keep(self, states: set[int], room: int | None) -> int:
        kept = states if room is None or len(states) <= room else set(islice(states, room))
        self._seen |= kept
        self._levels[-1] += kept
        return len(kept)

    def round(self, room: int | None, *, checks: bool) -> Tally:
        expanded, discovery = self.expand()
        return tally(expanded, discovery, *self.admit(self.hands.held[0], room, checks=checks))

    def descend(self) -> None:
        self._levels.append([])
        self._expanded = 0

    def levels(self) -> list[list[int]]:
        return self._levels

    def fired(self) -> set[Span]:
        return self.space.machine.fired_spans()

    def close(self) -> None:
        self._seen = set()
        self.hands.clear_all()


def tally(
    expanded: int,
    on_the_way: Discovery | None,
    admitted: int,
    on_arrival: Discovery | None,
    overflows: bool,
) -> Tally:
    if on_the_way is None or on_the_way.previous is not None:
        return Tally(admitted, expanded, None, on_the_way or on_arrival, overflows)
    return Tally(0, expanded, on_the_way, None, False)


class Search:
    """Afterwards it has a `discovery`, or was `cut_short`, or has visited every state."""

    def __init__(self, space: Space, monitor: Monitor, workers: int) -> None:
        self._space, self._monitor, self._workers = space, monitor, workers
        self.searcher: Searcher = Shard(space, [[], []])
        self.discovery: Discovery | None = None
        self.discovery_depth = 0
        self.cut_short: str | None = None

    def run(self, initial: set[int]) -> None:
        """Raises `Stopped`, and then still has any `discovery` that it had made."""
        monitor, searcher = self._monitor, self.searcher
        assert isinstance(searcher, Shard)
        checks = self._space.machine.specification.checks_initial_state
        count, self.discovery, overflows = searcher.admit(initial, self._room(), checks=checks)
        searcher.descend()
        del searcher.levels()[0]
        monitor.states = monitor.waiting = count
        if overflows:
            self.cut_short = self._state_bound()
        self._go_on(searcher)

    def _go_on(self, searcher: Searcher) -> None:
        self.searcher, level_seconds = searcher, 0.0
        while self._monitor.waiting and not (self.discovery or self.cut_short):
            self._share_out(level_seconds)
            started = monotonic()
            self._expand_level()
            level_seconds = monotonic() - started
            if not (self.discovery or self.cut_short):
                self.searcher.descend()

    def _room(self) -> int | None:
        most = self._monitor.bounds.states
        return None if most is None else max(most - self._monitor.states, 0)

    def _state_bound(self) -> str:
        return f"it reached the bound of {self._monitor.bounds.states:,} states"

    def _expand_level(self) -> None:
        monitor = self._monitor
        depth, left, known = monitor.depth, monitor.waiting, monitor.states
        is_deepest = depth == monitor.bounds.depth
        while left:
            round_ = self.searcher.round(0 if is_deepest else self._room(), checks=not is_deepest)
            if round_.here:
                self.discovery, self.discovery_depth = round_.here, depth
                # How far the next level has got depends on the order within this one.
                monitor.states, monitor.depth = known, depth
                return
            # A failure a step further waits, as the rest of this level may have a nearer one.
            if round_.further and not (self.discovery or is_deepest):
                self.discovery, self.discovery_depth = round_.further, depth + 1
            left -= round_.expanded
            monitor.states += round_.admitted
            monitor.waiting += round_.admitted - round_.expanded
            monitor.depth = depth + 1 if round_.admitted else monitor.depth
            if is_deepest and (round_.overflows or round_.further):
                self.cut_short = f"it reached the bound of {depth:,} steps"
            elif round_.overflows:
                self.cut_short = self._state_bound()
                return
            monitor.pulse()

    def _share_out(self, level_seconds: float) -> None:
        """Further processes are worth starting only once the search has proved long and wide."""
        monitor, workers, alone = self._monitor, self._workers, self.searcher
        # Which of the states that are alike comes first can matter, and a team has no fixed order.
        if self._space.likeness:
            return
        if workers < 2 or not isinstance(alone, Shard) or not hasattr(os, "fork"):
            return
        is_wide = level_seconds >= _SECONDS_OF_A_WIDE_LEVEL and monitor.waiting >= _FEWEST_SHARED
        is_long = monitor.progress.seconds >= _SECONDS_ALONE * workers / 2
        # What another process fetched would be in no lock, and in no record of the search.
        if is_wide and is_long and self._space.machine.linker.has_every_file():
            from lipari.explorer.parallel.team import Team

            self._workers = 1
            self.searcher = Team.of(alone, workers, monitor, self._go_on) or alone
