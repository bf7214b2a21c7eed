"""Numbers for terms, such that two terms with one number have one value in any state."""

from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Final, TypeAlias

from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term, Variable
from lipari.core.specification import Specification

Key: TypeAlias = int

_NEW_EACH_TIME: Final = frozenset(
    {terms.Pick, terms.Instantiate, terms.Fetch, terms.Send, terms.Environment}
)
_STAND_INS: Final = frozenset({Variable, terms.Result, terms.Derived})
_NO_VARIABLES: Final = frozenset[Binder]()


@dataclass(slots=True, eq=False)
class Scope:
    """What the names mean in one call of a rule."""

    bound: dict[Binder, "tuple[Term, Scope]"] = field(default_factory=dict)
    result: "tuple[Term, Scope] | None" = None
    agent: Hashable = None
    cells: tuple[tuple[frozenset[str] | None, Key], ...] = ()
    """Each `local`, ambient and `accept` around: which functions it sets apart, and itself."""
    call: object = field(default_factory=object)
    """Tells its variables from those of another call of the same rule."""


class Keys:
    def __init__(self, specification: Specification) -> None:
        self._specification = specification
        self._numbers: dict[Hashable, Key] = {}
        self._known: dict[tuple[Node, Scope], Key] = {}
        self._fields: dict[type, list[str]] = {}
        self._variables: list[frozenset[Binder]] = []

    def variables(self, key: Key) -> frozenset[Binder]:
        """Those on which its value depends."""
        return self._variables[key]

    def joined(self, label: Hashable, *parts: Key, variable: Binder | None = None) -> Key:
        key = self._numbers.setdefault((label, parts), len(self._variables))
        if key == len(self._variables):
            used = frozenset([variable]) if variable else _NO_VARIABLES
            for part in parts:
                used = used | self._variables[part] if self._variables[part] else used
            self._variables.append(used)
        return key

    def fresh(self) -> Key:
        return self.joined(object())

    def resolved(self, term: Term, scope: Scope) -> tuple[Term, Scope]:
        """What a variable, `result` or a named constant stands for."""
        while type(term) in _STAND_INS:
            if isinstance(term, Variable) and term.binder in scope.bound:
                term, scope = scope.bound[term.binder]
            elif isinstance(term, terms.Result) and scope.result and not term.arguments:
                term, scope = scope.result
            elif isinstance(term, terms.Derived):
                body = self._specification.derived[term.function].body
                return body if isinstance(body, terms.Literal) else term, scope
            else:
                break
        return term, scope

    def of(self, term: Term, scope: Scope) -> Key:
        if type(term) in _STAND_INS:
            term, scope = self.resolved(term, scope)
        if type(term) is terms.Literal:
            return self.joined((terms.Literal, term.value))
        if type(term) is Variable:
            return self.joined((term.binder, scope.call), variable=term.binder)
        key = self._known.get((term, scope))
        if key is None:
            key = self._known[term, scope] = self._new(term, scope)
        return key

    def _new(self, node: Node, scope: Scope) -> Key:
        if isinstance(node, terms.Read):
            name = node.function
            if not node.arguments and not scope.cells:
                return self.joined((name, 0))
            cells = [cell for names, cell in scope.cells if names is None or name in names]
            arguments = [self.of(each, scope) for each in node.arguments]
            return self.joined((name, len(cells)), *cells, *arguments)
        if isinstance(node, terms.Self):
            return self.joined((terms.Self, scope.agent))
        if isinstance(node, terms.Operation):
            operands = [self.of(each, scope) for each in node.operands]
            return self.joined((terms.Operation, node.operator), *operands)
        if type(node) in _NEW_EACH_TIME:
            return self.fresh()
        if isinstance(node, terms.Result | terms.Return | terms.ResultOf):
            return self.joined((type(node), scope.call), *self._parts(node, scope, []))
        label: list[Hashable] = [type(node)]
        parts = self._parts(node, scope, label)
        is_set = isinstance(node, terms.Collection) and node.kind == "set"
        return self.joined(tuple(label), *(sorted(set(parts)) if is_set else parts))

    def _parts(self, node: Node, scope: Scope, label: list[Hashable]) -> list[Key]:
        if type(node) not in self._fields:
            self._fields[type(node)] = [each.name for each in fields(node) if each.name != "span"]
        parts = []
        for name in self._fields[type(node)]:
            value = getattr(node, name)
            for each in value if type(value) is tuple else (value,):
                if isinstance(each, Term):
                    parts.append(self.of(each, scope))
                elif isinstance(each, Node) and not isinstance(each, Binder):
                    parts.append(self._new(each, scope))
                else:
                    label.append(each)
        return parts
