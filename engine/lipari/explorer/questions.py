"""The condition whose nearest state is looked for: of the model, or of any instance of a module."""

import re
from functools import partial
from typing import Final, NamedTuple

from lipari.compiler.unit import Unit
from lipari.core import terms
from lipari.core.limits import Limits
from lipari.core.nodes import Term, descendants
from lipari.core.reading import Reading
from lipari.core.specification import AGENTS, PROGRAM, Specification
from lipari.core.spelling import suggestion
from lipari.explorer.answers import Inputs
from lipari.explorer.conditions import Condition
from lipari.explorer.machine import Machine
from lipari.notations.phrases import without_prefix
from lipari.notations.reader import read_term
from lipari.runtime.scope import OUTERMOST
from lipari.values.atoms import TRUE, Element, Value
from lipari.values.order import in_order

QUESTION_FILE: Final = "<condition>"
_PREFIX: Final = re.compile(r"\s*(\w+)(#\d+)?\.")


class TaskError(Exception):
    """What is asked makes no sense. The message is a sentence for the user."""


class Goal(NamedTuple):
    term: Term
    module: tuple[str, str] | None = None
    """The file and the name of the module in whose instances it is tested."""


def condition_in(text: str, specification: Specification, limits: Limits) -> Term:
    term, problems = read_term(text, specification, file=QUESTION_FILE, limits=limits)
    if term is None:
        first = next(each for each in problems if each.severity == "error")
        raise TaskError(f"`{text.strip()}` is no condition: {first.message}")
    return term


def goal_of(text: str, reading: Reading, limits: Limits) -> Goal:
    """After `Tally.`, the whole condition is about an instance of that module."""
    main = reading.specification
    homes: dict[str, Specification] = {}
    for specification in (main, *reading.fetched):
        homes = dict.fromkeys(specification.modules, specification) | homes
    prefix = _PREFIX.match(text)
    if prefix is None or prefix[1] not in homes:
        term = condition_in(text, main, limits)
        _require_known(term, main, homes)
        return Goal(term)
    name, home = prefix[1], homes[prefix[1]]
    if prefix[2]:
        advice = f"write `{name}.` for any of them"
        raise TaskError(f"Instances have no fixed numbers in a search, so {advice}.")
    term = condition_in(without_prefix(text, f"{name}."), home, limits)
    _require_known(term, home, {})
    return Goal(term, (home.file, name))


def _locations(specification: Specification) -> set[str]:
    return {PROGRAM, *Unit(specification).locations}


def _require_known(term: Term, home: Specification, modules: dict[str, Specification]) -> None:
    """A location that the model never names is always `undef`, which would look like a proof."""
    known = _locations(home)
    for read in descendants(term):
        if isinstance(read, terms.Read) and (name := read.function) not in known:
            others = [f"{m}.{name}" for m, each in modules.items() if name in _locations(each)]
            hint = f" Did you mean `{others[0]}`?" if others else suggestion(name, known)
            raise TaskError(f"{home.file} has no location `{name}`.{hint}")


class InNoInstance(Condition):
    """Fails where some instance of the goal's module meets the goal."""

    def __init__(self, machine: Machine, goal: Goal) -> None:
        super().__init__(machine, terms.Literal(goal.term.span, TRUE))
        self._goal = goal

    def _failures(self) -> tuple[Inputs, ...]:
        machine = self._machine
        met = {
            tuple(machine.evaluation.inputs.items()): None
            for agent in in_order(machine.state.get(AGENTS, ()))
            if isinstance(agent, Element) and (agent.module_file, agent.label) == self._goal.module
            for value in machine.outcomes(partial(self._value_in, agent))
            if value is TRUE
        }
        return tuple(met)

    def _value_in(self, instance: Element) -> Value:
        evaluation, linker = self._machine.evaluation, self._machine.linker
        evaluation.begin(None, instance, False)
        evaluation.work_as(instance, instance)
        return linker.program.function(linker.unit_of(instance), self._goal.term, True)(OUTERMOST)
