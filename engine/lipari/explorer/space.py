"""The states of one specification: which follow from which, and what is wrong with any."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, Literal, NamedTuple

from lipari.core import terms
from lipari.core.nodes import Term
from lipari.explorer.answers import Inputs
from lipari.explorer.conditions import Condition, assumed_inputs, conditions_of, inputs_read
from lipari.explorer.hands import Hands
from lipari.explorer.invariants import Invariants
from lipari.explorer.likeness import Likeness
from lipari.explorer.machine import FaultError, Machine
from lipari.explorer.memo import Branch, Memo
from lipari.explorer.questions import Goal, InNoInstance
from lipari.explorer.renaming import Renamer, may_see_order
from lipari.explorer.steps import BLOCKED, MATTERS, MOVES, Edge, Stepper
from lipari.runtime.locations import Key
from lipari.values.atoms import TRUE


class Discovery(NamedTuple):
    """Where the search ends. It is told apart from the others, and explained, afterwards."""

    kind: Literal["fault", "deadlock", "invariant", "goal"]
    state: int
    previous: int | None = None
    """The state before it, where the step matters too."""


def _unmet(machine: Machine, goal: Goal) -> Condition:
    if goal.module:
        return InNoInstance(machine, goal)
    span = goal.term.span
    return Condition(machine, terms.Operation(span, "!=", (goal.term, terms.Literal(span, TRUE))))


class Space:
    """With a `goal`, nothing is checked but that the steps can be evaluated."""

    def __init__(
        self, machine: Machine, goal: Goal | None, is_shown: Callable[[Key], bool]
    ) -> None:
        self.machine = machine
        specification, unit = machine.specification, machine.linker.main
        self._deadlock = "unchecked" if goal else specification.deadlock
        finished = specification.finished
        self._finished = Condition(machine, finished) if finished else None
        self._goal = _unmet(machine, goal) if goal else None

        def constraints(kind: str) -> list[Term]:
            return [each.condition for each in specification.constraints if each.kind == kind]

        self._constraints = conditions_of(machine, constraints("state"))
        self._step_constraints = [Condition(machine, each) for each in constraints("step")]
        self.invariants = Invariants(machine, are_tested=goal is None)
        machine.assumptions = constraints("assumption")
        self._is_excluded = Memo(machine, lambda: not assumed_inputs(machine))
        self.stepper = self._stepper(goal.term if goal else None, is_shown)
        self.likeness: Likeness | None = None
        # A model that fetches a file keeps the order in any case.
        is_fetched = goal and goal.module and goal.module[0] != unit.file
        question = goal.term if goal and not is_fetched else None
        self.renamer = Renamer(machine.packing, may_see_order(unit, question))

    def _stepper(self, goal: Term | None, is_shown: Callable[[Key], bool]) -> Stepper:
        if self.machine.specification.timing is None:
            return Stepper(self.machine, self._watched_inputs(), is_shown)
        from lipari.explorer.timed.steps import TimedStepper

        return TimedStepper(self.machine, is_shown, [goal] if goal else [])

    def _watched_inputs(self) -> set[str]:
        specification = self.machine.specification
        claims = (
            *(*specification.invariants, *specification.properties),
            *(*specification.fairness, *specification.constraints),
        )
        return {name for claim in claims for name in inputs_read(self.machine.linker.main, claim)}

    def memos(self) -> list[Memo[Any]]:
        """Those that other processes can be told of."""
        conditions = [*self._constraints, *self.invariants.in_states, *self.invariants.on_arrival]
        conditions += filter(None, [self._finished, self._goal])
        return [*self.stepper.memos(), *(each.failures for each in conditions)]

    def expand(self, states: Iterable[int], hands: Hands) -> Discovery | None:
        """Deals their successors to `hands`. What it discovers has a `previous` if it lies a step
        further than they do, and then it has gone on to the end.
        """
        try:
            if self.invariants.on_arrival or self._step_constraints:
                return self._expand_with_checks(states, hands)
            discovery = self._expand_quickly(states, hands)
        except FaultError as fault:
            return Discovery("fault", fault.state)
        if self.renamer.is_needed():
            renamed = list(map(self.renamer.canonical, chain(*hands.held)))
            hands.clear_all()
            hands.deal(renamed)
        return discovery

    def _expand_quickly(self, states: Iterable[int], hands: Hands) -> Discovery | None:
        """Nearly all of a large search is spent here, so `Memo.at` is written out."""
        stepper = self.stepper
        crews, interleaves, mask = stepper.crew, stepper.interleaves, hands.mask
        for state in states:
            adds, flags = hands[state & mask], 0
            if interleaves:
                crew = crews.root
                while type(crew) is Branch:
                    crew = crew.get(state & crew.part.mask)
                for memo in crews.learn(state) if crew is None else crew:
                    node = memo.root
                    while type(node) is Branch:
                        node = node.get(state & node.part.mask)
                    if node is None:
                        node = memo.learn(state)
                    flags |= node.flags
                    for delta, suit in node.deltas:
                        adds[suit](state ^ delta)
            else:
                for options in stepper.options(state):
                    flags |= options.flags
                    for delta, suit in options.deltas:
                        adds[suit](state ^ delta)
            if not flags & MATTERS and self.is_deadlock(state):
                return Discovery("deadlock", state)
        return None

    def _expand_with_checks(self, states: Iterable[int], hands: Hands) -> Discovery | None:
        further = None
        for state in states:
            if self.is_deadlock(state):
                return Discovery("deadlock", state)
            for edge, target in self.edges(state):
                if self.allows(state, edge):
                    hands.deal((target,))
                if further is None and self.is_wrong(state ^ edge.delta, edge.inputs):
                    further = Discovery("invariant", target, state)
        return further

    def is_wrong(self, state: int, inputs: Inputs) -> bool:
        try:
            return self.exists(state) and not self.invariants.hold(state, inputs)
        except FaultError:
            return True

    def edges(self, state: int) -> Iterator[tuple[Edge, int]]:
        canonical = self.renamer.canonical
        for options in self.stepper.options(state):
            for edge in options.edges:
                yield edge, canonical(state ^ edge.delta)

    def steps_allowed(self, state: int) -> Iterator[tuple[Edge, int]]:
        return (step for step in self.edges(state) if self.allows(state, step[0]))

    def allows(self, state: int, edge: Edge) -> bool:
        checks = self._step_constraints
        return not checks or all(c.holds_of_step(state, edge.delta, edge.inputs) for c in checks)

    def exists(self, state: int) -> bool:
        return not (self.machine.assumptions and self._is_excluded.at(state))

    def is_deadlock(self, state: int) -> bool:
        flags = self._flags(state)
        if self._deadlock == "unchecked" or flags & MATTERS or not flags & BLOCKED:
            return False
        if self._finished and self._finished.holds(state):
            return False
        if self._deadlock == "stuck":
            return not flags & MOVES
        # Steps that only turn control memory may yet lead to one that matters.
        idle, known = [state], {state}
        for each in idle:
            self.machine.monitor.pulse()
            try:
                if self._flags(each) & MATTERS:
                    return False
            except FaultError:
                return False
            following = {target for _, target in self.edges(each)} - known
            known |= following
            idle += following
        return True

    def _flags(self, state: int) -> int:
        flags = 0
        for options in self.stepper.options(state):
            flags |= options.flags
        return flags

    def within_constraints(self, states: set[int]) -> set[int]:
        for constraint in self._constraints:
            if outside := list(constraint.failing(states)):
                states = states.difference(outside)
        return states

    def inspect(self, states: set[int], *, checks: bool) -> tuple[set[int], Discovery | None]:
        """Those of the new states that count, and the first thing discovered in any."""
        discovery = None
        try:
            if self.machine.assumptions:
                states = states.difference(self._is_excluded.where_true(states))
            broken = self.invariants.first_broken(states) if checks else None
            discovery = None if broken is None else Discovery("invariant", broken)
            states = self.within_constraints(states)
            if checks and self._goal:
                reached = next(self._goal.failing(states), None)
                discovery = None if reached is None else Discovery("goal", reached)
            if self.likeness:
                states = self.likeness.new_among(states)
        except FaultError as fault:
            return set(), discovery or Discovery("invariant", fault.state)
        return states, discovery

    def is_goal(self, state: int) -> bool:
        return self._goal is not None and not self._goal.holds(state)

    def is_wrong_at_start(self, state: int, inputs: Inputs) -> bool:
        checks = self.invariants.on_arrival and self.machine.specification.checks_initial_state
        return bool(checks) and self.is_wrong(state, inputs)
