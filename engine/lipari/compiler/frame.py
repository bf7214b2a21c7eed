"""The position at which code is being generated, and the dispatch on kinds of node."""

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Final, NamedTuple, Protocol, TypeVar

from lipari.compiler import templates
from lipari.compiler.constants import UNKNOWN
from lipari.compiler.templates import Code, Hole
from lipari.compiler.unit import Unit
from lipari.core.nodes import Binder, Node, Rule, Term
from lipari.core.source import Span
from lipari.core.terms import Binding

# CPython refuses 20 nested blocks in a function, and its compiler recurses over the tree. Past
# these, a node gets a function of its own. One rule opens at most 9 blocks.
_MOST_BLOCKS: Final = 9
_MOST_DEPTH: Final = 30

Kind = TypeVar("Kind", bound=Node)


class Site(NamedTuple):
    span: Span
    declaration: str | None


class Build(Protocol):
    """The tables that all code of one run shares."""

    traced: bool
    optimises: bool
    marks_rules: bool

    def site(self, site: Site) -> int: ...
    def constant(self, value: object) -> str: ...
    def variable(self, binder: Binder) -> str: ...
    def fresh_name(self) -> str: ...
    def defined_when_called(self, define: Callable[[str], Code]) -> str: ...
    def function_name(self, unit: Unit, node: Node, in_instance: bool) -> str: ...


_TERMS: dict[type, Callable[["Frame", Any], ast.expr]] = {}
_RULES: dict[type, Callable[["Frame", Any], Code]] = {}


def compiles_term(
    kind: type[Kind],
) -> Callable[[Callable[["Frame", Kind], ast.expr]], Callable[["Frame", Kind], ast.expr]]:
    return lambda generate: _TERMS.setdefault(kind, generate)


def compiles_rule(
    kind: type[Kind],
) -> Callable[[Callable[["Frame", Kind], Code]], Callable[["Frame", Kind], Code]]:
    return lambda generate: _RULES.setdefault(kind, generate)


@dataclass(slots=True)
class Frame:
    """Every template may use the holes UPDATES, SCOPE, RESULT and SITE without filling them."""

    build: Build
    unit: Unit
    in_instance: bool
    """Locations belong to the module instance that the global `owner` names."""
    declaration: str | None
    functions: Code
    """The top-level functions generated so far for this declaration."""
    site: int = 0
    updates: str = "updates"
    scope: str = "scope"
    result: str = "result"
    depth: int = 0
    blocks: int = 0

    def at(self, node: Node) -> "Frame":
        site = self.build.site(Site(node.span, self.declaration))
        shared = self.build, self.unit, self.in_instance, self.declaration, self.functions
        names = self.updates, self.scope, self.result
        return Frame(*shared, site, *names, self.depth + 1, self.blocks)

    def inside(self, blocks: int) -> "Frame":
        return replace(self, blocks=self.blocks + blocks)

    def into(self, updates: str) -> "Frame":
        return replace(self, updates=updates)

    def expression(self, template: str, **holes: Hole) -> ast.expr:
        return templates.expression(template, self.site, self._with_own_holes(template, holes))

    def code(self, template: str, **holes: Hole) -> Code:
        return templates.statements(template, self.site, self._with_own_holes(template, holes))

    def _with_own_holes(self, template: str, holes: dict[str, Hole]) -> dict[str, Hole]:
        if "SITE" in template:
            holes["SITE"] = self.constant(self.site)
        return {"UPDATES": self.updates, "SCOPE": self.scope, "RESULT": self.result, **holes}

    def constant(self, value: object) -> ast.expr:
        plain = value is None or type(value) in (int, str, bool)
        node = ast.Constant(value) if plain else ast.Name(self.build.constant(value), ast.Load())  # type: ignore[arg-type]
        constant: ast.expr = templates.placed(node, self.site)
        return constant

    def temporary(self) -> str:
        return self.build.fresh_name()

    def variables(self, binders: Sequence[Binder]) -> list[str]:
        return [self.build.variable(binder) for binder in binders]

    def function_name(self, node: Node) -> str:
        return self.build.function_name(self.unit, node, self.in_instance)

    def term(self, node: Term) -> ast.expr:
        if self.build.optimises and (known := self.unit.constants.folded(node)) is not UNKNOWN:
            return self.constant(known)
        if self.depth >= _MOST_DEPTH:
            return self.computed(node, lambda inner: inner.code("return X", X=inner.term(node)))
        here = self.at(node)
        value = _TERMS[type(node)](here, node)
        if self.build.traced:
            return here.expression("trace.value(SITE, X)", X=value)
        if self.build.optimises and self.unit.constants.is_worth_keeping(node):
            kept = self.build.constant([])
            return here.expression("KEPT[0] if KEPT else keep(KEPT, X)", KEPT=kept, X=value)
        return value

    def value_of(self, binding: Binding) -> ast.expr:
        template = "ByName(evaluation, lambda: X)" if binding.binder.by_name else "X"
        return self.expression(template, X=self.term(binding.value))

    def terms(self, nodes: Sequence[Term]) -> list[ast.expr]:
        return [self.term(node) for node in nodes]

    @property
    def _is_full(self) -> bool:
        return self.depth >= _MOST_DEPTH or self.blocks >= _MOST_BLOCKS

    @property
    def may_compile_in_place(self) -> bool:
        """Whether a rule here needs nothing of what `rule` puts around it."""
        return self.build.optimises and not (self.build.marks_rules or self._is_full)

    def rule(self, node: Rule | None) -> Code:
        if node is None:
            return []
        if self._is_full:
            call = self._lifted(node, [self.updates], lambda inner: inner.rule(node))
            return self.code("CALL", CALL=call)
        here = self.at(node)
        if self.build.marks_rules:
            return here.code("mark(SITE)") + _RULES[type(node)](here, node)
        if not self.build.traced:
            return _RULES[type(node)](here, node)
        body = _RULES[type(node)](here.inside(1), node)
        template = "with trace.rule(SITE, NODE, UPDATES, SCOPE): BODY"
        return here.code(template, NODE=here.constant(node), BODY=body)

    def rule_function(self, node: Rule) -> ast.expr:
        """The rule as a function of the list that takes its updates."""
        updates = self.temporary()
        call = self.into(updates)._lifted(node, [updates], lambda inner: inner.rule(node))
        return self.expression("lambda U: CALL", U=updates, CALL=call)

    def bound(self, binders: Sequence[Binder]) -> Code:
        """Tells the traced build's listener of variables that have just got their values."""
        if not self.build.traced or not binders:
            return []
        template = "trace.bind(BINDERS, (VALUES,))"
        return self.code(
            template, BINDERS=self.constant(tuple(binders)), VALUES=self.variables(binders)
        )

    def computed(self, node: Node, generate: Callable[["Frame"], Code]) -> ast.expr:
        """A term whose value takes statements: they become a function, and this is its call."""
        return self._lifted(node, [], generate)

    def deferred(self, node: Term) -> ast.expr:
        """A term that is seldom evaluated, as the call of a function that is compiled only then."""
        passed = self._needed_by(node)

        def define(name: str) -> Code:
            inner = replace(self, functions=[], depth=0, blocks=0)
            code = inner.code("def F(PASSED): return X", F=name, PASSED=passed, X=inner.term(node))
            return inner.functions + code

        return self.expression("F(PASSED)", F=self.build.defined_when_called(define), PASSED=passed)

    def _needed_by(self, node: Node) -> list[str]:
        """The parameters of a function that evaluates the node apart from this frame."""
        return [self.scope, self.result, *self.variables(self.unit.reach.free_variables(node))]

    def _lifted(
        self, node: Node, updates: list[str], generate: Callable[["Frame"], Code]
    ) -> ast.expr:
        name = self.temporary()
        passed = [*updates, *self._needed_by(node)]
        body = generate(replace(self, depth=0, blocks=0))
        self.functions.extend(self.code("def F(PASSED): BODY", F=name, PASSED=passed, BODY=body))
        return self.expression("F(PASSED)", F=name, PASSED=passed)
