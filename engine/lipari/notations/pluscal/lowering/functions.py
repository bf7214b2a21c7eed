"""Functions of TLA+: making, applying and changing them."""

from collections.abc import Sequence
from functools import reduce

from lipari.core import terms
from lipari.core.nodes import Term, Variable
from lipari.core.source import Span
from lipari.core.terms import Operation
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.scopes import Closure, Known, Scope, StateVariable
from lipari.notations.pluscal.lowering.sets import Sets
from lipari.notations.pluscal.syntax import Binding, Definition, Expression, Given, Use
from lipari.notations.problems import Problems


def part_at(whole: Term, path: Sequence[Term], span: Span) -> Term:
    return reduce(lambda outer, key: Operation(span, "At", (outer, key)), path, whole)


def with_part(whole: Term, path: Sequence[Term], part: Term, span: Span) -> Term:
    if not path:
        return part
    return Operation(span, "Except", (whole, terms.Collection(span, "list", tuple(path)), part))


class Functions(Sets):
    def __init__(self, problems: Problems) -> None:
        super().__init__(problems)
        self._as_operators: dict[Closure, Closure] = {}

    def table(self, function: Binding, scope: Scope) -> tuple[tuple[terms.Range, ...], Term, Term]:
        """The ranges of `[x \\in S |-> e]`, and the key and the value for each binding."""
        ranges, inner = self.ranges(function.bounds, scope)
        keys = tuple(Variable(each.binder.span, each.binder) for each in ranges)
        key = keys[0] if len(keys) == 1 else terms.Collection(function.span, "list", keys)
        return ranges, key, self.term(function.body, inner)

    def located(self, expression: Expression, scope: Scope) -> StateVariable | None:
        """The variable that it names, if that has a location for each argument."""
        use, entity = scope.meaning(expression) or (None, None)
        if isinstance(entity, StateVariable) and entity.domain and use and not use.arguments:
            return entity
        return None

    def application(self, use: Use, scope: Scope) -> Term:
        target, argument = use.arguments
        if variable := self.located(target, scope):
            points = scope.written.get(variable, ())
            return self.read(variable, self.term(argument, scope), points, use.span)
        name, closure = scope.meaning(target) or (None, None)
        if name and not name.arguments and isinstance(closure, Closure):
            definition = closure.definition
            is_lazy = definition.is_function or self.is_endless(target, scope)
            if isinstance(definition.body, Binding) and is_lazy:
                self.warn_if_stale(closure, name, scope)
                return self._applied_definition(closure, definition.body, use, scope)
        return Operation(use.span, "At", (self.term(target, scope), self.term(argument, scope)))

    def _applied_definition(self, closure: Closure, body: Binding, use: Use, scope: Scope) -> Term:
        """It is computed only where it is applied, so it may be recursive or have no end."""
        if closure not in self._as_operators:
            operator = _as_operator(closure.definition, body)
            self._as_operators[closure] = Closure(operator, closure.scope, closure.is_global)
        argument, count = use.arguments[1], len(body.bounds)
        arguments: tuple[Expression, ...] = (argument,)
        if count > 1:
            is_spelled = isinstance(argument, Use) and argument.name == syntax.TUPLE
            items = argument.arguments if isinstance(argument, Use) and is_spelled else ()
            arguments = items or tuple(_item(argument, n) for n in range(1, count + 1))
        call = Use(use.span, closure.definition.name, arguments)
        self.check_arity(call, count)
        return self.lifted(self._as_operators[closure], call, scope)

    def changed(self, expression: syntax.Except, scope: Scope) -> Term:
        def apply(function: Term, change: syntax.Change) -> Term:
            path = [self.term(key, scope) for key in change.path]

            def change_in(whole: Term) -> Term:
                old = Known(part_at(whole, path, change.span))
                part = self.term(change.value, scope.inner({"@": old}))
                return with_part(whole, path, part, expression.span)

            return self.shared(function, "whole", change_in)

        return reduce(apply, expression.changes, self.term(expression.function, scope))


def _item(whole: Expression, position: int) -> Expression:
    return Use(whole.span, syntax.APPLICATION, (whole, Given(whole.span, position)))


def _as_operator(definition: Definition, function: Binding) -> Definition:
    parameters, parts = [], []
    for bound in function.bounds:
        whole = syntax.Name(bound.span, "_".join(each.name for each in bound.names) + "_")
        parameters.append(whole if bound.is_tuple else bound.names[0])
        for position, name in enumerate(bound.names if bound.is_tuple else (), 1):
            item = _item(Use(name.span, whole.name), position)
            parts.append(Definition(name.span, name.name, (), item))
    body = syntax.Let(function.body.span, tuple(parts), function.body)
    return Definition(definition.span, definition.name, tuple(parameters), body)
