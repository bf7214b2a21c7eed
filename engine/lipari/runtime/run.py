"""A run: a state, an oracle, and the steps that lead on from them."""

from typing import Any, Protocol

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.recursion import allow_deep_recursion
from lipari.core.specification import AGENTS
from lipari.runtime import collector
from lipari.runtime.checks import Checks
from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.faults import FAULTS, outcome_of
from lipari.runtime.linker import Library, Linker
from lipari.runtime.locations import TURN, Key, State
from lipari.runtime.moves import Move, Mover
from lipari.runtime.oracle import Oracle
from lipari.runtime.reports import (
    Outcome,
    PlacedError,
    Report,
    sites_in,
)
from lipari.runtime.resting import Sleepers
from lipari.runtime.roster import NoProgramError, Roster
from lipari.runtime.scheduler import Scheduler
from lipari.runtime.steps import Step
from lipari.runtime.store import Store
from lipari.runtime.support import Support
from lipari.runtime.updates import Update, Updates
from lipari.runtime.waiting import deadlock_report
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

_FRAMES_PER_CALL = 20


class Listener(Protocol):
    """What the traced build reports to, as its global `trace`."""

    def attach(self, evaluation: Evaluation) -> None: ...


class Run:
    """Without a `state`, the first call of `step` makes the initial one.

    It takes over the code of an `earlier` run of the same reading, which is of no more use then.
    """

    def __new__(cls, reading: Reading, *arguments: Any, **options: Any) -> "Run":
        if reading.specification.timing is None:
            return super().__new__(cls)
        from lipari.runtime.timed.run import TimedRun

        return super().__new__(TimedRun)

    def __init__(
        self,
        reading: Reading,
        library: Library,
        oracle: Oracle,
        limits: Limits,
        *,
        state: State | None = None,
        steps: int = 0,
        trace: Listener | None = None,
        memory_note: str | None = None,
        earlier: "Run | None" = None,
    ) -> None:
        allow_deep_recursion(max(limits.call_depth, 10_000) * _FRAMES_PER_CALL)
        self.state: State = {} if state is None else state
        self.steps = steps
        self.outcome: Outcome | None = None
        self._store = Store(self.state)
        linker = Linker(
            reading,
            library,
            self._store,
            traced=trace is not None,
            earlier=earlier.linker if earlier else None,
        )
        self.linker: Linker = linker
        linker.program.names["trace"] = trace
        self.evaluation = evaluation = Evaluation(self._store, linker.program.names, oracle, limits)
        if trace is not None:
            trace.attach(evaluation)
        self._support = support = Support(evaluation, linker)
        self.mover = Mover(evaluation, linker, support)
        self.roster = Roster(self.state, linker)
        self.sleepers = Sleepers(self.state, self.roster)
        self.scheduler = Scheduler(evaluation, linker, self.mover, self.roster, self.sleepers)
        self.checks = Checks(evaluation, linker, support.types)
        self._specification = reading.specification
        self._has_shared = any(f.is_shared for f in self._specification.functions.values())
        self._tests_inputs = any(each.before_step for each in self._specification.invariants)
        self._takes_turns = self._specification.schedule == "turns"
        self._agents_keys = self.roster.keys.keys()
        self.tests_invariants = True
        """After each step. A scenario turns this off, to test them once it has set locations."""
        self.presets: dict[Key, Value] = {}
        """First values that take the place of the declared ones."""
        self._memory_note = memory_note
        self._unchecked: Step | None = None
        self._last_moves: list[Move] = []
        self.roster.review(self.state.get(AGENTS, ()), self.sleepers.is_asleep)

    @property
    def is_between_steps(self) -> bool:
        """Else the state is that of a step which `step` has yet to return."""
        return self._unchecked is None

    @property
    def has_started(self) -> bool:
        return bool(self.state) and (self._unchecked is None or self.steps > 0)

    def step(self) -> Step | None:
        """The next step, or None if the run has failed before it. Look at `outcome` after each."""
        try:
            step = self._unchecked or (self._advance() if self.state else self._start())
            # An invariant may ask for an input, and the oracle may break off to get it.
            self._unchecked = step
            self._judge(step)
        except FAULTS as error:
            self.fail(error)
        finally:
            if self._store.open:
                self._store.unwind()
        done, self._unchecked = self._unchecked, None
        if done is not None and done.inputs:
            self._keep_inputs(done)
        return done

    def _keep_inputs(self, step: Step) -> None:
        for key, value in step.inputs.items():
            if not (self._has_shared and any(key in move.updates for move in step.moves)):
                self._store.write(key, value)

    def suppose_step(self, number: int, oracle: Oracle) -> None:
        """Prepares for evaluating moves and terms in a state that something else moves along."""
        evaluation = self.evaluation
        evaluation.step, evaluation.oracle = number, oracle
        evaluation.inputs, evaluation.drawn_in_step = {}, {}
        self._store.new_version()

    def failed_step(self) -> Step:
        """What the oracle had answered in the step that has failed, so that it can be traced."""
        step = Step(self.scheduler.attempted(), {}, self.evaluation.inputs)
        step.is_counted, step.blocked = False, self.scheduler.blocked
        return step

    def edit(self, values: dict[Key, Value]) -> Step:
        """A step in which no agent moves, and a person changes the state instead."""
        self.evaluation.begin(None, None, False)
        return self.impose([(key, value, 0) for key, value in values.items()])

    def impose(self, updates: Updates) -> Step:
        """As `edit`, with what an evaluation outside any move has just produced."""
        move = self.mover.with_updates(updates)
        step = Step([move], move.drawn, {})
        self.scheduler.rests = {}
        self.steps += 1
        self._unchecked = step
        try:
            self._apply(step, move.changes)
        except ModelError as error:
            self.fail(error)
            self._unchecked = None
            return step
        return self.step() or step

    def fail(self, error: Exception) -> None:
        sites = list(sites_in(error.__traceback__))
        # The frames hold what the model had built, which may be all the memory that there is.
        error.__traceback__ = None
        self._store.unwind()
        sites = sites or [self._site_of_last_update() or self._site_of_a_program()]
        agent = self.evaluation.mover
        self.outcome = outcome_of(error, sites, agent, self.linker, self._memory_note)

    def _site_of_last_update(self) -> int:
        """The best place to name for a fault that struck between the rules."""
        updates = (update for move in self._last_moves for update in move.updates.values())
        return max((site for _, _, site in updates), default=0)

    def _site_of_a_program(self) -> int:
        """The next best, for a fault in steps that leave no moves behind, as a leap's do."""
        agents = self.roster.agents
        agent = agents.get(self.evaluation.mover) or next(iter(agents.values()), None)
        return agent.function.__code__.co_firstlineno if agent else 0

    def _start(self) -> Step:
        evaluation = self.evaluation
        evaluation.oracle.start_step(0)
        evaluation.inputs, evaluation.drawn_in_step = {}, {}
        move = self.initial_move()
        step = Step([move], move.drawn, evaluation.inputs)
        step.is_counted = False
        self._apply(step, move.changes)
        return step

    def initial_move(self) -> Move:
        """What leads from the empty state to an initial one."""
        self.evaluation.begin(None, None, False)
        return self.mover.with_updates(self._support.first_values.of_run(self.presets))

    def _advance(self) -> Step:
        evaluation, scheduler = self.evaluation, self.scheduler
        evaluation.step = self.steps + 1
        evaluation.oracle.start_step(evaluation.step)
        if evaluation.inputs:
            evaluation.inputs = {}
        if self._tests_inputs:
            self.checks.require_invariants_on_inputs()
        moves = scheduler.moves()
        if len(moves) == 1:
            move = moves[0]
            step, changes = Step(moves, move.drawn, evaluation.inputs), move.changes
        else:
            moves, merged = scheduler.united(moves)
            step = Step(moves, evaluation.drawn_in_step if moves else {}, evaluation.inputs)
            step.warnings = scheduler.warnings
            changes = self.changes_of(moves, merged)
        if scheduler.blocked:
            step.blocked = scheduler.blocked
        self._last_moves = moves
        if self._specification.checks_types:
            self.checks.check_signatures(moves, changes)
        self.steps += 1
        self._apply(step, changes)
        if not (moves or self.roster.awake):
            self.steps -= 1
            step.is_counted = False
        return step

    def changes_of(self, moves: list[Move], merged: dict[Key, Update] | None) -> dict[Key, Value]:
        changes: dict[Key, Value] = {}
        for move in moves:
            changes.update(move.changes)
        if merged is None:
            return changes
        for key in changes:
            value = merged[key][1]
            changes[key] = value.applied(self._store.held(key)) if type(value) is Edit else value
        return changes

    def _apply(self, step: Step, changes: dict[Key, Value]) -> None:
        state, scheduler = self.state, self.scheduler
        for move in step.moves:
            if move.has_effects:
                step.output = [*step.output, *move.output]
                step.halts |= move.halts
        if step.before:
            state.update(step.before)
        of_agents = not self._agents_keys.isdisjoint(changes)
        agents_before = of_agents and state.get(AGENTS, ())
        self._store.write_all(changes)
        if scheduler.rests or self.sleepers.watching:
            self.sleepers.follow(step, self.steps, scheduler.rests, changes)
        if of_agents:
            self._review_agents(step, changes, agents_before)
        if self._takes_turns and step.moves and step.moves[-1].agent is not None:
            step.settle(state, TURN, step.moves[-1].agent)
        if step.before and collector.is_due(step.before, state):
            for key, value in collector.collect(state).items():
                step.settle(state, key, value)

    def _review_agents(self, step: Step, changes: dict[Key, Value], agents_before: Any) -> None:
        roster = self.roster
        names = {roster.keys[key] for key in changes if key != AGENTS and key in roster.keys}
        edits = [move.updates[AGENTS] for move in step.moves if AGENTS in move.updates]
        for _, edit, _ in edits:
            if type(edit) is Edit:
                names.update(change[0] for change in edit.changes)
            else:
                names.update(agents_before, self.state.get(AGENTS, ()))
        for name in names & self.sleepers.rests.keys():
            self.sleepers.wake(step, self.steps, name)
        self._unchecked = step
        try:
            roster.review(names, self.sleepers.is_asleep)
        except NoProgramError as error:
            sites = (move.updates[error.key][2] for move in step.moves if error.key in move.updates)
            raise PlacedError(str(error), next(sites, 0)) from None
        for name in names:
            self.scheduler.forget(name)
        limits = self.evaluation.limits
        if len(roster.agents) > limits.agents:
            message = f"There are too many agents: {limits.describe('agents')}."
            raise PlacedError(message, edits[0][2] if edits else 0)

    def _judge(self, step: Step) -> None:
        if self.linker.has_invariants:
            self.require_invariants(step.moves)
        if step.halts:
            self.outcome = Outcome("halted", Report("The model has halted."))
        elif not self.roster.awake:
            self.outcome = self.standstill()

    def require_invariants(self, moves: list[Move]) -> None:
        """In the state that these moves have led to."""
        if self.tests_invariants and (self.steps or self._specification.checks_initial_state):
            known = self.roster.agents
            # A person's edit, which has no agent, may have changed any instance.
            is_edit = bool(self.steps and moves) and moves[0].agent is None
            agents = known.values() if is_edit else (known.get(move.agent) for move in moves)
            owners = dict.fromkeys(agent.owner for agent in agents if agent and agent.owner)
            self.checks.require_invariants(owners)

    def standstill(self) -> Outcome:
        """How a run ends in which no agent is awake."""
        if not self.roster.agents:
            return Outcome("halted", Report("No agent is left."))
        if report := deadlock_report(self.state, self.roster.everyone(), self.linker.sources):
            return Outcome("deadlock", report)
        return Outcome("fixpoint", Report("Nothing can change any more."))
