"""What evaluating a node may come to, through the rules and functions that it calls."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import cast

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Kind, Node, Rule, Term, Variable, children, descendants
from lipari.core.specification import RuleDeclaration, Specification


class Reach:
    """The call graph of one specification. Each answer is worked out when first asked for."""

    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self._callees: dict[Node, tuple[Node, ...]] = {}
        self._free: dict[Node, tuple[Binder, ...]] = {}

    @cached_property
    def _nodes_by_kind(self) -> dict[type, list[Node]]:
        found: dict[type, list[Node]] = defaultdict(list)
        for declaration in self.specification.declarations():
            for node in descendants(declaration):
                found[type(node)].append(node)
        return dict(found)

    def every(self, kind: type[Kind]) -> list[Kind]:
        """All nodes of that very class in the specification."""
        return cast(list[Kind], self._nodes_by_kind.get(kind, []))

    @cached_property
    def _used_as_values(self) -> tuple[Node, ...]:
        """The declarations that a call through a value may reach."""
        specification = self.specification
        found = [
            *(specification.rules.get(each.name) for each in self.every(terms.RuleReference)),
            *(specification.derived.get(each.name) for each in self.every(terms.FunctionReference)),
        ]
        return tuple(dict.fromkeys(filter(None, found)))

    def callees(self, root: Node) -> tuple[Node, ...]:
        if root not in self._callees:
            found = (callee for node in descendants(root) for callee in self._called_by(node))
            self._callees[root] = tuple(dict.fromkeys(found))
        return self._callees[root]

    def _called_by(self, node: Node) -> tuple[Node, ...]:
        specification = self.specification
        match node:
            case rules.Call(rule=str(name)):
                return (specification.rules[name],)
            case terms.Derived(function=name):
                return (specification.derived[name],)
            case terms.Read(function=name) if name in specification.functions:
                return (specification.functions[name],)
            case rules.Call() | terms.Apply():
                return self._used_as_values
            case terms.FunctionReference(name=name):
                declaration = specification.derived.get(name) or specification.functions.get(name)
                return (declaration,) if declaration else ()
        return ()

    def declarations(self, root: Node) -> list[Node]:
        """Every declaration that `root` may call, at any depth."""
        found = list(self.callees(root))
        seen = set(found)
        for declaration in found:
            fresh = [callee for callee in self.callees(declaration) if callee not in seen]
            seen.update(fresh)
            found += fresh
        return found

    def nodes(self, root: Node) -> Iterator[Node]:
        """Every node that evaluating `root` may come to."""
        for start in (root, *self.declarations(root)):
            yield from descendants(start)

    def is_recursive(self, declaration: Node) -> bool:
        return declaration in self.declarations(declaration)

    def arguments_for(self, parameter: Binder) -> list[Term]:
        """Every term that some call may pass for a rule's parameter."""
        return self._arguments.get(parameter, [])

    @cached_property
    def _arguments(self) -> dict[Binder, list[Term]]:
        passed: dict[Binder, list[Term]] = defaultdict(list)
        for call in self.every(rules.Call):
            assert isinstance(call, rules.Call)
            for callee in self._called_by(call):
                if isinstance(callee, RuleDeclaration):
                    for parameter, argument in zip(callee.parameters, call.arguments, strict=False):
                        passed[parameter].append(argument)
        return dict(passed)

    def free_variables(self, root: Node) -> tuple[Binder, ...]:
        """The variables that `root` uses and does not bind, in the order of their first use."""
        if root not in self._free:
            if isinstance(root, Variable):
                return (root.binder,)
            used = (binder for child in children(root) for binder in self.free_variables(child))
            bound = set(_binders_of(root))
            self._free[root] = tuple(dict.fromkeys(b for b in used if b not in bound))
        return self._free[root]


def _binders_of(node: Node) -> Iterator[Binder]:
    """Binders sit in a rule or term itself, or in its ranges, bindings and patterns."""
    for child in children(node):
        if isinstance(child, Binder):
            yield child
        elif not isinstance(child, Term | Rule):
            yield from _binders_of(child)
