"""Puts the specification of a `.tasm` file together."""

from lipari.core import terms, timed
from lipari.core.nodes import Node, Term, descendants
from lipari.core.source import Span
from lipari.core.specification import (
    AgentDeclaration,
    DerivedDeclaration,
    EnumerationDeclaration,
    FunctionDeclaration,
    Invariant,
    RuleDeclaration,
    Specification,
)
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax
from lipari.notations.timed.machines import MachineLowering
from lipari.notations.timed.names import BOOLEAN, BUILT_IN_TYPES, Names, core_name, once_each
from lipari.notations.timed.quantities import Quantities
from lipari.notations.timed.scope import Scope


def _core_type(variable: syntax.Variable) -> str:
    return BUILT_IN_TYPES.get(variable.type.text, variable.type.text)


class Assembly:
    def __init__(self, name: str, file: syntax.File, problems: Problems) -> None:
        self._name, self._file, self._problems = name, file, problems
        self.names = Names(file, problems)
        self._functions: dict[str, FunctionDeclaration] = {}
        self._constants: dict[str, DerivedDeclaration] = {}
        self._types: dict[Node, str] = {}

    def specification(self) -> Specification:
        names = self.names
        for variable in names.variables.values():
            self._declare(variable)
        annotations = [
            each
            for machine in names.machines.values()
            for rule in machine.rules
            for each in rule.annotations
            if each.name.text == "t" or each.name.text in names.resources
        ]
        written = [*names.resources.values(), *annotations]
        quantities = Quantities(written, names, self._constants, self._problems)
        return Specification(
            self._name,
            functions=self._functions,
            derived=self._constants,
            rules=self._rules(quantities),
            enumerations={
                name: EnumerationDeclaration(e.name.span, name, (*(m.text for m in e.members),))
                for name, e in names.enumerations.items()
            },
            agents=self._agents(),
            invariants=self._invariants(),
            timing=timed.Timing(quantities.scale, self._resources(quantities), self._types),
        )

    def _declare(self, variable: syntax.Variable) -> None:
        span, name = variable.name.span, core_name(variable.name.text)
        value = self._first_value(variable)
        if variable.is_constant:
            self._constants[name] = DerivedDeclaration(span, name, (), value)
        else:
            values = terms.TypeName(variable.type.span, _core_type(variable))
            self._functions[name] = FunctionDeclaration(span, name, range=values, initial=value)

    def _first_value(self, variable: syntax.Variable) -> Term:
        assert variable.value is not None
        scope, name = Scope(self.names, self._problems), variable.name.text
        value = scope.of_type(variable.value, self.names.type_of(variable), f"`{name}`")
        for part in descendants(value):
            is_known = not isinstance(part, terms.ResultOf | terms.Environment)
            if isinstance(part, terms.Derived):
                is_known = part.function in self._constants
            elif isinstance(part, terms.Read):
                is_known = part.function in self._functions and not variable.is_constant
            if not is_known:
                above = "constants" if variable.is_constant else "variables"
                message = f"The value of `{name}` can depend only on the {above} above it."
                self._problems.report("not-a-value", message, part.span)
                return terms.Literal(value.span, None)
        return value

    def _resources(self, quantities: Quantities) -> tuple[timed.Resource, ...]:
        resources = self.names.resources
        if "t" in resources:
            message = "`t` is a rule's duration, so no resource can have that name."
            self._problems.report("duplicate-declaration", message, resources.pop("t").name.span)
        return tuple(
            timed.Resource(each.name.span, name, quantities.ticks(each)[1])
            for name, each in resources.items()
        )

    def _rules(self, quantities: Quantities) -> dict[str, RuleDeclaration]:
        rules, calls = {}, {}
        for name, machine in self.names.machines.items():
            lowering = MachineLowering(machine, self.names, quantities, self._problems)
            rules[name], calls[name] = lowering.declaration(), lowering.scope.calls
            typed: list[tuple[Node, syntax.Variable]] = [(rules[name], v) for v in machine.outputs]
            typed += zip(rules[name].parameters, machine.inputs, strict=False)
            self._types.update((node, _core_type(variable)) for node, variable in typed)
        done: set[str] = set()
        for name in calls:
            self._refuse_recursion(name, calls, {}, done)
        return rules

    def _refuse_recursion(
        self, name: str, calls: dict[str, list[syntax.Name]], path: dict[str, int], done: set[str]
    ) -> None:
        if name in done:
            return
        path[name] = len(path)
        for call in calls[name]:
            if call.text in path:
                ring = " → ".join([*list(path)[path[call.text] :][:10], call.text])
                message = f"A machine cannot call itself, not even through others: {ring}."
                self._problems.report("recursive-machine", message, call.span)
            else:
                self._refuse_recursion(call.text, calls, path, done)
        del path[name]
        done.add(name)

    def _agents(self) -> tuple[AgentDeclaration, ...]:
        machines = [each.name for each in self.names.machines.values() if each.kind == "main"]
        if not machines:
            message = "There is nothing to run here: the file has no `MAIN MACHINE:`."
            self._problems.report("nothing-to-run", message, Span(self._name, 0, 0))
        return tuple(AgentDeclaration(name.span, name.text, name.text) for name in machines)

    def _invariants(self) -> tuple[Invariant, ...]:
        written, scope = self._file.invariants, Scope(self.names, self._problems)
        once_each((each.name for each in written if each.name), self._problems)
        return tuple(
            Invariant(
                each.condition.span,
                each.name.text if each.name else None,
                scope.of_type(each.condition, BOOLEAN, "An invariant"),
            )
            for each in written
        )
