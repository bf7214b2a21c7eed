"""Creating module instances."""

from lipari.compiler.unit import Unit
from lipari.core.specification import AGENTS, PROGRAM
from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.first_values import FirstValues
from lipari.runtime.linker import Linker
from lipari.values.atoms import Element, RuleValue, Value
from lipari.values.errors import ModelError

Captured = tuple[tuple[str, Value], ...]


class Instances:
    def __init__(self, evaluation: Evaluation, linker: Linker, first: FirstValues) -> None:
        self._evaluation, self._linker, self._first = evaluation, linker, first
        self._depth = 0

    def fetch(self, address: Value, origin: str, site: int) -> Element:
        unit = self._linker.unit_at(address, origin)
        module = unit.specification.exported_module
        if module is None:
            raise ModelError(f"{unit.file} has no top-level `module` to fetch.")
        return self.instantiate(unit, module, (), site)

    def instantiate(self, unit: Unit, module: str, captured: Captured, site: int) -> Element:
        return self._evaluation.remember(self._create, unit, module, captured, site)

    def _create(self, unit: Unit, module: str, captured: Captured, site: int) -> Element:
        evaluation = self._evaluation
        if self._depth >= evaluation.limits.fetch_depth:
            limit = evaluation.limits.describe("fetch_depth")
            raise ModelError(f"Modules fetch one another too deeply as they start: {limit}.")
        instance = evaluation.fresh(module, unit.file)
        agent, owner = evaluation.agent, evaluation.owner
        evaluation.work_as(instance, instance)
        self._depth += 1
        try:
            given = [((instance, name), value, site) for name, value in captured]
            declaration = unit.specification.modules[module]
            updates = self._first.initial_updates(unit, declaration, given)
        finally:
            self._depth -= 1
            evaluation.work_as(agent, owner)
        evaluation.at_once += updates
        evaluation.at_once.append((AGENTS, Edit("set", [(instance, True, None)]), site))
        evaluation.at_once.append(((PROGRAM, instance), RuleValue(module, unit.file), site))
        return instance
