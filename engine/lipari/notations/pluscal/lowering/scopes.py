"""What the names of a module and its algorithm stand for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lipari.core.nodes import Binder, Node, Term, descendants
from lipari.core.source import Span
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.operators import TEMPORAL
from lipari.notations.pluscal.refusals import RefusalError, UnsupportedError
from lipari.notations.pluscal.syntax import Definition, Expression, Use


@dataclass(eq=False)
class Known:
    """A bound variable, `self` or `@`."""

    term: Term


@dataclass(eq=False)
class Closure:
    """A definition or an argument, with the names that it sees."""

    definition: Definition
    scope: Scope
    is_global: bool = False
    binder: Binder | None = None
    """The variable that keeps its value. Without one, a local closure is lowered at each use."""
    is_used: bool = False
    known_reach: Reached | None = None

    @property
    def reached(self) -> Reached:
        if self.known_reach is None and self.is_global:
            _settle(self, [], {})
        self.known_reach = self.known_reach or reached_from(self.definition, self.scope)
        return self.known_reach

    @property
    def is_recursive(self) -> bool:
        return self in self.reached.entities


@dataclass(eq=False)
class StateVariable:
    """With a `domain`, its value is a function that has a location for each argument."""

    name: str
    span: Span
    domain: Closure | None = None


@dataclass(eq=False)
class Own:
    """A variable of a process or procedure, where its bare name means `name[self]`."""

    variable: StateVariable


@dataclass(eq=False)
class Action:
    """A name that the translator would define: `Spec`, `Init`, `Next`, a body or a label."""

    name: str
    body: syntax.Body | None = None
    labels: tuple[str, ...] = ()


@dataclass(eq=False)
class Instantiated:
    open: Callable[[], Scope]


@dataclass(eq=False)
class Lacking:
    """Declared, but an error to use."""

    refusal: Callable[[Span], RefusalError]


Entity: TypeAlias = Known | Closure | StateVariable | Own | Action | Instantiated | Lacking


class Point(NamedTuple):
    """What the step has assigned to a variable, or to one of its locations."""

    argument: Term | None
    value: Term


Written: TypeAlias = Mapping[StateVariable, tuple[Point, ...]]


@dataclass(eq=False)
class Scope:
    names: dict[str, Entity] = field(default_factory=dict)
    outer: Scope | None = None
    written: Written = field(default_factory=dict)

    def lookup(self, name: str) -> Entity | None:
        scope: Scope | None = self
        while scope is not None and name not in scope.names:
            scope = scope.outer
        return None if scope is None else scope.names[name]

    def inner(self, names: dict[str, Entity]) -> Scope:
        return Scope(names, self, self.written)

    def after(self, written: Written) -> Scope:
        return Scope(self.names, self.outer, written)

    def visible(self) -> list[str]:
        return [*self.names, *(self.outer.visible() if self.outer else ())]

    def meaning(self, expression: Expression) -> tuple[Use, Entity | None] | None:
        """For a name or `Instance!name`. An operator of TLA+ itself has no entity."""
        if isinstance(expression, Use):
            return expression, self.lookup(expression.name)
        if not isinstance(expression, syntax.Qualified):
            return None
        _, instance = self.meaning(expression.instance) or (None, None)
        if not isinstance(instance, Instantiated):
            refusal = UnsupportedError("this use of `!`", expression.span)
            return expression.member, instance if type(instance) is Lacking else Lacking(
                lambda _: refusal
            )
        return expression.member, instance.open().lookup(expression.member.name)

    def argument(self, expression: Expression, name: str = "value") -> Closure:
        """It stands for the expression, as read here."""
        return Closure(Definition(expression.span, name, (), expression), self)


@dataclass(slots=True)
class Reached:
    """All that some text mentions, directly or through definitions."""

    entities: dict[Entity, Scope] = field(default_factory=dict)
    """Each with a scope in which it is mentioned. A global definition is left out if only other
    ones mention it, or each link of a chain would list all those before it.
    """
    operators: set[str] = field(default_factory=set)

    @property
    def definitions(self) -> list[Closure]:
        """The global ones."""
        return [each for each in self.entities if isinstance(each, Closure) and each.is_global]

    def take_over(self, beyond: Reached) -> None:
        self.operators |= beyond.operators
        for entity, scope in beyond.entities.items():
            if not isinstance(entity, Closure):
                self.entities.setdefault(entity, scope)

    @property
    def variables(self) -> set[StateVariable]:
        named = (each.variable if isinstance(each, Own) else each for each in self.entities)
        return {each for each in named if isinstance(each, StateVariable)}

    @property
    def is_temporal(self) -> bool:
        return not self.operators.isdisjoint(TEMPORAL)

    @property
    def is_action(self) -> bool:
        signs = ("'", "UNCHANGED", syntax.STEP_OR_STUTTER, syntax.CHANGING_STEP)
        return not self.operators.isdisjoint(signs)

    @property
    def has_steps(self) -> bool:
        """It speaks of the next state, or names steps of the algorithm."""
        return self.is_action or any(isinstance(each, Action) for each in self.entities)


def reached_from(root: Node, scope: Scope) -> Reached:
    reached = _near(root, scope)
    for definition in reached.definitions:
        reached.take_over(definition.reached)
    return reached


def _settle(
    closure: Closure, path: list[tuple[Closure, Reached]], places: dict[Closure, int]
) -> int:
    """Tarjan's algorithm: definitions that use one another reach the same. It gives the first
    place on `path` to which the definition leads back.
    """
    place = first = places[closure] = len(path)
    whole = _near(closure.definition, closure.scope)
    path.append((closure, whole))
    for used in whole.definitions:
        if used.known_reach is None:
            first = min(first, places[used] if used in places else _settle(used, path, places))
    if first == place:
        circle, path[place:] = path[place:], []
        for _, near in circle[1:]:
            whole.entities |= near.entities
            whole.operators |= near.operators
        for beyond in filter(None, (each.known_reach for each in whole.definitions)):
            whole.take_over(beyond)
        for member, _ in circle:
            member.known_reach = whole
    return first


def _near(root: Node, scope: Scope) -> Reached:
    """Up to the global definitions, and not through them."""
    reached, pending = Reached(), [(root, scope)]
    for start, names in pending:
        parts = list(descendants(start))
        # TLA+ lets no name hide another, so one that is bound anywhere in here is not free.
        bound = {
            p.name for p in parts if isinstance(p, syntax.Name | Definition) and p is not start
        }
        for part in parts:
            if isinstance(part, syntax.Binding):
                reached.operators.add(part.kind)
            use, entity = (isinstance(part, Expression) and names.meaning(part)) or (None, None)
            if use is None or (use is part and use.name in bound):
                continue
            if entity is None:
                reached.operators.add(use.name)
            elif entity not in reached.entities:
                reached.entities[entity] = names
                if isinstance(entity, Closure) and not entity.is_global:
                    pending.append((entity.definition, entity.scope))
    return reached
