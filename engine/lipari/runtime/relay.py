"""Makes the steps of a few agents that take over from one another, when nobody looks at each.

Agents that call on one another rest and wake all the time. Here they only doze: who rests is
written to the state when the relay ends. A step that needs more than that is left to the run.
"""

from collections.abc import Sequence
from operator import attrgetter
from time import monotonic
from typing import Final

from lipari.core import terms
from lipari.runtime import collector
from lipari.runtime.locations import Key
from lipari.runtime.moves import Agent, Move, union_of
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.scheduler import Idling
from lipari.runtime.steps import Step
from lipari.values.atoms import Value

# Each step looks at every one of them, whereas an agent that rests costs nothing.
_MOST_RUNNERS: Final = 48
_CHANGES: Final = attrgetter("changes")


class _Runner:
    __slots__ = ("agent", "idling", "last", "since", "wakes", "was_idle")
    last: Move
    since: int
    """How many steps had been made before its `last` move."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.idling: Idling | None = None
        self.was_idle = False
        """When it was last evaluated. Noting reads costs time, so it is kept for those."""
        self.wakes: set[Key] | None = None
        """While it dozes after its `last` move, the locations whose change ends that."""


class Relay:
    def __init__(self, run: Run) -> None:
        self._run, self._evaluation, self._state = run, run.evaluation, run.state
        self._store, self._schedule = run.evaluation.store, run.linker.main.specification.schedule
        self._of_agents, self._watched = run.roster.keys.keys(), run.sleepers.watching
        self._runners: list[_Runner] = []
        self._picked: Sequence[_Runner] = ()
        """Those that were drawn for this step, where not all move."""
        self._is_crowded = False
        self._move = run.mover.move
        self._changes: dict[Key, Value] = {}
        """Those of the last step."""

    def is_possible(self) -> bool:
        run = self._run
        specification = run.linker.main.specification
        return (
            self._schedule != "turns"
            and not specification.checks_types
            and specification.timing is None
            and isinstance(run.evaluation.oracle, SeededOracle)
            and len(run.roster.awake) <= _MOST_RUNNERS
            and run.sleepers.rests.keys().isdisjoint(run.roster.awake)
            and not run.linker.input_names()
            and not run.linker.uses(terms.Environment)
        )

    def run(self, last_step: int, deadline: float) -> None:
        """Makes steps up to `last_step`, or fewer. They have no output."""
        run, oracle = self._run, self._run.evaluation.oracle
        assert isinstance(oracle, SeededOracle)
        self._runners, self._changes, run.evaluation.drawn_in_step = [], {}, {}
        self._take_in_the_awake()
        self._move = run.mover.move if run.linker.may_block else run.mover.attempt
        is_drawn = self._schedule != "all"
        try:
            for number in range(run.steps, last_step):
                draws = oracle.draws
                moves = (
                    self._drawn(oracle, number) if is_drawn else self._moves(self._runners, number)
                )
                if not (moves and monotonic() < deadline and self._make_step(moves, number)):
                    oracle.draws = draws
                    break
        finally:
            self._store.unwind()
            rests = {
                each.agent.name: run.scheduler.rest_after(each.last)
                for each in self._runners
                if each.wakes is not None and each.since < run.steps
            }
            run.sleepers.follow(Step([], {}, {}), run.steps, rests, self._changes)

    def _drawn(self, oracle: SeededOracle, number: int) -> list[Move] | None:
        """As the scheduler does, it draws again among the others while nothing changes."""
        changes = self._changes
        ready = [r for r in self._runners if r.wakes is None or not r.wakes.isdisjoint(changes)]
        for runner in ready:
            runner.wakes = None
        while ready:
            self._picked = picked = oracle.schedule(self._schedule, ready)
            moves = self._moves(picked, number)
            if moves is None or (moves and any(map(_CHANGES, moves))):
                return moves
            self._evaluation.drawn_in_step.clear()
            ready = [runner for runner in ready if runner not in picked]
        return None

    def _moves(self, runners: Sequence[_Runner], number: int) -> list[Move] | None:
        """None if one of them needs the run. Moves that are known to be idle are left out."""
        move_of, moves = self._move, []
        for runner in runners:
            if runner.wakes is not None:
                if runner.wakes.isdisjoint(self._changes):
                    continue
                runner.wakes = None
            elif runner.idling and runner.idling.applies_to(runner.agent, self._state):
                runner.last, runner.since = runner.idling.move, number
                runner.wakes = runner.last.reads
                continue
            move = move_of(runner.agent, runner.was_idle)
            if move.has_effects:
                return None
            if move.matters and not move.is_suspended:
                runner.was_idle = False
            else:
                if move.reads is None and not (runner.was_idle or move.answers):
                    move = move_of(runner.agent, True)
                if move.reads is None or move.is_unforeseeable:
                    return None
                if not move.is_suspended:
                    runner.was_idle = True
                    runner.idling = Idling.of(runner.agent, move, self._state)
                runner.wakes, runner.last, runner.since = move.reads, move, number
                if move.is_blocked:
                    continue
            moves.append(move)
            if move.drawn:
                self._evaluation.drawn_in_step |= move.drawn
        return moves

    def _make_step(self, moves: list[Move], number: int) -> bool:
        """Tells whether it could. If not, it has left the state as it was."""
        run = self._run
        changes = moves[0].changes if len(moves) == 1 else self._united(moves)
        if not changes or self._is_crowded or not self._of_agents.isdisjoint(changes):
            return False
        if drawn := self._evaluation.drawn_in_step:
            if collector.is_due(drawn, self._state):
                return False
            self._state.update(drawn)
            drawn.clear()
        self._store.write_all(changes)
        self._changes, run.steps = changes, number + 1
        if self._watched and not self._watched.keys().isdisjoint(changes):
            run.sleepers.follow(Step([], {}, {}), run.steps, {}, changes)
            self._take_in_the_awake()
        if run.linker.has_invariants:
            self._require_invariants(moves, number)
        return True

    def _united(self, moves: list[Move]) -> dict[Key, Value] | None:
        merged, clashes = union_of(moves, self._state)
        return None if clashes else self._run.changes_of(moves, merged)

    def _require_invariants(self, moves: list[Move], number: int) -> None:
        picked = self._picked or self._runners
        dozed = (r.last for r in picked if r.wakes is not None and r.since == number)
        moves += [move for move in dozed if not move.is_blocked]
        awake = self._run.roster.awake
        self._run.require_invariants(sorted(moves, key=lambda move: awake.index(move.agent)))

    def _take_in_the_awake(self) -> None:
        roster = self._run.roster
        known: dict[Value, _Runner] = {each.agent.name: each for each in self._runners}
        self._runners = [known.get(name) or _Runner(roster.agents[name]) for name in roster.awake]
        self._is_crowded = len(self._runners) > _MOST_RUNNERS
