"""The graph whose endless paths are a model's behaviours, with what makes one of them fair."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lipari.core import temporal
from lipari.explorer.answers import Inputs, agree
from lipari.explorer.conditions import Condition, assumed_inputs
from lipari.explorer.memo import Memo
from lipari.explorer.space import Space
from lipari.explorer.steps import Edge
from lipari.explorer.temporal.cycles import EVERY_ARC, Arc, Component, Demand, fair_components
from lipari.explorer.temporal.formulas import Grounder
from lipari.values.atoms import Value


class _FairSteps(NamedTuple):
    agents: tuple[Value, ...]
    """One, or none for any."""
    condition: Condition | None
    possible: int
    taken: int
    is_weak: bool


class Fairness:
    """The specification's conditions, as demands on the marks of arcs."""

    def __init__(self, declared: Iterable[temporal.Fairness | temporal.Recurrence], g: Grounder):
        self.next_mark = 2 * EVERY_ARC
        self.steps: list[_FairSteps] = []
        self.states: list[tuple[Condition, int]] = []
        self.of_steps: list[Demand] = []
        self.of_states: list[Demand] = []
        for each in declared:
            if isinstance(each, temporal.Recurrence):
                terms = filter(None, (each.trigger, each.response))
                self.states += (marked := [(g.condition(t, {}), self._mark()) for t in terms])
                trigger = marked[0][1] if each.trigger else EVERY_ARC
                self.of_states.append(Demand(trigger, marked[-1][1]))
                continue
            for bindings in list(g.bindings(each.ranges, {})):
                agents = (g.constant(each.agent, bindings),) if each.agent else ()
                condition = g.condition(each.condition, bindings) if each.condition else None
                is_weak = each.strength == "weak"
                possible, taken = self._mark(), self._mark()
                self.steps.append(_FairSteps(agents, condition, possible, taken, is_weak))
                self.of_steps.append(Demand(EVERY_ARC if is_weak else possible, taken))

    def _mark(self) -> int:
        self.next_mark *= 2
        return self.next_mark // 2

    def conditions(self) -> list[Condition]:
        guards = (each.condition for each in self.steps)
        return [*filter(None, guards), *(condition for condition, _ in self.states)]


class Behaviours:
    """A node is a state, with values for the inputs that the `atoms` read in it."""

    def __init__(
        self,
        space: Space,
        levels: Sequence[list[int]],
        fairness: Fairness,
        atoms: Sequence[Condition],
    ) -> None:
        self.space, self.fairness, self._atoms = space, fairness, atoms
        self.pulse = space.machine.monitor.pulse
        self.nodes: list[tuple[int, Inputs]] = []
        self._numbers: dict[int, range] = {}
        valuations = Memo(space.machine, self._valuations)
        for state in (state for level in levels for state in level):
            first = len(self.nodes)
            self.nodes += [(state, each) for each in (valuations.at(state) if atoms else [()])]
            self._numbers[state] = range(first, len(self.nodes))
        self.initial = [node for state in levels[0] for node in self._numbers[state]]
        self._taken: dict[tuple[Value, ...], int] = {}
        self.arcs = [self._arcs(*node) for node in self.nodes]
        self.demands = fairness.of_steps + fairness.of_states
        self._truths: dict[Condition, set[int]] = {}

    def _valuations(self) -> list[Inputs]:
        machine = self.space.machine

        def read_all() -> None:
            for atom in self._atoms:
                machine.value(atom.term, atom.arguments)

        return [
            tuple(machine.evaluation.inputs.items())
            for given in assumed_inputs(machine)
            for _ in machine.outcomes(read_all, given)
        ]

    def _marks_of(self, movers: tuple[Value, ...]) -> int:
        if movers not in self._taken:
            self._taken[movers] = sum(
                each.taken
                for each in self.fairness.steps
                if not each.agents or each.agents[0] in movers
            )
        return self._taken[movers]

    def _arcs(self, state: int, inputs: Inputs) -> list[Arc]:
        self.pulse()
        space = self.space
        steps = [
            (edge, target, 0 if target == state else self._marks_of(edge.movers))
            for edge, target in space.edges(state)
            if agree(inputs, edge.inputs)
        ]
        offered = 0
        for _, _, taken in steps:
            offered |= taken
        marks, counted = self._marks_at(state, inputs, offered)
        arcs: list[Arc] = [
            (node, marks | taken & counted, edge)
            for edge, target, taken in steps
            if space.allows(state, edge)
            for node in self._numbers.get(target, ())
        ]
        if space.machine.specification.may_stutter or not arcs:
            return [*((node, marks, None) for node in self._numbers[state]), *arcs]
        return arcs

    def _marks_at(self, state: int, inputs: Inputs, offered: int) -> tuple[int, int]:
        """The marks of every arc out of a node, and those that a step gets for being taken."""
        marks, counted = EVERY_ARC, 0
        for _, condition, possible, taken, is_weak in self.fairness.steps:
            if offered & taken and (condition is None or condition.holds(state, inputs)):
                marks, counted = marks | possible, counted | taken
            elif is_weak:
                marks |= taken
        for condition, mark in self.fairness.states:
            marks |= mark if condition.holds(state, inputs) else 0
        return marks, counted

    def where(self, atom: Condition) -> set[int]:
        if atom not in self._truths:
            self._truths[atom] = {n for n, node in enumerate(self.nodes) if atom.holds(*node)}
        return self._truths[atom]

    def holds_of_step(self, atom: Condition, node: int, edge: Edge | None) -> bool:
        state, inputs = self.nodes[node]
        if edge is None:
            return atom.holds_of_step(state, 0, inputs)
        return atom.holds_of_step(state, edge.delta, inputs + edge.inputs)

    @cached_property
    def predecessors(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.nodes]
        for node, arcs in enumerate(self.arcs):
            for target, _, _ in arcs:
                found[target].append(node)
        return found

    def leading_to(self, goals: Iterable[int], within: Collection[int]) -> set[int]:
        """The `goals`, and the nodes with a path to one that stays `within` until then."""
        found = set(goals)
        queue = list(found)
        for node in queue:
            for earlier in self.predecessors[node]:
                if earlier not in found and earlier in within:
                    found.add(earlier)
                    queue.append(earlier)
        return found

    def components(self, within: Collection[int], demands: Sequence[Demand]) -> Iterator[Component]:
        return fair_components(self.arcs, within, demands, self.pulse)

    @cached_property
    def live(self) -> Collection[int]:
        """The nodes from which some behaviour meets the conditions on states.

        Those on steps only rule out ways to go on, and always leave one, constraints aside.
        """
        everything = range(len(self.nodes))
        if not self.fairness.of_states:
            return everything
        cycles = self.components(everything, self.demands)
        return self.leading_to((node for each in cycles for node in each.nodes), everything)
