"""Lowers one machine, and holds it to its lists of variables."""

from lipari.core import rules, timed
from lipari.core.nodes import Binder
from lipari.core.specification import RuleDeclaration
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax
from lipari.notations.timed.names import BOOLEAN, Names, once_each
from lipari.notations.timed.quantities import Quantities, is_next
from lipari.notations.timed.scope import Scope


class MachineLowering:
    def __init__(
        self, machine: syntax.Machine, names: Names, quantities: Quantities, problems: Problems
    ) -> None:
        self._machine, self._names = machine, names
        self._quantities, self._problems = quantities, problems
        self.scope = Scope(names, problems)

    def declaration(self) -> RuleDeclaration:
        machine, name = self._machine, self._machine.name
        failure = None
        if machine.kind == "function":
            self._open_function()
            failure = f"No rule of the function machine `{name.text}` is enabled for these inputs."
        if not machine.rules:
            message = f"`{name.text}` has no rules. They stand under `RULES:`."
            self._problems.report("syntax", message, name.span)
        once_each((rule.label for rule in machine.rules), self._problems)
        for rule in [rule for rule in machine.rules if rule.guard is None][1:]:
            message = f"`{name.text}` already has an `else` rule."
            self._problems.report("repeated-clause", message, rule.label.span)
        members = tuple(map(self._alternative, machine.rules))
        if machine.kind == "function":
            self._check_purity()
        else:
            self._check_lists()
        span = name.span._replace(end=members[-1].span.end) if members else name.span
        body = timed.Alternatives(span, members, failure)
        return RuleDeclaration(name.span, name.text, tuple(self.scope.inputs.values()), body)

    def _open_function(self) -> None:
        machine, scope = self._machine, self.scope
        once_each((each.name for each in machine.inputs + machine.outputs), self._problems)
        for each in machine.inputs:
            binder = scope.inputs[each.name.text] = Binder(each.name.span, each.name.text)
            self._names.inputs[binder] = self._names.type_of(each)
        if len(machine.outputs) != 1:
            message = "A function machine has one `OUTPUT VARIABLE:`, such as `Integer result;`."
            self._problems.report("missing-output", message, machine.name.span)
        scope.output = machine.outputs[0] if machine.outputs else None

    def _alternative(self, rule: syntax.Rule) -> timed.Alternative:
        scope = self.scope
        duration, uses = self._annotations(rule)
        condition = scope.of_type(rule.guard, BOOLEAN, "A guard") if rule.guard else None
        effects = tuple(map(scope.effect, rule.effects))
        assigned = {e.variable.text for e in rule.effects if isinstance(e, syntax.Assignment)}
        if scope.output and scope.output.name.text not in assigned:
            message = f"`{rule.label.text}` gives the output `{scope.output.name.text}` no value."
            self._problems.report("missing-output", message, rule.label.span)
        span = effects[0].span._replace(end=effects[-1].span.end)
        body = effects[0] if len(effects) == 1 else rules.Parallel(span, effects)
        heading = rule.span, rule.label.text, rule.title
        return timed.Alternative(*heading, duration, uses, condition, body)

    def _annotations(
        self, rule: syntax.Rule
    ) -> tuple[timed.Duration | None, tuple[timed.Use, ...]]:
        duration, uses, given = None, [], set()
        for each in rule.annotations:
            name = each.name.text
            if name in given:
                message = f"`{rule.label.text}` gives `{name}` twice."
                self._problems.report("repeated-clause", message, each.span)
            elif is_next(each):
                duration = timed.Duration(each.span, 0, 0, True)
            elif name == "t":
                duration = timed.Duration(each.span, *self._quantities.ticks(each))
            elif name in self._names.resources:
                uses.append(timed.Use(each.span, name, *self._quantities.ticks(each)))
            else:
                advice = self._problems.suggestion(name, self._names.resources)
                if name in self._names.variables:
                    advice = " A variable is assigned after `then`."
                advice = advice or f" Declare it under `RESOURCES:`, as `{name} := [0, 100];`."
                message = f"There is no resource `{name}`.{advice}"
                self._problems.report("unknown-resource", message, each.name.span)
            given.add(name)
        return duration, tuple(uses)

    def _read_variables(self) -> list[syntax.Name]:
        """The first mention of each that is no constant."""
        variables = self._names.variables
        first = {name.text: name for name in reversed(self.scope.reads)}
        return [name for name in first.values() if not variables[name.text].is_constant]

    def _check_purity(self) -> None:
        for name in self._read_variables():
            message = (
                f"A function machine should depend on its inputs alone: pass `{name.text}` as one."
            )
            self._problems.report("reads-environment", message, name.span, "warning")

    def _check_lists(self) -> None:
        machine, variables, problems = self._machine, self._names.variables, self._problems
        for name in (*(machine.monitored or ()), *(machine.controlled or ())):
            if name.text not in variables:
                advice = problems.suggestion(name.text, variables)
                problems.report("unknown-name", f"`{name.text}` is no variable.{advice}", name.span)
        monitored = {name.text for name in machine.monitored or ()}
        controlled = {name.text for name in machine.controlled or ()}
        written = {name.text: name for name in reversed(self.scope.writes)}
        if machine.controlled is None:
            controlled = written.keys() - monitored
        owner = machine.name.text
        for text, name in written.items():
            if text not in controlled:
                message = f"`{owner}` writes `{text}`, which is not among its controlled variables."
                problems.report("unlisted-variable", message, name.span)
        for name in self._read_variables() if machine.monitored is not None else ():
            if name.text not in monitored and name.text not in controlled | written.keys():
                message = f"`{owner}` reads `{name.text}`, but neither monitors nor controls it."
                problems.report("unlisted-variable", message, name.span)
