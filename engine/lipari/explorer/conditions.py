"""Terms that are tested in many states: invariants, constraints, and the atoms of formulas."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Final

from lipari.analysis.access import reads
from lipari.compiler.unit import Unit
from lipari.core.nodes import Node, Term
from lipari.explorer.answers import Inputs, agree
from lipari.explorer.machine import Machine
from lipari.explorer.memo import Memo
from lipari.explorer.screening import Screen, conjuncts
from lipari.values.atoms import TRUE, Value

_MOST_STEPS_REMEMBERED: Final = 20_000


def inputs_read(unit: Unit, root: Node) -> set[str]:
    functions = unit.specification.functions
    names = reads(unit.reach, root)
    return {name for name in names if name in functions and functions[name].kind == "monitored"}


def assumed_inputs(machine: Machine) -> list[Inputs]:
    """The values that the inputs may have together in the loaded state."""

    def meet_all() -> bool:
        return all(machine.value(term) is TRUE for term in machine.assumptions)

    if not machine.assumptions:
        return [()]
    return [tuple(machine.evaluation.inputs.items()) for met in machine.outcomes(meet_all) if met]


class Condition:
    def __init__(self, machine: Machine, term: Term, arguments: Sequence[Value] = ()) -> None:
        self._machine, self.term, self.arguments = machine, term, arguments
        self.inputs = inputs_read(machine.linker.main, term)
        self.failures = Memo(machine, self._failures)
        """For a state, the inputs with which it is not true there."""
        self._screen = Screen(machine, term, self.failures, splits=not (self.inputs or arguments))
        self._on_steps: dict[int, Memo[tuple[Inputs, ...]]] = {}

    def failing(self, states: Collection[int]) -> Iterator[int]:
        """Those in which it is not true, with some inputs."""
        return self.failures.where_true(
            self._screen.suspects(states) if len(states) > 1 else states
        )

    def holds(self, state: int, inputs: Inputs = ()) -> bool:
        """Whatever values the other inputs have."""
        failures = self.failures.at(state)
        return not failures or not any(agree(inputs, each) for each in failures)

    def holds_of_step(self, state: int, delta: int, inputs: Inputs) -> bool:
        memo = self._on_steps.get(delta)
        if memo is None:
            if len(self._on_steps) > _MOST_STEPS_REMEMBERED:
                self._on_steps.clear()
            memo = self._on_steps[delta] = Memo(self._machine, lambda: self._on_step(delta))
        return not any(agree(inputs, each) for each in memo.at(state))

    def _failures(self) -> tuple[Inputs, ...]:
        machine = self._machine
        failures = {
            tuple(machine.evaluation.inputs.items()): None
            for given in (assumed_inputs(machine) if self.inputs else [()])
            for value in machine.outcomes(lambda: machine.value(self.term, self.arguments), given)
            if value is not TRUE
        }
        return tuple(failures)

    def _on_step(self, delta: int) -> tuple[Inputs, ...]:
        machine = self._machine
        state = machine.loaded
        machine.evaluation.following = list(machine.packing.differences(state, state ^ delta))
        try:
            return self._failures()
        finally:
            machine.evaluation.following = None


def conditions_of(machine: Machine, wholes: Iterable[Term]) -> list[Condition]:
    """To be tested in order, and no further than the first that fails."""
    parts = (part for whole in wholes for part in conjuncts(machine.specification, whole))
    return [Condition(machine, part) for part in parts]
