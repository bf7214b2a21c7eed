"""Formulas with their quantifiers written out, in a few operators that express all the others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Final, Literal, TypeAlias

from lipari.core import temporal
from lipari.core.nodes import Binder, Term
from lipari.core.terms import Range
from lipari.explorer.conditions import Condition
from lipari.explorer.machine import Machine
from lipari.runtime.basics import domain
from lipari.runtime.choices import Subsets
from lipari.values.atoms import Value

Operator: TypeAlias = Literal[
    "state", "step", "not", "and", "next", "until", "previous", "since", "some"
]
Bindings: TypeAlias = Mapping[Binder, Value]

OF_THE_FUTURE: Final = ("next", "until")
OF_THE_PAST: Final = ("previous", "since")


class UncheckedError(Exception):
    """The message completes "It is not checked, because …"."""


@dataclass(frozen=True, eq=False, slots=True)
class Form:
    operator: Operator
    parts: tuple["Form", ...] = ()
    atom: Condition | None = None
    """For `state` and `step`."""

    def inside(self) -> Iterator["Form"]:
        """Itself and all below it, each once, parts first."""
        seen: set[Form] = set()

        def visit(form: Form) -> Iterator[Form]:
            if form not in seen:
                seen.add(form)
                for part in form.parts:
                    yield from visit(part)
                yield form

        return visit(self)

    def uses(self, *operators: Operator) -> bool:
        return any(form.operator in operators for form in self.inside())


ALWAYS_TRUE: Final = Form("and")


def negation(form: Form) -> Form:
    return form.parts[0] if form.operator == "not" else Form("not", (form,))


def all_of(*forms: Form) -> Form:
    return Form("and", forms)


def any_of(*forms: Form) -> Form:
    return negation(all_of(*map(negation, forms)))


def _unary(operator: temporal.UnaryOperator, form: Form) -> Form:
    match operator:
        case "next" | "previous":
            return Form(operator, (form,))
        case "eventually":
            return Form("until", (ALWAYS_TRUE, form))
        case "once":
            return Form("since", (ALWAYS_TRUE, form))
    duals: dict[str, temporal.UnaryOperator] = {
        "always": "eventually",
        "historically": "once",
        "weak previous": "previous",
    }
    return negation(_unary(duals[operator], negation(form)))


def _binary(operator: temporal.BinaryOperator, left: Form, right: Form) -> Form:
    match operator:
        case "until" | "since":
            return Form(operator, (left, right))
        case "weak until":
            return _binary("release", right, any_of(left, right))
        case "leads to":
            return _unary("always", any_of(negation(left), _unary("eventually", right)))
    dual: Operator = "until" if operator == "release" else "since"
    return negation(Form(dual, (negation(left), negation(right))))


def _connected(connective: str, left: Form, right: Form) -> Form:
    if connective == "and":
        return all_of(left, right)
    if connective in ("or", "implies"):
        return any_of(left if connective == "or" else negation(left), right)
    alike = any_of(all_of(left, right), all_of(negation(left), negation(right)))
    return alike if connective == "iff" else negation(alike)


class Grounder:
    """Evaluates constant terms in the state `anchor`."""

    def __init__(self, machine: Machine, anchor: int) -> None:
        self._machine, self._anchor = machine, anchor
        self._atoms: dict[tuple[Term, tuple[Value, ...]], Condition] = {}

    def _arguments(self, term: Term, bindings: Bindings) -> tuple[Value, ...]:
        return tuple(bindings[b] for b in self._machine.linker.main.reach.free_variables(term))

    def condition(self, term: Term, bindings: Bindings) -> Condition:
        identity = term, self._arguments(term, bindings)
        if identity not in self._atoms:
            self._atoms[identity] = Condition(self._machine, *identity)
        return self._atoms[identity]

    def constant(self, term: Term, bindings: Bindings) -> Value:
        machine = self._machine
        machine.load(self._anchor)
        return next(machine.outcomes(lambda: machine.value(term, self._arguments(term, bindings))))

    def bindings(self, ranges: Sequence[Range], outer: Bindings) -> Iterator[Bindings]:
        if not ranges:
            yield outer
            return
        first, collection = ranges[0], self.constant(ranges[0].domain, outer)
        members = next(self._machine.outcomes(lambda: domain(collection)))
        for value in Subsets(members) if first.subsets else members:
            yield from self.bindings(ranges[1:], {**outer, first.binder: value})

    def form(self, formula: temporal.Formula, bindings: Bindings) -> Form:
        def part(each: temporal.Formula) -> Form:
            return self.form(each, bindings)

        match formula:
            case temporal.Holds(condition=condition):
                return Form("state", atom=self.condition(condition, bindings))
            case temporal.OnStep(condition=condition):
                return Form("step", atom=self.condition(condition, bindings))
            case temporal.Not(operand=operand):
                return negation(part(operand))
            case temporal.Connective(connective=connective, left=left, right=right):
                return _connected(connective, part(left), part(right))
            case temporal.Over(quantifier=quantifier, ranges=ranges, body=body):
                cases = [self.form(body, each) for each in list(self.bindings(ranges, bindings))]
                return all_of(*cases) if quantifier == "forall" else any_of(*cases)
            case temporal.Unary(operator=unary, operand=operand):
                return _unary(unary, part(operand))
            case temporal.Binary(operator=binary, left=left, right=right):
                return _binary(binary, part(left), part(right))
            case temporal.Path(quantifier="some", operand=operand):
                return Form("some", (part(operand),))
            case temporal.Path(operand=operand):
                return negation(Form("some", (negation(part(operand)),)))
        assert isinstance(formula, temporal.Unsupported)
        raise UncheckedError(formula.reason)
