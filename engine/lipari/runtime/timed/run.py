"""A run of a specification that has `timing`. `Run(…)` makes one of these for it."""

from collections.abc import Callable
from copy import copy
from operator import itemgetter
from typing import Any, Final

from lipari.analysis.access import reads
from lipari.runtime.checks import BrokenInvariantError
from lipari.runtime.faults import FAULTS
from lipari.runtime.locations import Key
from lipari.runtime.moves import Move, new_move
from lipari.runtime.reports import Outcome, PlacedError, Report
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.runtime.timed.clock import Clock, ExhaustedError
from lipari.runtime.timed.layout import (
    BOARD,
    DRAWS,
    LANDMARK,
    LEGEND,
    STALL,
    TIME,
    USE,
    Board,
    Task,
    Usage,
    in_units,
)
from lipari.runtime.timed.picking import MainMachine, Pick, TimedMover
from lipari.runtime.updates import Updates
from lipari.values.atoms import Value
from lipari.values.lists import make_list

_MOST_REMEMBERED: Final = 4_096
# A stall is looked into from here on: a state that comes again proves that it has no end.
_LONG_STALL: Final = 1_000


class TimedRun(Run):
    mover: TimedMover

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.mover = mover = TimedMover(self.evaluation, self.linker, self._support)
        self.clock = Clock(mover)
        self.usage: Usage | None = None
        """If it is given one, it tells it of each step."""
        self._moves: dict[Value, Move] = {}
        unit = self.linker.main
        self._invariants = [(i, reads(unit.reach, i)) for i in unit.specification.invariants]
        self._notes: dict[Key, Any] = {}
        # A pick without a choice depends only on what the machine reads, and most of them recur.
        self._remembers = not (self.linker.program.traced or mover.reads_clock)
        self._picks: dict[MainMachine, tuple[Callable[[Any], object], dict[object, Pick]]] = {
            each: (itemgetter(DRAWS, *each.reads), {}) for each in mover.machines
        }

    def initial_move(self) -> Move:
        everyone = Board(2 ** len(self.mover.machines) - 1)
        self.presets |= {LEGEND: tuple(self.mover.legend()), TIME: 0, BOARD: tuple(everyone)}
        self.presets.setdefault(DRAWS, ("random", "random"))
        return super().initial_move()

    def step(self) -> Step | None:
        if not (self.state and self.is_between_steps):
            return super().step()
        try:
            step, changes = self._next_step(self._pick)
        except FAULTS as error:
            self.fail(error)
            step = None
        if self.usage is not None:
            self.usage.add(self._notes)
        if step is not None:
            self.state.update(changes)
            self._note(step.after)
            self.steps += step.is_counted
            if not step.is_counted:
                self.outcome = Outcome("halted", Report("Every machine has stopped, or waits."))
            elif (changes or self.mover.reads_clock) and self.tests_invariants:
                self._test_invariants(changes)
        return step

    def _note(self, notes: dict[Key, Any]) -> None:
        self.state.update(notes)
        if LANDMARK in notes and notes[LANDMARK] is None:
            del self.state[LANDMARK]

    def _test_invariants(self, changes: dict[Key, Value]) -> None:
        """Most steps change nothing that an invariant reads."""
        self.mover.costs.clear()
        try:
            for invariant, read in self._invariants:
                is_touched = self.mover.reads_clock or not read.isdisjoint(changes)
                if is_touched and (report := self.checks.test(self.linker.main, invariant, None)):
                    raise BrokenInvariantError(report)
        except FAULTS as error:
            self.fail(error)

    def ends_here(self) -> bool:
        """Whether the picks that follow the last step end the run. `usage` is told of them."""
        evaluation, oracle = self.evaluation, self.evaluation.oracle
        evaluation.oracle = copy(oracle)
        try:
            return not self._next_step(self._pick)[0].is_counted
        except FAULTS as error:
            return isinstance(error, ExhaustedError)
        finally:
            evaluation.oracle = oracle
            evaluation.store.unwind()
            if self.usage is not None:
                self.usage.add(self._notes)

    def step_after_attempts(self) -> Step:
        """The step that follows if each free machine picks as in its last `attempt`."""
        return self._next_step(lambda machine: self.mover.attempted[machine.agent])[0]

    def _next_step(self, pick_for: Callable[[MainMachine], Pick]) -> tuple[Step, dict[Key, Value]]:
        evaluation, clock, state = self.evaluation, self.clock, self.state
        evaluation.step = self.steps + 1
        evaluation.oracle.start_step(evaluation.step)
        moves = self._moves = {}
        notes = self._notes = {}
        now, picks = state[TIME], []
        for machine in clock.teams[state[BOARD][0]]:
            pick = pick_for(machine)
            picks.append((machine, pick))
            moves[machine.agent] = pick.move
            if pick.task is not None and not pick.waits:
                notes[machine.due_key] = now + pick.least
        board = clock.started(picks, notes)
        due, instant = self._earliest(board, now, notes)
        advances = instant > now
        if self.mover.timing.resources:
            self._take_resources(clock.holders(board, due, advances), now, notes)
        changes = clock.complete(board, due, advances, moves, notes)
        step = Step(list(moves.values()), {}, {})
        step.after = notes
        if advances:
            notes[TIME] = instant
        if notes[BOARD][0]:
            self._count_stall(advances, notes)
        else:
            step.is_counted = False
        return step, changes

    def _pick(self, machine: MainMachine) -> Pick:
        read, known = self._picks[machine]
        try:
            seen = read(self.state)
        except KeyError:  # Somebody has made a variable `undef`.
            return self.mover.pick(self.roster.agents[machine.agent])
        pick = known.get(seen)
        if pick is None:
            pick = self.mover.pick(self.roster.agents[machine.agent])
            if self._remembers and not pick.move.answers:
                if len(known) > _MOST_REMEMBERED:
                    known.clear()
                known[seen] = pick
        return pick

    def _earliest(self, board: Any, now: int, notes: dict[Key, Any]) -> tuple[int, int]:
        """The timed tasks that end in this step, and the instant at which it does."""
        state, due, instant = self.state, 0, now if board[3] else None
        for machine in self.clock.teams[board[1]]:
            key = machine.due_key
            end = notes[key] if key in notes else state[key]
            if instant is None or end < instant:
                due, instant = machine.bit, end
            elif end == instant:
                due |= machine.bit
        return due, now if instant is None else instant

    def _take_resources(self, holders: int, now: int, notes: dict[Key, Any]) -> None:
        amounts, last = self.clock.in_use(holders, notes), self.state.get(USE)
        if last is None or last[1] != amounts:
            notes[USE] = now, make_list(amounts)
            self.clock.require_room(amounts, holders, notes)

    def _count_stall(self, advances: bool, notes: dict[Key, Any]) -> None:
        state = self.state
        stall = notes[STALL] = 0 if advances else state.get(STALL, 0) + 1
        limits = self.evaluation.limits
        if stall > limits.loop_iterations:
            self._stuck(
                f"there are too many steps in no time: {limits.describe('loop_iterations')}"
            )
        if stall < _LONG_STALL or any(move.answers for move in self._moves.values()):
            if LANDMARK in state:
                notes[LANDMARK] = None
            return
        keys = sorted(key for key in state if type(key) is str and key not in (STALL, LANDMARK))
        picture = make_list([state[key] for key in keys if key != LEGEND])
        if picture == state.get(LANDMARK):
            self._stuck("rules that take no time go round and round")
        if stall % _LONG_STALL == 0:
            notes[LANDMARK] = picture

    def _stuck(self, reason: str) -> None:
        mover, notes = self.mover, self._notes
        machine = min(self.clock.teams[notes[BOARD][0]], key=self._is_waking)
        rule = mover.rules[Task(*self.clock.task(machine, notes)).rule]
        now = in_units(self.state[TIME], mover.timing.scale)
        message = (
            f"Time never passes beyond {now}: {reason}. Give `{rule.label}` of {machine.name} a "
            "duration, or let the machine wait with `t := next`."
        )
        raise PlacedError(message, self.linker.program.site(mover.site_of(rule)))

    def _is_waking(self, machine: MainMachine) -> bool:
        return machine.due_key not in self._notes

    def fail(self, error: Exception) -> None:
        super().fail(error)
        if isinstance(error, ExhaustedError):
            self.outcome = Outcome("exhausted", error.report)

    def failed_step(self) -> Step:
        """Its `before` has the tasks that were about to start, and what they would have used."""
        moves = {agent: copy(move) for agent, move in self._moves.items()}
        if self.evaluation.mover is not None:
            moves.setdefault(self.evaluation.mover, new_move(self.evaluation))
        for move in moves.values():
            move.updates = {}
        step = Step(list(moves.values()), self._notes, {})
        step.is_counted = False
        return step

    def impose(self, updates: Updates) -> Step:
        changed = [key for key, value, _ in updates if self.state.get(key) != value]
        if not changed:
            return super().impose(updates)
        return super().impose([*updates, (BOARD, self.clock.after_edit(changed), 0)])
