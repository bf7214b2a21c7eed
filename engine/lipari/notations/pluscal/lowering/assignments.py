"""Assignments. What a step has assigned is remembered by name, so that all updates are parallel."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Rule, Term, Variable
from lipari.core.source import Span
from lipari.core.terms import Operation
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.binding import is_simple, shape, share
from lipari.notations.pluscal.lowering.expressions import Expressions
from lipari.notations.pluscal.lowering.functions import part_at, with_part
from lipari.notations.pluscal.lowering.scopes import (
    Known,
    Own,
    Point,
    Scope,
    StateVariable,
    Written,
)
from lipari.notations.pluscal.lowering.sets import joined
from lipari.notations.pluscal.lowering.variables import may_coincide
from lipari.notations.pluscal.refusals import RefusalError


class Update(NamedTuple):
    variable: StateVariable
    argument: Term | None
    path: Sequence[Term]
    """Into the value of the location."""
    value: Term
    span: Span


def together(members: Iterable[Rule], span: Span) -> Rule:
    flat: list[Rule] = []
    for member in members:
        if not isinstance(member, rules.Skip):
            flat += member.members if isinstance(member, rules.Parallel) else [member]
    if len(flat) <= 1:
        return flat[0] if flat else rules.Skip(span)
    return rules.Parallel(span, tuple(flat))


class Assignments(Expressions):
    def assigned(self, name: syntax.Use, scope: Scope) -> StateVariable | Own:
        entity = scope.lookup(name.name)
        if isinstance(entity, StateVariable | Own) and name.name != "pc":
            return entity
        if entity is None:
            hint = self.problems.suggestion(name.name, scope.visible())
            message = f"There is no variable `{name.name}`.{hint}"
            raise RefusalError("unknown-name", message, name.span)
        advice = "Use `goto`." if name.name == "pc" else "It is no variable of the algorithm."
        raise RefusalError(
            "not-assignable", f"`{name.name}` cannot be assigned. {advice}", name.span
        )

    def update(self, part: syntax.Part, scope: Scope) -> Update:
        target, span = self.assigned(part.variable, scope), part.span
        path = [self.term(key, scope) for key in part.change.path]
        if isinstance(target, Own):
            target, path = target.variable, [terms.Self(part.variable.span), *path]
        index = path.pop(0) if target.domain else None
        old = part_at(self.read(target, index, scope.written.get(target, ()), span), path, span)
        value = self.term(part.change.value, scope.inner({"@": Known(old)}))
        return Update(target, index, path, value, span)

    def assign(
        self, updates: Sequence[Update], written: Written, rest: Callable[[Written], Rule] | None
    ) -> Rule:
        """Makes the updates, of which a later one wins, and then what `rest` gives."""
        names: dict[Hashable, tuple[Binder, Term]] = {}

        def named(term: Term, name: str) -> Term:
            if is_simple(term):
                return term
            binder, _ = names.setdefault(shape(term), (Binder(term.span, name), term))
            return Variable(term.span, binder)

        made: list[Update] = []
        for variable, index, path, value, span in updates:
            index = index and named(index, "index")
            old = self.read(variable, index, _points(made, variable), span)
            value = with_part(old, path, value, span)
            if rest or len(updates) > 1:
                value = named(value, f"new_{variable.name}")
            made = [
                u for u in made if u.variable is not variable or not _is_same(u.argument, index)
            ]
            made.append(Update(variable, index, (), value, span))
        parts = [self._guarded(each, made[number + 1 :]) for number, each in enumerate(made)]
        if rest:
            now = {each.variable: _points(made, each.variable) for each in made}
            parts.append(rest({**written, **now}))
        whole = together(parts, updates[0].span)
        for binder, term in reversed(names.values()):
            whole = share(binder, term, whole)
        return whole

    def _guarded(self, update: Update, later: Sequence[Update]) -> Rule:
        variable, index, _, value, span = update
        if index is None:
            return rules.Assign(span, terms.Read(span, variable.name), value)
        rule = rules.Assign(span, terms.Read(span, variable.name, (index,)), value)
        rivals = [point.argument for point in _points(later, variable) if point.argument]
        tests = [Operation(span, "!=", (index, o)) for o in rivals if may_coincide(index, o)]
        if not self.is_in_domain(index, variable):
            tests.append(Operation(span, "memberof", (index, self.domain_of(variable))))
        return rules.If(span, joined("and", tests, span), rule) if tests else rule


def _points(updates: Iterable[Update], variable: StateVariable) -> tuple[Point, ...]:
    return tuple(Point(each.argument, each.value) for each in updates if each.variable is variable)


def _is_same(left: Term | None, right: Term | None) -> bool:
    return left is None or right is None or shape(left) == shape(right)
