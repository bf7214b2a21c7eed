"""Reading the variables of the algorithm, as the step has left them so far."""

from collections.abc import Callable, Hashable, Sequence

from lipari.core import terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.core.terms import Operation, Range
from lipari.notations.pluscal.lowering.binding import shape
from lipari.notations.pluscal.lowering.definitions import Definitions
from lipari.notations.pluscal.lowering.scopes import Known, Point, Scope, StateVariable
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.problems import Problems


class Variables(Definitions):
    def __init__(self, problems: Problems) -> None:
        super().__init__(problems)
        self.drawn_from: dict[Hashable, Term] = {}
        """For `self` and bound variables, by their shapes, a set that has the value."""

    def domain_of(self, variable: StateVariable) -> Term:
        assert variable.domain is not None
        return self.term(variable.domain.definition.body, variable.domain.scope)

    def identity(self, scope: Scope, span: Span) -> Term:
        known = scope.lookup("self")
        if not isinstance(known, Known):
            raise RefusalError("unknown-name", "There is no `self` here.", span)
        return known.term

    def range_over(self, binder: Binder, domain: Term, span: Span | None = None) -> Range:
        self.drawn_from[binder] = domain
        return Range(span or domain.span, binder, self.visited(domain))

    def visited(self, domain: Term) -> Term:
        """An interval that is only visited need not be made a set."""
        if isinstance(domain, Operation) and domain.operator == "toSet":
            return domain.operands[0]
        return domain

    def defining(self, term: Term) -> Term:
        """The body, for the bare name of a derived function."""
        followed = set()
        while type(term) is terms.Derived and not term.arguments and term.function not in followed:
            followed.add(term.function)
            term = self.derived[term.function].body if term.function in self.derived else term
        return term

    def is_in_domain(self, index: Term, variable: StateVariable) -> bool:
        """As far as the text shows."""
        parts = self._parts(self.domain_of(variable))
        if shape(terms.Collection(index.span, "set", (index,))) in parts:
            return True
        source = self.drawn_from.get(shape(index))
        return source is not None and self._is_subset(source, parts)

    def _is_subset(self, subset: Term, parts: set[Hashable]) -> bool:
        match self.defining(subset):
            case _ if self._parts(subset) <= parts:
                return True
            case Operation(operator="diff" | "intersect", operands=(larger, _)):
                return self._is_subset(larger, parts)
        return False

    def _parts(self, whole: Term) -> set[Hashable]:
        """The shapes of the sets whose union it is."""
        match self.defining(whole):
            case Operation(operator="union", operands=(left, right)):
                return self._parts(left) | self._parts(right)
            case terms.Collection(kind="set", items=items):
                return {shape(terms.Collection(item.span, "set", (item,))) for item in items}
            case other:
                return {shape(other)}

    def read(
        self, variable: StateVariable, index: Term | None, points: Sequence[Point], span: Span
    ) -> Term:
        """One location, after the assignments `points`."""
        if index is None:
            return points[-1].value if points else terms.Read(span, variable.name)
        checked = index
        if not self.is_in_domain(index, variable):
            checked = Operation(span, "Within", (index, self.domain_of(variable)))
        value: Term = terms.Read(span, variable.name, (checked,))
        for point in points:
            assert point.argument is not None
            if shape(point.argument) == shape(index):
                value = point.value
            elif may_coincide(point.argument, index):
                test = Operation(span, "=", (index, point.argument))
                value = terms.Conditional(span, test, point.value, value)
        return value

    def whole(self, variable: StateVariable, scope: Scope, span: Span) -> Term:
        points = scope.written.get(variable, ())
        if variable.domain is None:
            return self.read(variable, None, points, span)
        return self.tabulated(
            Binder(span, "i"),
            self.domain_of(variable),
            lambda index: self.read(variable, index, points, span),
            span,
        )

    def tabulated(
        self, binder: Binder, domain: Term, value_at: Callable[[Term], Term], span: Span
    ) -> Term:
        ranges, argument = (self.range_over(binder, domain),), Variable(binder.span, binder)
        return self.function(ranges, argument, value_at(argument), span)

    def function(self, ranges: tuple[Range, ...], key: Term, value: Term, span: Span) -> Term:
        match [self.visited(self.defining(each.domain)) for each in ranges]:
            case [Operation(operator="interval", operands=(terms.Literal(value=1), _))]:
                return terms.Comprehension(span, "list", ranges, None, (value,))
        table = terms.Comprehension(span, "map", ranges, None, (key, value))
        return Operation(span, "AsFunction", (table,))


def may_coincide(left: Term, right: Term) -> bool:
    is_plain = isinstance(left, terms.Literal) and isinstance(right, terms.Literal)
    return not is_plain or shape(left) == shape(right)
