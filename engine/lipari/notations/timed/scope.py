"""Checks the types of expressions and effects, and lowers them to the core tree."""

from typing import Final, Literal, NamedTuple, cast

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Rule, Term, Variable
from lipari.core.source import Span
from lipari.notations.problems import Problems, counted
from lipari.notations.timed import syntax
from lipari.notations.timed.names import BOOLEAN, FLOAT, INTEGER, UNKNOWN, Names, Type, core_name
from lipari.values.atoms import FALSE, TRUE, Constant, number

_TRUTHS: Final = {"True": TRUE, "False": FALSE, "true": TRUE, "false": FALSE}
_CONNECTIVES: Final = ("and", "or", "implies")
_ORDERINGS: Final = ("<", "<=", ">", ">=")


class Typed(NamedTuple):
    term: Term
    type: Type


def _fits(found: Type, wanted: Type) -> bool:
    return not (found and wanted) or bool(found & wanted) or (found, wanted) == (INTEGER, FLOAT)


def _a(kind: Type) -> str:
    return " or ".join(f"{'an' if name[0] in 'AEIO' else 'a'} {name}" for name in sorted(kind))


class Scope:
    """Where expressions stand. It notes what they read, write and call."""

    def __init__(self, names: Names, problems: Problems) -> None:
        self.names, self.problems = names, problems
        self.inputs: dict[str, Binder] = {}
        self.output: syntax.Variable | None = None
        self.divides_exactly = False
        self.reads: list[syntax.Name] = []
        self.writes: list[syntax.Name] = []
        self.calls: list[syntax.Name] = []

    def of_type(self, expression: syntax.Expression, wanted: Type, needing: str) -> Term:
        term, found = self.typed(expression)
        if not _fits(found, wanted):
            message = f"{needing} needs {_a(wanted)}, but this is {_a(found)}."
            self.problems.report("wrong-type", message, expression.span)
        return term

    def typed(self, expression: syntax.Expression) -> Typed:
        span = expression.span
        match expression:
            case syntax.Number(text=text) if "." in text:
                return Typed(terms.Literal(span, number(float(text))), FLOAT)
            case syntax.Number(text=text):
                return Typed(terms.Literal(span, int(text)), INTEGER)
            case syntax.Name():
                return self._name(expression)
            case syntax.Call():
                return self._function_call(expression)
            case syntax.Operation(sign="not", operands=(operand,)):
                negated = self.of_type(operand, BOOLEAN, "`not`")
                return Typed(terms.Operation(span, "not", (negated,)), BOOLEAN)
            case syntax.Operation(sign=sign, operands=(left, right)) if sign in _CONNECTIVES:
                sides = [self.of_type(each, BOOLEAN, f"`{sign}`") for each in (left, right)]
                connective = cast("Literal['and', 'or', 'implies']", sign)
                return Typed(terms.Logical(span, connective, sides[0], sides[1]), BOOLEAN)
            case syntax.Operation(sign="=" | "!="):
                return self._equality(expression)
        assert isinstance(expression, syntax.Operation)
        return self._arithmetic(expression)

    def _equality(self, comparison: syntax.Operation) -> Typed:
        left, right = map(self.typed, comparison.operands)
        if not (_fits(left.type, right.type) or _fits(right.type, left.type)):
            message = f"This compares {_a(left.type)} with {_a(right.type)}."
            self.problems.report("wrong-type", message, comparison.span)
        operands = left.term, right.term
        return Typed(terms.Operation(comparison.span, comparison.sign, operands), BOOLEAN)

    def _arithmetic(self, operation: syntax.Operation) -> Typed:
        sign, operands = operation.sign, [self.typed(each) for each in operation.operands]
        kind = FLOAT if any(each.type == FLOAT for each in operands) else INTEGER
        for operand in operands:
            if not _fits(operand.type, INTEGER if sign == "%" else FLOAT):
                needed = "Integers" if sign == "%" else "numbers"
                message = f"`{sign}` needs {needed}, but this is {_a(operand.type)}."
                self.problems.report("wrong-type", message, operand.term.span)
                kind = UNKNOWN
        operator = "checkednegate" if len(operands) == 1 else f"checked{sign}"
        if sign in _ORDERINGS:
            operator, kind = sign, BOOLEAN
        elif sign == "/" and self.divides_exactly:
            kind = FLOAT
        elif sign == "/" and kind == INTEGER:
            operator = "checked-idiv"
        return Typed(
            terms.Operation(operation.span, operator, (*(x.term for x in operands),)), kind
        )

    def _name(self, name: syntax.Name) -> Typed:
        names, span, text = self.names, name.span, name.text
        if binder := self.inputs.get(text):
            return Typed(Variable(span, binder), names.inputs.get(binder, UNKNOWN))
        if self.output and self.output.name.text == text:
            message = f"`{text}` is the output, which has no value until a rule gives it one."
            self.problems.report("not-a-value", message, span)
            return _unknown(span)
        if variable := names.variables.get(text):
            self.reads.append(name)
            kind = terms.Derived if variable.is_constant else terms.Read
            return Typed(kind(span, core_name(text)), names.type_of(variable))
        if text in names.members:
            return Typed(terms.Literal(span, Constant(text)), names.members[text])
        if text in _TRUTHS:
            return Typed(terms.Literal(span, _TRUTHS[text]), BOOLEAN)
        if text == "now":
            return Typed(terms.Environment(span, "now"), FLOAT)
        self._undeclared(name)
        return _unknown(span)

    def _undeclared(self, name: syntax.Name) -> None:
        names, text = self.names, name.text
        if text in names.resources or text == "t":
            what = "a resource" if text in names.resources else "the duration"
            message = f"`{text}` is {what}, which a rule gives before its `if`. It is no variable."
        elif text in names.machines:
            message = f"`{text}` is a machine. To call it, write `{text}(…)`."
        else:
            known = (*self.inputs, *names.variables, *names.members)
            message = f"`{text}` is not declared.{self.problems.suggestion(text, known)}"
        self.problems.report("unknown-name", message, name.span)

    def _call(self, call: syntax.Call, kind: syntax.MachineKind) -> rules.Call | None:
        name, machines = call.machine, self.names.machines
        machine = machines.get(name.text)
        if machine is None:
            advice = self.problems.suggestion(name.text, machines)
            message = f"There is no machine `{name.text}`.{advice}"
            self.problems.report("unknown-rule", message, name.span)
        elif machine.kind != kind:
            reasons = {
                "main": "it runs by itself, and cannot be called",
                "sub": "it gives no value",
                "function": "its value has to be used",
            }
            message = f"`{name.text}` is a {machine.kind} machine: {reasons[machine.kind]}."
            self.problems.report("wrong-machine", message, call.span)
        elif len(call.arguments) != len(machine.inputs):
            takes = counted(len(machine.inputs), "argument")
            message = f"`{name.text}` takes {takes}, not {len(call.arguments)}."
            self.problems.report("wrong-arity", message, call.span)
        else:
            self.calls.append(name)
            arguments = [
                self.of_type(argument, self.names.type_of(each), f"The input `{each.name.text}`")
                for argument, each in zip(call.arguments, machine.inputs, strict=True)
            ]
            return rules.Call(call.span, name.text, tuple(arguments))
        return None

    def _function_call(self, written: syntax.Call) -> Typed:
        call = self._call(written, "function")
        outputs = self.names.machines[written.machine.text].outputs if call else []
        if call is None or not outputs:
            return _unknown(written.span)
        return Typed(terms.ResultOf(written.span, call), self.names.type_of(outputs[0]))

    def effect(self, effect: syntax.Effect) -> Rule:
        lowered: Rule | None = None
        if isinstance(effect, syntax.Assignment):
            lowered = self._assignment(effect)
        elif isinstance(effect, syntax.Call):
            lowered = self._call(effect, "sub")
            if lowered and self.output:
                message = "A function machine cannot change the environment, so it cannot call a"
                self.problems.report("writes-environment", f"{message} sub machine.", effect.span)
        return lowered or rules.Skip(effect.span)

    def _assignment(self, assignment: syntax.Assignment) -> Rule | None:
        name, names = assignment.variable, self.names
        variable = names.variables.get(name.text)
        place: Term = terms.Read(name.span, core_name(name.text))
        if self.output and self.output.name.text == name.text:
            variable, place = self.output, terms.Result(name.span)
        elif name.text in self.inputs or (
            variable.is_constant if variable else name.text in names.members
        ):
            what = "an input" if name.text in self.inputs else "a constant"
            message = f"`{name.text}` is {what}, so it cannot be assigned."
            self.problems.report("not-assignable", message, name.span)
            return None
        elif variable is None:
            self._undeclared(name)
            return None
        elif self.output:
            message = (
                f"A function machine cannot write to the environment's `{name.text}`, only to "
                f"its output `{self.output.name.text}`. A sub machine can."
            )
            self.problems.report("writes-environment", message, name.span)
        else:
            self.writes.append(name)
        value = self.of_type(assignment.value, names.type_of(variable), f"`{name.text}`")
        return rules.Assign(assignment.span, place, value)


def _unknown(span: Span) -> Typed:
    return Typed(terms.Literal(span, None), UNKNOWN)
