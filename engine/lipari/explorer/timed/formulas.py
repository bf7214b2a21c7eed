"""Guards as formulas for Z3. A `Float` is taken as a real number, and a member as a whole one."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Final, NamedTuple

import z3

from lipari.core import rules, terms, timed
from lipari.core.nodes import Binder, Node, Term, Variable, descendants
from lipari.core.specification import Specification
from lipari.values.atoms import TRUE, Constant, Truth, number
from lipari.values.text import number_text

NOW: Final = "now"


def _real(value: Any) -> Any:
    return z3.ToReal(value) if z3.is_int(value) else value


def _towards_zero(left: Any, right: Any) -> Any:
    """Z3 leaves a remainder that is never negative."""
    return z3.If(left >= 0, left / right, -(-left / right))


_OPERATORS: Final[dict[str, Callable[..., Any]]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": z3.Not,
    "checked+": operator.add,
    "checked-": operator.sub,
    "checked*": operator.mul,
    "checkednegate": operator.neg,
}
_DIVISIONS: Final[dict[str, Callable[..., Any]]] = {
    "checked/": lambda left, right: _real(left) / _real(right),
    "checked-idiv": _towards_zero,
    "checked%": lambda left, right: left - right * _towards_zero(left, right),
}
_CONNECTIVES: Final = {"and": z3.And, "or": z3.Or, "implies": z3.Implies}


class Formula(NamedTuple):
    value: Any
    needs: Any
    """What must hold for it to be evaluated without an error, and to have that value."""


class Formulas:
    def __init__(self, specification: Specification, pulse: Callable[[], None]) -> None:
        assert specification.timing is not None
        self._specification, self._pulse = specification, pulse
        self._types = specification.timing.types
        names = (name for each in specification.enumerations.values() for name in each.members)
        self._codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
        self._unknowns: dict[str | Binder, tuple[Any, str]] = {}
        self._constants: dict[str, Formula] = {}
        self.bounds: list[Any] = []
        """What the types say of the unknowns so far."""

    def unknown(self, name: str | Binder, kind: str) -> Any:
        if name not in self._unknowns:
            value = _fresh(kind)
            self._unknowns[name] = value, kind
            if enumeration := self._specification.enumerations.get(kind):
                self.bounds.append(z3.Or([value == self._codes[m] for m in enumeration.members]))
        return self._unknowns[name][0]

    def shown(self, name: str | Binder, model: Any) -> str:
        unknown, kind = self._unknowns[name]
        value = model.eval(unknown, model_completion=True)
        if kind in self._specification.enumerations:
            return list(self._codes)[int(value.as_long())]
        if z3.is_bool(value) or z3.is_int_value(value):
            return str(value)
        if z3.is_algebraic_value(value):
            return f"about {value.as_decimal(12).rstrip('?')}"
        exact = value.as_fraction()
        is_decimal = abs(exact) < 2**53 and Fraction(repr(float(exact))) == exact
        return number_text(number(float(exact))) if is_decimal else str(exact)

    def of(self, term: Term, inputs: Mapping[Node, Formula]) -> Formula:
        """`inputs` has the formulas of parameters, and of terms that are not to be made anew."""
        always = z3.BoolVal(True)
        match term:
            case _ if term in inputs:
                return inputs[term]
            case terms.Literal(value=value):
                return Formula(self._literal(value), always)
            case terms.Read(function=name):
                kind = self._specification.functions[name].range
                assert isinstance(kind, terms.TypeName)
                return Formula(self.unknown(name, kind.name), always)
            case Variable(binder=binder) if binder in inputs:
                return Formula(inputs[binder].value, always)
            case Variable(binder=binder):
                return Formula(self.unknown(binder, self._types[binder]), always)
            case terms.Environment():
                now = self.unknown(f"${NOW}", "NUMBER")
                return Formula(now, now >= 0)
            case terms.Derived(function=name):
                if name not in self._constants:
                    self._constants[name] = self.of(self._specification.derived[name].body, {})
                return self._constants[name]
            case terms.Logical(connective=connective):
                left, right = self.of(term.left, inputs), self.of(term.right, inputs)
                goes_on = z3.Not(left.value) if connective == "or" else left.value
                needs = z3.And(left.needs, z3.Implies(goes_on, right.needs))
                return Formula(_CONNECTIVES[connective](left.value, right.value), needs)
            case terms.ResultOf(call=rules.Call(rule=str(name), arguments=arguments)):
                return self._call(name, [self.of(each, inputs) for each in arguments])
        assert isinstance(term, terms.Operation)
        values, needed = zip(*(self.of(each, inputs) for each in term.operands), strict=True)
        if term.operator in _DIVISIONS:
            return Formula(_DIVISIONS[term.operator](*values), z3.And(*needed, values[1] != 0))
        return Formula(_OPERATORS[term.operator](*values), z3.And(*needed))

    def _literal(self, value: object) -> Any:
        if isinstance(value, Truth):
            return z3.BoolVal(value is TRUE)
        if isinstance(value, Constant):
            return z3.IntVal(self._codes[value.name])
        return z3.IntVal(value) if type(value) is int else z3.RealVal(str(Fraction(repr(value))))

    def guards(
        self, machine: timed.Alternatives, inputs: Mapping[Node, Formula]
    ) -> tuple[dict[timed.Alternative, Any], Any]:
        """When each rule is enabled, and what must hold for all guards to be evaluated."""
        own = {m: self.of(m.condition, inputs) for m in machine.members if m.condition}
        none = z3.Not(z3.Or([each.value for each in own.values()]))
        enabled = {m: own[m].value if m in own else none for m in machine.members}
        return enabled, z3.And([each.needs for each in own.values()])

    def _call(self, name: str, arguments: list[Formula]) -> Formula:
        """Its result is what any enabled rule gives."""
        self._pulse()
        function = self._specification.rules[name]
        assert isinstance(function.body, timed.Alternatives)
        inputs: dict[Node, Formula] = dict(zip(function.parameters, arguments, strict=True))
        enabled, needs = self.guards(function.body, inputs)
        result, ways = _fresh(self._types[function]), []
        for member, guard in enabled.items():
            effects = (node for node in descendants(member.body) if isinstance(node, rules.Assign))
            given = [self.of(each.value, inputs) for each in effects]
            ways.append(z3.And(guard, *(z3.And(g.needs, result == g.value) for g in given)))
        return Formula(result, z3.And(*(each.needs for each in arguments), needs, z3.Or(ways)))


def _fresh(kind: str) -> Any:
    return {"BOOLEAN": z3.FreshBool, "NUMBER": z3.FreshReal}.get(kind, z3.FreshInt)()
