"""The search in several processes, each of which owns the states with certain hashes.

Each runs the same search on its own share. They hand one another the states that they find, and
add up their tallies, so all take the same decisions and none has to give orders.
"""

import marshal
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, Final

from lipari.core.source import Span
from lipari.explorer.hands import Hands
from lipari.explorer.monitor import Monitor
from lipari.explorer.parallel.circle import Circle
from lipari.explorer.parallel.journal import Journal
from lipari.explorer.search import Searcher, Shard, Tally, tally

# Later formats look for objects that occur twice, which takes longer than writing them.
_PLAIN_FORMAT: Final = 2


class Team:
    @classmethod
    def of(
        cls, shard: Shard, size: int, monitor: Monitor, search: Callable[[Searcher], None]
    ) -> "Team | None":
        """The other processes go on in `search`. None if the system refuses to start them."""
        team = None
        try:
            team = cls(shard, size, monitor)
            team._circle.start(lambda: team._follow(search))
        except OSError:
            if team is not None:
                team._disband()
            return None
        team._take_share()
        return team

    def __init__(self, shard: Shard, size: int, monitor: Monitor) -> None:
        self._shard, self._circle = shard, Circle(size, monitor)
        self._journal = Journal(shard.space.machine.packing, shard.space.memos())

    def _take_share(self) -> None:
        circle, whole = self._circle, self._shard
        self._journal.open(circle.index)
        self._shard = Shard(whole.space, list(map(self._share_of, whole.levels())), circle.size)
        whole.close()

    def _follow(self, search: Callable[[Searcher], None]) -> None:
        self._take_share()
        search(self)
        while True:
            question = self._circle.gather(None)[0]
            self._circle.exchange([self._answer(question), *[None] * (self._circle.size - 1)])

    def _share_of(self, states: Iterable[int]) -> list[int]:
        hands = Hands(self._circle.size)
        hands.deal(states)
        return list(hands.held[self._circle.index])

    def round(self, room: int | None, *, checks: bool) -> Tally:
        shard, circle = self._shard, self._circle
        expanded, discovery = shard.expand()
        found = shard.hands.held[circle.index]
        parcels = [
            marshal.dumps([] if hand is found else list(hand), _PLAIN_FORMAT)
            for hand in shard.hands.held
        ]
        found.update(*map(marshal.loads, circle.exchange(parcels)))
        self._journal.catch_up()
        states, on_arrival = shard.inspect(found, checks=checks)
        own = tally(expanded, discovery, len(states), on_arrival, False)
        tallies: Sequence[Tally] = circle.gather(own)
        counts = [each.admitted for each in tallies]
        # What room there is goes to them in their order.
        admitted = sum(counts) if room is None else min(sum(counts), room)
        shard.keep(states, max(admitted - sum(counts[: circle.index]), 0))
        return Tally(
            admitted,
            sum(each.expanded for each in tallies),
            next(filter(None, (each.here for each in tallies)), None),
            next(filter(None, (each.further for each in tallies)), None),
            admitted < sum(counts),
        )

    def descend(self) -> None:
        self._shard.descend()

    def _ask(self, question: str) -> Sequence[Any]:
        """Once the search is over."""
        self._circle.gather(question)
        self._journal.catch_up()
        return self._circle.exchange([self._answer(question), *[None] * (self._circle.size - 1)])

    def _answer(self, question: str) -> object:
        return self._shard.levels() if question == "levels" else self._shard.fired()

    def levels(self) -> list[list[int]]:
        return [list(chain(*level)) for level in zip(*self._ask("levels"), strict=True)]

    def fired(self) -> set[Span]:
        return set().union(*self._ask("fired"))

    def close(self) -> None:
        self._disband()
        self._shard.close()

    def _disband(self) -> None:
        self._circle.close()
        self._journal.close()
