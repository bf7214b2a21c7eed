"""The invariants, tested as a run would test them."""

from collections.abc import Collection, Iterator
from functools import partial
from typing import NamedTuple

from lipari.compiler.unit import Unit
from lipari.core.specification import AGENTS, Invariant
from lipari.core.terms import Fetch
from lipari.explorer.answers import Inputs
from lipari.explorer.conditions import assumed_inputs, conditions_of, inputs_read
from lipari.explorer.machine import Machine
from lipari.explorer.memo import Memo
from lipari.runtime.reports import Report
from lipari.values.atoms import Element
from lipari.values.order import in_order


class Breach(NamedTuple):
    report: Report
    inputs: Inputs
    is_about_next_step: bool
    """The inputs are those of the step out of the state, not of the one into it."""


class Invariants:
    def __init__(self, machine: Machine, *, are_tested: bool) -> None:
        self._machine = machine
        unit, specification = machine.linker.main, machine.specification
        self._declared = specification.invariants if are_tested else ()
        arriving = [
            each
            for each in self._declared
            if not each.before_step
            and (inputs_read(unit, each.condition) or not specification.checks_initial_state)
        ]
        self.on_arrival = conditions_of(machine, (each.condition for each in arriving))
        """Those for which it matters how the state was reached."""
        others = (each.condition for each in self._declared if each not in arriving)
        self.in_states = conditions_of(machine, others)
        self._tests = [each.failing for each in self.in_states]
        if are_tested and unit.reach.every(Fetch):
            breaches = Memo(machine, lambda: list(self._breaches_in_instances(())))
            self._tests.append(breaches.where_true)

    def first_broken(self, states: Collection[int]) -> int | None:
        for test in self._tests:
            for state in test(states):
                return state
        return None

    def hold(self, state: int, inputs: Inputs) -> bool:
        """After a step with these inputs."""
        arrives_well = all(each.holds(state, inputs) for each in self.on_arrival)
        return arrives_well and self.first_broken((state,)) is None

    def breach(self, state: int, inputs: Inputs) -> Breach | None:
        machine = self._machine
        machine.load(state)
        for invariant in self._declared:
            for given in assumed_inputs(machine) if invariant.before_step else [inputs]:
                for breach in self._breaches(machine.linker.main, invariant, None, given):
                    return breach
        return next(self._breaches_in_instances(inputs), None)

    def _breaches(
        self, unit: Unit, invariant: Invariant, owner: Element | None, given: Inputs
    ) -> Iterator[Breach]:
        machine = self._machine
        test = partial(machine.run.checks.test, unit, invariant, owner)
        for report in filter(None, machine.outcomes(test, given)):
            yield Breach(report, tuple(machine.evaluation.inputs.items()), invariant.before_step)

    def _breaches_in_instances(self, given: Inputs) -> Iterator[Breach]:
        """The invariants of a fetched file are not known before it is fetched."""
        linker = self._machine.linker
        for agent in in_order(self._machine.state.get(AGENTS, ())):
            if isinstance(agent, Element) and (unit := linker.unit_of(agent)) is not linker.main:
                for invariant in unit.specification.invariants:
                    yield from self._breaches(unit, invariant, agent, given)
