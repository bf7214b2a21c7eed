"""Membership, decided from how a set is written, so that `Nat` or `[S -> T]` is never listed."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import reduce
from typing import Final, Literal

from lipari.core import terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.core.terms import Operation, Range
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.scopes import Closure, Entity, Known, Scope
from lipari.notations.pluscal.lowering.standard import ENDLESS_SETS
from lipari.notations.pluscal.lowering.variables import Variables
from lipari.notations.pluscal.refusals import UnsupportedError
from lipari.notations.pluscal.syntax import Binding, Bound, Expression, Use
from lipari.notations.problems import Problems
from lipari.values.atoms import TypeValue

_TYPES: Final = {"Int": "INTEGER", "Real": "NUMBER", "STRING": "STRING"}


class Size(IntEnum):
    LISTED = 0
    """Nothing is gained by looking at how it is written."""
    LARGE = 1
    ENDLESS = 2


def joined(connective: Literal["and", "or"], parts: Iterable[Term], span: Span) -> Term:
    return reduce(lambda left, right: terms.Logical(span, connective, left, right), parts)


def item_of(whole: Term, key: object) -> Term:
    return Operation(whole.span, "At", (whole, terms.Literal(whole.span, key)))


class Sets(Variables):
    def __init__(self, problems: Problems) -> None:
        super().__init__(problems)
        self._sizes: dict[Closure, Size] = {}

    def is_endless(self, expression: Expression, scope: Scope) -> bool:
        return self.size(expression, scope) is Size.ENDLESS

    def size(self, expression: Expression, scope: Scope) -> Size:
        self.spend(expression.span)
        match expression:
            case syntax.Let(body=body):
                return self.size(body, self.let_scope(expression, scope))
            case syntax.Record(is_set=True, values=values):
                return max(Size.LARGE, *[self.size(each, scope) for each in values])
            case Binding(kind="filter", bounds=(Bound(domain=Expression() as domain),)):
                return self.size(domain, scope)
            case Binding(kind="function", bounds=bounds):
                domains = [each.domain for each in bounds if each.domain]
                is_endless = any(self.is_endless(domain, scope) for domain in domains)
                return Size.ENDLESS if is_endless else Size.LISTED
        use, entity = scope.meaning(expression) or (None, None)
        if use is not None and isinstance(entity, Closure):
            return self._size_of_use(entity, use, scope)
        return Size.LISTED if use is None or entity else self._size_of_operation(use, scope)

    def _size_of_use(self, closure: Closure, use: Use, scope: Scope) -> Size:
        body = closure.definition.body
        if closure.is_recursive or len(use.arguments) != len(closure.definition.parameters):
            return Size.LISTED
        if use.arguments:
            return self.size(body, self.by_name(closure, use, scope))
        if closure not in self._sizes:
            self._sizes[closure] = self.size(body, closure.scope)
        return self._sizes[closure]

    def _size_of_operation(self, use: Use, scope: Scope) -> Size:
        def sizes(parts: Iterable[Expression]) -> list[Size]:
            return [self.size(part, scope) for part in parts]

        match use.name, use.arguments:
            case name, _ if name in ENDLESS_SETS:
                return Size.ENDLESS
            case "..", _:
                return Size.LARGE
            case syntax.FUNCTIONS | "SUBSET" | "\\X", operands:
                return max(Size.LARGE, *sizes(operands))
            case "\\cup", operands:
                return max(sizes(operands))
            case "\\cap", operands:
                return min(sizes(operands))
            case "\\", (left, _):
                return self.size(left, scope)
            case "IF", (_, *branches):
                return max(sizes(branches))
            case "UNION", (Use(name=syntax.SET, arguments=operands),):
                return max(Size.LISTED, Size.LISTED, *sizes(operands))
            case "UNION", (Binding(kind="image", body=body),):
                return self.size(body, scope)
        return Size.LISTED

    def ranges(self, bounds: Iterable[Bound], scope: Scope) -> tuple[tuple[Range, ...], Scope]:
        found = []
        for bound in bounds:
            if bound.domain is None:
                example = f"`{bound.names[0].name} \\in S`"
                raise UnsupportedError(f"a variable without a set, as in {example}", bound.span)
            binder = Binder(bound.names[0].span, "".join(each.name for each in bound.names))
            found.append(self.range_over(binder, self.term(bound.domain, scope)))
            scope = self.matched(bound, Variable(binder.span, binder), scope)
        return tuple(found), scope

    def matched(self, bound: Bound, value: Term, scope: Scope) -> Scope:
        names: dict[str, Entity] = {
            each.name: Known(item_of(value, position) if bound.is_tuple else value)
            for position, each in enumerate(bound.names, 1)
        }
        return scope.inner(names)

    def member(self, element: Term, collection: Expression, scope: Scope, span: Span) -> Term:
        if self.size(collection, scope) is Size.LISTED:
            return Operation(span, "memberof", (element, self.term(collection, scope)))
        return self.shared(element, "x", lambda x: self._by_form(x, collection, scope, span))

    def every(self, items: Term, collection: Expression, scope: Scope, span: Span) -> Term:
        """Each of `items` is a member of `collection`."""
        binder = Binder(span, "item")
        test = self.member(Variable(span, binder), collection, scope, span)
        return terms.Quantified(span, "forall", (Range(span, binder, items),), test)

    def _by_form(self, x: Term, collection: Expression, scope: Scope, span: Span) -> Term:
        def inside(part: Expression, inner: Scope) -> Term:
            return self.member(x, part, inner, span)

        match collection:
            case syntax.Let():
                return self.let(collection, scope, inside)
            case syntax.Record(fields=fields, values=sets):
                return self._has_parts(x, dict(zip(fields, sets, strict=True)), scope, span)
            case Binding(kind="filter", bounds=(Bound(domain=Expression() as domain) as bound,)):
                condition = self.term(collection.body, self.matched(bound, x, scope))
                return terms.Logical(span, "and", inside(domain, scope), condition)
        use, closure = scope.meaning(collection) or (None, None)
        if use is None:
            return Operation(span, "memberof", (x, self.term(collection, scope)))
        if not isinstance(closure, Closure):
            return self._by_operator(x, use, scope, span)
        self.warn_if_stale(closure, use, scope)
        body = closure.definition.body
        is_brief = isinstance(body, Use) and (body.name == ".." or not body.arguments)
        if use.arguments or is_brief or self.is_closed or not closure.is_global:
            return self.written_out(closure, use, scope, inside)
        return terms.Derived(span, self._test_for(closure), (x,))

    def _test_for(self, closure: Closure) -> str:
        definition = closure.definition

        def make() -> tuple[list[Binder], Term]:
            binder, span = Binder(definition.span, "x"), definition.body.span
            return [binder], self.member(
                Variable(span, binder), definition.body, closure.scope, span
            )

        return self.declare((closure, "test"), f"in{definition.name}", definition.span, make)

    def _has_parts(self, x: Term, sets: dict[object, Expression], scope: Scope, span: Span) -> Term:
        keys = terms.Collection(span, "set", tuple(terms.Literal(span, key) for key in sets))
        tests = [self.member(item_of(x, key), each, scope, span) for key, each in sets.items()]
        return joined("and", [Operation(span, "HasDomain", (x, keys)), *tests], span)

    def _by_operator(self, x: Term, use: Use, scope: Scope, span: Span) -> Term:
        inside: Callable[[Expression], Term] = lambda part: self.member(x, part, scope, span)  # noqa: E731

        def is_a(kind: str) -> Term:
            return Operation(span, "memberof", (x, terms.Literal(span, TypeValue(kind))))

        self.check_arity(use, ENDLESS_SETS.get(use.name, len(use.arguments)))
        match use.name, use.arguments:
            case "Nat", _:
                return Operation(span, "IsNat", (x,))
            case name, _ if name in _TYPES:
                return is_a(_TYPES[name])
            case "Seq" | "SUBSET", (items,):
                kind = is_a("LIST" if use.name == "Seq" else "SET")
                return terms.Logical(span, "and", kind, self.every(x, items, scope, span))
            case syntax.FUNCTIONS, (domain, values):
                has_domain = Operation(span, "HasDomain", (x, self.term(domain, scope)))
                fits = self.every(Operation(span, "range", (x,)), values, scope, span)
                return terms.Logical(span, "and", has_domain, fits)
            case "\\X", sets:
                return self._has_parts(x, dict(enumerate(sets, 1)), scope, span)
            case ("\\cup", sets) | ("UNION", (Use(arguments=sets),)):
                return joined("or", map(inside, sets), span)
            case "\\cap", sets:
                return joined("and", map(inside, sets), span)
            case "\\", (left, right):
                outside = Operation(span, "not", (inside(right),))
                return terms.Logical(span, "and", inside(left), outside)
            case "IF", (test, then, otherwise):
                condition = self.term(test, scope)
                return terms.Conditional(span, condition, inside(then), inside(otherwise))
            case "UNION", (Binding(bounds=bounds, body=body),):
                ranges, inner = self.ranges(bounds, scope)
                return terms.Quantified(span, "exists", ranges, self.member(x, body, inner, span))
        return Operation(span, "memberof", (x, self.visited(self.term(use, scope))))
