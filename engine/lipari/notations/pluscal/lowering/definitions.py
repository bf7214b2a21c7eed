"""Uses of definitions. One becomes a derived function where it can, and else is written out."""

import re
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Final

from lipari.core import terms
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.nodes import Binder, Term, Variable, descendants
from lipari.core.source import Span
from lipari.core.specification import AGENTS, PROGRAM, DerivedDeclaration
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.binding import bind, is_needed, is_simple, substituted
from lipari.notations.pluscal.lowering.scopes import (
    Closure,
    Entity,
    Known,
    Own,
    Scope,
    reached_from,
)
from lipari.notations.pluscal.refusals import RefusalError, UnsupportedError
from lipari.notations.pluscal.syntax import Definition, Expression, Use
from lipari.notations.problems import Problems, counted

Lower = Callable[[Expression, Scope], Term]

_PARTIAL: Final = ("At", "Within", "Head", "Tail", "SubSeq", "Choose", "Div", "Mod")
# Definitions that are written out can ask for any amount of work.
_MOST_WORK: Final = 1_000_000
_DEEPEST_SPECIALISATION: Final = 20


class Definitions:
    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.derived: dict[str, DerivedDeclaration] = {}
        self.is_closed = False
        """The specification is complete, so that no function can be added to it."""
        self.work = 0
        self._names = {AGENTS, PROGRAM}
        self._declared: dict[Hashable, str] = {}
        self._specialising: list[Closure] = []

    @abstractmethod
    def term(self, expression: Expression, scope: Scope) -> Term: ...

    @abstractmethod
    def is_endless(self, expression: Expression, scope: Scope) -> bool: ...

    def spend(self, span: Span) -> None:
        self.work += 1
        if self.work > _MOST_WORK:
            message = f"Written out, this would have more than {_MOST_WORK:,} parts."
            raise RefusalError("nested-too-deeply", message, span)

    def warn(self, diagnostic: Diagnostic) -> None:
        warning = replace(diagnostic, severity="warning")
        if warning not in self.problems.found:
            self.problems.add(warning)

    def claim(self, wanted: str) -> str:
        """A name for a function or rule that no other has."""
        name = base = re.sub(r"\W", "", wanted) or "operator"
        number = 1
        while name in self._names:
            number += 1
            name = f"{base}_{number}"
        self._names.add(name)
        return name

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """If the block is refused, the functions that it has begun to declare are forgotten."""
        before = len(self._declared)
        try:
            yield
        except RefusalError:
            while len(self._declared) > before:
                name = self._declared.popitem()[1]
                self._names.discard(name)
                self.derived.pop(name, None)
            raise

    def declare(
        self, key: Hashable, wanted: str, span: Span, make: Callable[[], tuple[list[Binder], Term]]
    ) -> str:
        """The name of the derived function for `key`, whose parameters and body `make` gives."""
        if key not in self._declared:
            if self.is_closed:
                raise UnsupportedError("a new recursive definition here", span)
            with self.attempt():
                name = self._declared[key] = self.claim(wanted)
                parameters, body = make()
                self.derived[name] = DerivedDeclaration(span, name, tuple(parameters), body)
        return self._declared[key]

    def call(self, closure: Closure, use: Use, scope: Scope) -> Term:
        self.check_arity(use, len(closure.definition.parameters))
        if closure.binder is not None:
            closure.is_used = True
            return Variable(use.span, closure.binder)
        if closure.is_recursive and not closure.definition.is_function:
            return self.lifted(closure, use, scope)
        is_plain = closure.is_global and not closure.reached.is_action
        is_plain &= not any(parameter.arity for parameter in closure.definition.parameters)
        is_plain &= not self.is_closed or (closure,) in self._declared
        if is_plain and not any(self.is_endless(each, scope) for each in use.arguments):
            call = self.lifted(closure, use, scope)
            if not self._might_fail_needlessly(call):
                return call
        return self.written_out(closure, use, scope, self.term)

    def check_arity(self, use: Use, *arities: int) -> None:
        if len(use.arguments) not in arities:
            takes, given = counted(arities[0], "argument"), len(use.arguments) or "none"
            message = f"`{use.name}` takes {takes}, but is given {given}."
            raise RefusalError("wrong-arity", message, use.span)

    def _might_fail_needlessly(self, call: terms.Derived) -> bool:
        """A derived function evaluates each argument, whether or not it comes to use it."""
        declaration = self.derived.get(call.function)
        return declaration is not None and any(
            any(map(_is_partial, descendants(argument))) and not is_needed(binder, declaration.body)
            for binder, argument in zip(declaration.parameters, call.arguments, strict=True)
        )

    def warn_if_stale(self, closure: Closure, use: Use, scope: Scope) -> None:
        if not (scope.written and closure.is_global):
            return
        stale = [each.name for each in scope.written if each in closure.reached.variables]
        if stale:
            message = (
                f"`{use.name}` reads `{stale[0]}` as it was before this step, which has assigned "
                "it since. To use the new value, pass it as an argument."
            )
            note = Note(f"`{use.name}` is defined here.", closure.definition.span)
            self.warn(Diagnostic("stale-read", message, use.span, notes=(note,)))

    def by_name(self, closure: Closure, use: Use, scope: Scope) -> Scope:
        """The scope of the body, in which each parameter stands for its argument."""
        self.check_arity(use, len(closure.definition.parameters))
        pairs = zip(closure.definition.parameters, use.arguments, strict=True)
        return closure.scope.inner({p.name: self.passed(p, given, scope) for p, given in pairs})

    def passed(self, parameter: syntax.Name, argument: Expression, scope: Scope) -> Entity:
        use, entity = scope.meaning(argument) or (None, None)
        is_bare = use is not None and not use.arguments
        if is_bare and isinstance(entity, Known | Closure):
            return entity
        if not parameter.arity:
            return scope.argument(argument, parameter.name)
        if isinstance(argument, syntax.Lambda):
            return Closure(argument.definition, scope)
        if not is_bare or not isinstance(argument, Use):
            message = f"`{parameter.name}` needs the name of an operator here, or a `LAMBDA`."
            raise RefusalError("syntax", message, argument.span)
        return Closure(forwarding(parameter, argument), scope)

    def written_out(self, closure: Closure, use: Use, scope: Scope, lower: Lower) -> Term:
        inner = self.by_name(closure, use, scope)
        return self._with_values(inner, closure.definition.body, closure.reached.is_action, lower)

    def let_scope(self, let: syntax.Let, scope: Scope) -> Scope:
        inner = scope.inner({})
        inner.names.update({each.name: Closure(each, inner) for each in let.definitions})
        return inner

    def let(self, let: syntax.Let, scope: Scope, lower: Lower) -> Term:
        is_action = reached_from(let, scope).is_action
        return self._with_values(self.let_scope(let, scope), let.body, is_action, lower)

    def _with_values(self, scope: Scope, body: Expression, is_action: bool, lower: Lower) -> Term:
        """What `scope` has just named is evaluated at most once. Under a prime it could differ."""
        kept = [
            (closure, Binder(closure.definition.span, name))
            for name, closure in scope.names.items()
            if isinstance(closure, Closure) and not is_action and self._is_value(closure, name)
        ]
        for closure, binder in kept:
            closure.binder = binder
        whole = lower(body, scope)
        for closure, binder in reversed(kept):
            closure.binder = None
            if closure.is_used:
                whole = bind(binder, self.term(closure.definition.body, closure.scope), whole)
        return whole

    def _is_value(self, closure: Closure, name: str) -> bool:
        definition = closure.definition
        if closure.is_global or closure.binder or definition.name != name or definition.parameters:
            return False
        if definition.is_function or self.is_endless(definition.body, closure.scope):
            return False
        return not closure.is_recursive

    def lifted(self, closure: Closure, use: Use, scope: Scope) -> terms.Derived:
        """A call of a derived function. The variables around the definition become parameters, and
        each choice of operators as arguments gets a function of its own.
        """
        definition = closure.definition
        pairs = list(zip(definition.parameters, use.arguments, strict=True))
        operators = {p.name: self.passed(p, given, scope) for p, given in pairs if p.arity}
        captured = _captured([closure, *operators.values()])

        def make() -> tuple[list[Binder], Term]:
            if self._specialising.count(closure) > _DEEPEST_SPECIALISATION:
                raise UnsupportedError("a recursion that makes a new `LAMBDA` each time", use.span)
            own = [Binder(p.span, p.name) for p in definition.parameters if not p.arity]
            names: dict[str, Entity] = {b.name: Known(Variable(b.span, b)) for b in own}
            self._specialising.append(closure)
            try:
                body = self.term(definition.body, closure.scope.inner(names | operators))
            finally:
                self._specialising.pop()
            copies = [Binder(binder.span, binder.name) for binder in captured]
            for binder, copy in zip(captured, copies, strict=True):
                body = substituted(body, binder, copy)
            return [*copies, *own], body

        key = (closure, *operators.values(), *captured)
        name = self.declare(key, definition.name, definition.span, make)
        arguments = [self.term(given, scope) for parameter, given in pairs if not parameter.arity]
        around = [Variable(use.span, binder) for binder in captured]
        return terms.Derived(use.span, name, (*around, *arguments))

    def shared(self, value: Term, name: str, use: Callable[[Term], Term]) -> Term:
        """`use` may mention its argument any number of times."""
        if is_simple(value) or (isinstance(value, terms.Read) and not value.arguments):
            return use(value)
        binder = Binder(value.span, name)
        return bind(binder, value, use(Variable(value.span, binder)), named=False)


def forwarding(name: syntax.Name, target: Use) -> Definition:
    """`name(a, b) == target(a, b)`."""
    span = target.span
    parameters = tuple(syntax.Name(span, f"operand {number}") for number in range(name.arity))
    arguments = tuple(Use(span, parameter.name) for parameter in parameters)
    return Definition(name.span, name.name, parameters, Use(span, target.name, arguments))


def _is_partial(node: object) -> bool:
    if isinstance(node, terms.Operation):
        return node.operator in _PARTIAL
    return isinstance(node, terms.Return) or (type(node) is terms.Derived and bool(node.arguments))


def _captured(roots: Sequence[Entity]) -> list[Binder]:
    values: list[Term] = []
    for root in roots:
        if not isinstance(root, Closure) or root.is_global:
            continue
        for entity, scope in root.reached.entities.items():
            if isinstance(entity, Closure) and entity.binder:
                entity.is_used = True
                values.append(Variable(entity.binder.span, entity.binder))
            known = scope.lookup("self") if isinstance(entity, Own) else entity
            values += [known.term] if isinstance(known, Known) else []
        scopes = dict.fromkeys(root.reached.entities.values())
        for variable in sorted(root.reached.variables, key=lambda each: each.name):
            points = (point for scope in scopes for point in scope.written.get(variable, ()))
            values += [term for point in points for term in point if term is not None]
    parts = [part for value in values for part in descendants(value)]
    used = dict.fromkeys(part.binder for part in parts if isinstance(part, Variable))
    return [binder for binder in used if binder not in parts]
