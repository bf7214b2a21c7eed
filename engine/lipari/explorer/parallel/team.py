"""The search in several processes, each of which owns the states of certain suits.

Each runs the same search on its own share. They hand one another the states that they find, and
add up their tallies, so all take the same decisions and none has to give orders.
"""

import marshal
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from operator import add
from typing import Any, Final

from lipari.core.source import Span
from lipari.explorer.hands import SCATTERED, Hands, Suits
from lipari.explorer.monitor import Monitor
from lipari.explorer.parallel.circle import Circle
from lipari.explorer.parallel.dealing import is_lopsided, suits_for
from lipari.explorer.parallel.journal import Journal
from lipari.explorer.parallel.pool import Pool, written
from lipari.explorer.search import Searcher, Shard, Tally, tally

# By then a search has shown which of its locations vary, and is still cheap to deal anew.
_STATES_BETWEEN_WEIGHINGS: Final = 10_000


def _united(shares: Sequence[list[list[int]]]) -> list[list[int]]:
    return [list(chain(*level)) for level in zip(*shares, strict=True)]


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
        self._pool = Pool(size)
        self._admitted = [0] * size
        """By each process, since their shares were last weighed."""
        self._is_young = True

    def _take_share(self) -> None:
        circle, whole = self._circle, self._shard
        self._journal.open(circle.index)
        self._shard = Shard(whole.space, self._dealt(SCATTERED)[circle.index], circle.size)

    def _deal_anew(self, suits: Suits) -> None:
        space, circle = self._shard.space, self._circle
        if suits.of_bits != space.stepper.suits.of_bits:
            space.stepper.deal_by(suits)
            self._journal.deal_by(suits)
            self._shard = Shard(space, _united(circle.exchange(self._dealt(suits))), circle.size)

    def _dealt(self, suits: Suits) -> list[list[list[int]]]:
        """For each process, its part of each level that this one has had so far."""
        shard = self._shard
        hands = Hands(self._circle.size, suits)
        shares: list[list[list[int]]] = [[] for _ in hands.held]
        for level in shard.levels():
            hands.deal(level)
            for share, hand in zip(shares, hands.held, strict=True):
                share.append(list(hand))
            hands.clear_all()
        shard.close()
        return shares

    def _follow(self, search: Callable[[Searcher], None]) -> None:
        self._take_share()
        search(self)
        while True:
            question = self._circle.gather(None)[0]
            self._circle.exchange([self._answer(question), *[None] * (self._circle.size - 1)])

    def round(self, room: int | None, *, checks: bool) -> Tally:
        shard, circle = self._shard, self._circle
        expanded, discovery = shard.expand(partial(self._pool.exchanged, circle.index))
        found = shard.hands.held[circle.index]
        parcels = [written([] if hand is found else list(hand)) for hand in shard.hands.held]
        found.update(*map(marshal.loads, circle.exchange(parcels)))
        self._journal.catch_up()
        states, on_arrival = shard.inspect(found, checks=checks)
        own = tally(expanded, discovery, len(states), on_arrival, False)
        tallies: Sequence[Tally] = circle.gather(own)
        counts = [each.admitted for each in tallies]
        self._admitted = list(map(add, self._admitted, counts))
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
        if sum(self._admitted) < _STATES_BETWEEN_WEIGHINGS:
            return
        shard, circle = self._shard, self._circle
        if self._is_young:
            packing, levels = shard.space.machine.packing, shard.levels()
            chosen = None if circle.index else suits_for(packing, levels, circle.size).of_bits
            self._deal_anew(Suits(circle.gather(chosen)[0]))
        elif is_lopsided(self._admitted):
            self._deal_anew(SCATTERED)
        self._admitted, self._is_young = [0] * circle.size, False

    def _ask(self, question: str) -> Sequence[Any]:
        """Once the search is over."""
        self._circle.gather(question)
        self._journal.catch_up()
        return self._circle.exchange([self._answer(question), *[None] * (self._circle.size - 1)])

    def _answer(self, question: str) -> object:
        return self._shard.levels() if question == "levels" else self._shard.fired()

    def levels(self) -> list[list[int]]:
        return _united(self._ask("levels"))

    def fired(self) -> set[Span]:
        return set().union(*self._ask("fired"))

    def close(self) -> None:
        self._disband()
        self._shard.close()

    def _disband(self) -> None:
        self._circle.close()
        self._journal.close()
        self._pool.close()
