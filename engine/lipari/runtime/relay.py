"""Makes the steps of a few agents that take over from one another, when nobody looks at each.

Agents that call on one another rest and wake all the time. Here they only doze: who rests is
written to the state when the relay ends. A step that needs more than that is left to the run.
"""

from time import monotonic
from typing import Final

from lipari.core import terms
from lipari.runtime import collector
from lipari.runtime.locations import Key
from lipari.runtime.moves import Agent, Move
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.scheduler import Idling
from lipari.runtime.steps import Step
from lipari.values.atoms import Value

# Each step looks at every one of them, whereas an agent that rests costs nothing.
_MOST_RUNNERS: Final = 32


class _Runner:
    __slots__ = ("agent", "idling", "last", "since", "wakes")
    last: Move
    since: int
    """How many steps had been made before its `last` move."""

    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.idling: Idling | None = None
        self.wakes: set[Key] | None = None
        """While it dozes after its `last` move, the locations whose change ends that."""


class Relay:
    def __init__(self, run: Run) -> None:
        self._run, self._evaluation, self._state = run, run.evaluation, run.state
        self._store = run.evaluation.store
        self._of_agents, self._watched = run.roster.keys.keys(), run.sleepers.watching
        self._runners: list[_Runner] = []
        self._is_crowded = False
        self._move = run.mover.move
        self._changes: dict[Key, Value] = {}
        """Those of the last step."""

    def is_possible(self) -> bool:
        run = self._run
        specification = run.linker.main.specification
        return (
            specification.schedule == "all"
            and not (specification.avoids_clashes or specification.checks_types)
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
        try:
            for number in range(run.steps, last_step):
                draws = oracle.draws
                moves = self._moves(number) if monotonic() < deadline else None
                if not (moves and self._make_step(moves, number)):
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

    def _moves(self, number: int) -> list[Move] | None:
        """None if one of them needs the run. Moves that are known to be idle are left out."""
        move_of, moves = self._move, []
        for runner in self._runners:
            if runner.wakes is not None:
                if runner.wakes.isdisjoint(self._changes):
                    continue
                runner.wakes = None
            elif runner.idling and runner.idling.applies_to(runner.agent, self._state):
                runner.last, runner.since = runner.idling.move, number
                runner.wakes = runner.last.reads
                continue
            move = move_of(runner.agent, True)
            if move.has_effects:
                return None
            if not move.is_blocked:
                moves.append(move)
                if move.drawn:
                    self._evaluation.drawn_in_step |= move.drawn
            if move.matters and not move.is_suspended:
                continue
            if move.reads is None or move.is_unforeseeable:
                return None
            if not move.is_suspended:
                runner.idling = Idling.of(runner.agent, move, self._state)
            runner.wakes = move.reads
            runner.last, runner.since = move, number
        return moves

    def _make_step(self, moves: list[Move], number: int) -> bool:
        """Tells whether it could. If not, it has left the state as it was."""
        run = self._run
        is_alone = len(moves) == 1
        changes = moves[0].changes if is_alone else run.changes_of(*run.scheduler.united(moves))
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

    def _require_invariants(self, moves: list[Move], number: int) -> None:
        dozed = (r.last for r in self._runners if r.wakes is not None and r.since == number)
        moves += [move for move in dozed if not move.is_blocked]
        awake = self._run.roster.awake
        self._run.require_invariants(sorted(moves, key=lambda move: awake.index(move.agent)))

    def _take_in_the_awake(self) -> None:
        roster = self._run.roster
        known: dict[Value, _Runner] = {each.agent.name: each for each in self._runners}
        self._runners = [known.get(name) or _Runner(roster.agents[name]) for name in roster.awake]
        self._is_crowded = len(self._runners) > _MOST_RUNNERS
