"""Expressions of TLA+, as terms."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Final, Literal

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.core.temporal import After
from lipari.core.terms import Operation
from lipari.library.catalogue import BUILTINS
from lipari.notations.failing import failing_rule, failing_term
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering import scopes, standard
from lipari.notations.pluscal.lowering.binding import placed_at, shape
from lipari.notations.pluscal.lowering.functions import Functions
from lipari.notations.pluscal.lowering.scopes import Closure, Known, Scope
from lipari.notations.pluscal.lowering.sets import Size
from lipari.notations.pluscal.operators import TEMPORAL
from lipari.notations.pluscal.refusals import RefusalError, UnsupportedError
from lipari.notations.pluscal.syntax import Binding, Expression, Use
from lipari.values.atoms import TRUE, truth

CONNECTIVES: Final[dict[str, Literal["and", "or", "implies"]]] = {
    "/\\": "and",
    "\\/": "or",
    "=>": "implies",
}
_ARITIES: Final = {"SelectSeq": 2, "Assert": 2, "IsFiniteSet": 1, "RandomElement": 1}


def standard_arity(name: str) -> int | None:
    if name in standard.IN_LIBRARY:
        return BUILTINS[standard.IN_LIBRARY[name]].arities[0]
    if definition := standard.definition_of(name):
        return len(definition.parameters)
    return (_ARITIES | standard.ENDLESS_SETS).get(name)


def failure(message: str, span: Span) -> Term:
    """An error, if it is ever evaluated."""
    return failing_term(span, failing_rule(span, message))


def asserted(condition: Term, message: Term, span: Span) -> Term:
    if isinstance(condition, terms.Literal):
        # A bare `false` would be an error rather than a failed assertion.
        condition = Operation(span, "=", (condition, terms.Literal(span, TRUE)))
    return terms.Return(span, terms.Literal(span, TRUE), rules.Assert(span, condition, message))


class Expressions(Functions):
    in_action = False
    """A prime has a meaning here."""
    missing_modules: tuple[str, ...] = ()

    def term(self, expression: Expression, scope: Scope) -> Term:
        span = expression.span
        self.spend(span)
        if type(expression) is syntax.Given:
            return terms.Literal(span, expression.value)
        if meaning := scope.meaning(expression):
            use, entity = meaning
            return self._standard(use, scope) if entity is None else self._named(entity, use, scope)
        match expression:
            case syntax.Let():
                return self.let(expression, scope, self.term)
            case syntax.Except():
                return self.changed(expression, scope)
            case syntax.Record(fields=fields, values=values):
                pairs = zip(fields, values, strict=True)
                items = [(terms.Literal(span, key), self.term(each, scope)) for key, each in pairs]
                record = terms.Collection(span, "map", tuple(t for pair in items for t in pair))
                return Operation(span, "Product", (record,)) if expression.is_set else record
            case Binding():
                return self._binding(expression, scope)
        raise UnsupportedError("a `LAMBDA` or an `INSTANCE` as a value", span)

    def _named(self, entity: scopes.Entity, use: Use, scope: Scope) -> Term:
        span = use.span
        match entity:
            case Closure():
                self.warn_if_stale(entity, use, scope)
                return self.call(entity, use, scope)
            case scopes.Lacking():
                raise entity.refusal(span)
            case scopes.Action() | scopes.Instantiated():
                raise UnsupportedError(f"`{use.name}` as a value", span)
        self.check_arity(use, 0)
        if isinstance(entity, Known):
            return placed_at(span, entity.term)
        if isinstance(entity, scopes.StateVariable):
            return self.whole(entity, scope, span)
        identity = replace(self.identity(scope, span), span=span)
        return self.read(entity.variable, identity, scope.written.get(entity.variable, ()), span)

    def _binding(self, binding: Binding, scope: Scope) -> Term:
        span, kind = binding.span, binding.kind
        if kind in ("\\AA", "\\EE"):
            raise UnsupportedError(f"`{kind}`", span)
        if kind == "function":
            return self.function(*self.table(binding, scope), span)
        ranges, inner = self.ranges(binding.bounds, scope)
        body = self.term(binding.body, inner)
        if kind in ("\\A", "\\E"):
            return terms.Quantified(span, "forall" if kind == "\\A" else "exists", ranges, body)
        if kind == "image":
            return terms.Comprehension(span, "set", ranges, None, (body,))
        if len(ranges) > 1:
            raise RefusalError("syntax", "`CHOOSE` takes one variable.", ranges[1].binder.span)
        binder = ranges[0].binder
        fitting: Term = terms.Comprehension(span, "set", ranges, body, (Variable(span, binder),))
        if isinstance(body, terms.Literal) and body.value is TRUE:
            fitting = self.drawn_from[binder]
        return Operation(span, "Choose", (fitting,)) if kind == "CHOOSE" else fitting

    def _standard(self, use: Use, scope: Scope) -> Term:
        name, span = use.name, use.span
        if name in self._forms:
            self.check_arity(use, _ARITIES.get(name, len(use.arguments)))
            return self._forms[name](use, scope)
        if name in standard.IN_LIBRARY:
            self.check_arity(use, *BUILTINS[standard.IN_LIBRARY[name]].arities)
            return Operation(span, standard.IN_LIBRARY[name], self._operands(use, scope))
        if name in standard.ENDLESS_SETS:
            return failure(f"`{name}` has no end, so its members cannot be listed.", span)
        if definition := standard.definition_of(name):
            closure = Closure(standard.placed(definition, span), Scope())
            return self.written_out(closure, use, scope, self.term)
        if name in standard.LACKING:
            raise UnsupportedError(f"`{name}`", span)
        if name in TEMPORAL:
            raise UnsupportedError(f"`{name}` where one state or step is in question", span)
        hint = self.problems.suggestion(name, [*scope.visible(), *standard.IN_LIBRARY, *_ARITIES])
        if self.missing_modules:
            hint += f" If it is from {' or '.join(self.missing_modules)}, Lipari lacks it."
        raise RefusalError("unknown-name", f"`{name}` is not defined.{hint}", span)

    def _operands(self, use: Use, scope: Scope) -> tuple[Term, ...]:
        return tuple([self.term(argument, scope) for argument in use.arguments])

    @cached_property
    def _forms(self) -> dict[str, Callable[[Use, Scope], Term]]:
        return {
            **dict.fromkeys(CONNECTIVES, self._connective),
            **dict.fromkeys(("IF", "CASE"), self._cases),
            **dict.fromkeys(("\\in", "\\notin"), self._membership),
            **dict.fromkeys(("\\cap", "\\"), self._part_of_set),
            **dict.fromkeys(("\\div", "%"), self._division),
            **dict.fromkeys((syntax.SET, syntax.TUPLE, "\\X"), self._collection),
            **dict.fromkeys(("'", "UNCHANGED"), self._step),
            **dict.fromkeys((syntax.STEP_OR_STUTTER, syntax.CHANGING_STEP), self._step),
            syntax.APPLICATION: self.application,
            "\\subseteq": self._subset,
            "..": self._interval,
            "DOMAIN": self._domain,
            "SelectSeq": self._selection,
            "IsFiniteSet": self._finiteness,
            "RandomElement": self._any_member,
            "Assert": self._assertion,
        }

    def _connective(self, use: Use, scope: Scope) -> Term:
        left, right = self._operands(use, scope)
        return terms.Logical(use.span, CONNECTIVES[use.name], left, right)

    def _cases(self, use: Use, scope: Scope) -> Term:
        parts = list(self._operands(use, scope))
        whole = parts.pop() if len(parts) % 2 else failure("No case of `CASE` holds.", use.span)
        while parts:
            then, test = parts.pop(), parts.pop()
            whole = terms.Conditional(use.span, test, then, whole)
        return whole

    def _membership(self, use: Use, scope: Scope) -> Term:
        element, collection = use.arguments
        test = self._each_location(element, collection, scope, use.span) or self.member(
            self.term(element, scope), collection, scope, use.span
        )
        if use.name == "\\in":
            return test
        if isinstance(test, Operation) and test.operator == "memberof":
            return replace(test, operator="notmemberof")
        return Operation(use.span, "not", (test,))

    def _each_location(
        self, element: Expression, collection: Expression, scope: Scope, span: Span
    ) -> Term | None:
        """`f \\in [S -> T]` without putting `f` together, if `S` is plainly its domain."""
        variable = self.located(element, scope)
        if not (variable and isinstance(collection, Use) and collection.name == syntax.FUNCTIONS):
            return None
        domain, values = self.term(collection.arguments[0], scope), collection.arguments[1]
        if shape(self.defining(domain)) != shape(self.defining(self.domain_of(variable))):
            return None
        each = self.range_over(Binder(span, "i"), domain)
        value = self.read(
            variable, Variable(span, each.binder), scope.written.get(variable, ()), span
        )
        return terms.Quantified(span, "forall", (each,), self.member(value, values, scope, span))

    def _subset(self, use: Use, scope: Scope) -> Term:
        left, right = use.arguments
        if self.size(right, scope) is Size.LISTED:
            return Operation(use.span, "subset", self._operands(use, scope))
        return self.every(self.visited(self.term(left, scope)), right, scope, use.span)

    def _part_of_set(self, use: Use, scope: Scope) -> Term:
        span, (left, right) = use.span, use.arguments
        if use.name == "\\cap" and self.is_endless(left, scope):
            left, right = right, left
        if not self.is_endless(right, scope):
            operator = "intersect" if use.name == "\\cap" else "diff"
            return Operation(span, operator, self._operands(use, scope))
        each = self.range_over(Binder(span, "x"), self.term(left, scope))
        item = Variable(span, each.binder)
        test = self.member(item, right, scope, span)
        test = test if use.name == "\\cap" else Operation(span, "not", (test,))
        return terms.Comprehension(span, "set", (each,), test, (item,))

    def _division(self, use: Use, scope: Scope) -> Term:
        operands, name = self._operands(use, scope), "Mod" if use.name == "%" else "Div"
        match self.defining(operands[1]):
            case terms.Literal(value=int(divisor)) if divisor > 0:
                name = name.lower()
        return Operation(use.span, name, operands)

    def _collection(self, use: Use, scope: Scope) -> Term:
        items = self._operands(use, scope)
        whole = terms.Collection(use.span, "set" if use.name == syntax.SET else "list", items)
        return Operation(use.span, "Product", (whole,)) if use.name == "\\X" else whole

    def _interval(self, use: Use, scope: Scope) -> Term:
        numbers = Operation(use.span, "interval", self._operands(use, scope))
        return Operation(use.span, "toSet", (numbers,))

    def _domain(self, use: Use, scope: Scope) -> Term:
        if variable := self.located(use.arguments[0], scope):
            return self.domain_of(variable)
        return Operation(use.span, "domain", self._operands(use, scope))

    def _selection(self, use: Use, scope: Scope) -> Term:
        span, (sequence, test) = use.span, use.arguments
        binder = Binder(span, "item")
        item = Variable(span, binder)
        operator = self.passed(syntax.Name(test.span, "Test", 1), test, scope)
        inner = Scope({"Test": operator, "item": Known(item)}, None, scope.written)
        condition = self.term(Use(test.span, "Test", (Use(span, "item"),)), inner)
        ranges = (terms.Range(span, binder, self.term(sequence, scope)),)
        return terms.Comprehension(span, "list", ranges, condition, (item,))

    def _finiteness(self, use: Use, scope: Scope) -> Term:
        return terms.Literal(use.span, truth(not self.is_endless(use.arguments[0], scope)))

    def _any_member(self, use: Use, scope: Scope) -> Term:
        each = self.range_over(Binder(use.span, "x"), self.term(use.arguments[0], scope))
        return terms.Pick(use.span, each, None)

    def _assertion(self, use: Use, scope: Scope) -> Term:
        condition, message = self._operands(use, scope)
        return asserted(condition, message, use.span)

    def _step(self, use: Use, scope: Scope) -> Term:
        span = use.span
        if not self.in_action:
            raise UnsupportedError("the next state outside `[][A]_v` or an action constraint", span)
        *action, value = self._operands(use, scope)
        if use.name == "'":
            return After(span, value)
        changes = use.name == syntax.CHANGING_STEP
        test = Operation(span, "!=" if changes else "=", (After(span, value), value))
        return terms.Logical(span, "and" if changes else "or", test, action[0]) if action else test
