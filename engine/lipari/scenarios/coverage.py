"""Which rules and branches of a model have been entered."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Final, Literal, NamedTuple

from lipari.compiler.frame import Site
from lipari.core import modular, rules, timed
from lipari.core.nodes import Node, Rule, Term, children, descendants
from lipari.core.source import Span
from lipari.core.specification import (
    OVERLOAD_MARK,
    ModuleDeclaration,
    RuleDeclaration,
    Specification,
)
from lipari.recording import places
from lipari.runtime.linker import Linker
from lipari.scenarios.results import CoveragePoint
from lipari.scenarios.witness import Witness

# The rules that may leave out a rule in them, with the words for it and for its alternative.
_BRANCHING: Final[dict[type, tuple[str, str]]] = {
    rules.If: ("then", "else"),
    rules.Case: ("case", "otherwise"),
    rules.Choose: ("choose", "ifnone"),
    rules.Forall: ("forall", "ifnone"),
    rules.Iterate: ("loop", ""),
    rules.Try: ("try", "catch"),
    timed.Alternatives: ("rule", ""),
    modular.Match: ("match arm", ""),
    modular.Accept: ("accept", ""),
    modular.Await: ("await", ""),
    modular.Control: ("block member", ""),
}


class Point(NamedTuple):
    kind: Literal["rule", "branch"]
    label: str
    site: Site
    body: Rule | None
    """None for an `else` that is not written. The site is then that of the condition."""


def points_of(specification: Specification) -> Iterator[Point]:
    """The built-in libraries have none, and nor has what a notation adds of its own accord."""
    declarations: list[RuleDeclaration | ModuleDeclaration] = [*specification.rules.values()]
    declarations += specification.modules.values()
    for declaration in declarations:
        name, span = declaration.name.partition(OVERLOAD_MARK)[0], declaration.span
        if _is_written(span) and not span.file.startswith("<"):
            yield Point("rule", name, Site(declaration.body.span, name), declaration.body)
            for node in descendants(declaration.body):
                if type(node) in _BRANCHING and _is_written(node.span):
                    yield from _branches(node, name)


def _is_written(span: Span) -> bool:
    return span.end > span.start


def _branches(node: Node, rule: str) -> Iterator[Point]:
    usual, other = _BRANCHING[type(node)]
    alternative = getattr(node, "handler", None) or getattr(node, "otherwise", None)
    for body in _rules_in(node):
        is_sure = body is getattr(node, "body", None) and (
            isinstance(node, rules.Try) or body.span == node.span
        )
        if isinstance(body, timed.Alternative):
            yield Point("branch", body.label, Site(body.span, rule), body)
        elif not is_sure and not modular.is_implied_wait(body):
            yield Point(
                "branch", other if body is alternative else usual, Site(body.span, rule), body
            )
    if isinstance(node, rules.If) and alternative is None:
        yield Point("branch", other, Site(node.condition.span, rule), None)


def _rules_in(node: Node) -> Iterator[Rule]:
    for child in children(node):
        if isinstance(child, Rule):
            yield child
        elif not isinstance(child, Term):
            yield from _rules_in(child)


class Coverage:
    """Of one run."""

    def __init__(self, linker: Linker, witness: Witness) -> None:
        self._linker, self._witness = linker, witness
        self._points: dict[Specification, list[Point]] = {}

    def points(self) -> Iterator[Point]:
        for specification in self._linker.specifications():
            if specification not in self._points:
                self._points[specification] = list(points_of(specification))
            yield from self._points[specification]

    def reached(self) -> set[Point]:
        sites, entered = self._linker.program.sites, self._witness.entered
        false = {sites[number].span for number in self._witness.false_guards}
        return {
            point
            for point in self.points()
            if (point.body in entered if point.body else point.site.span in false)
        }

    def report(self, reached: set[Point] | None = None) -> list[CoveragePoint]:
        reached = self.reached() if reached is None else reached
        return [
            CoveragePoint(point.kind, point.label, place, point.body is not None, point in reached)
            for point in self.points()
            if (place := places.place(point.site, self._linker.sources))
        ]


def merged(points: Iterable[CoveragePoint]) -> list[CoveragePoint]:
    """What any of several runs has covered, in the order of the text."""
    covered: dict[CoveragePoint, bool] = {}
    for point in points:
        bare = replace(point, is_covered=False)
        covered[bare] = covered.get(bare, False) or point.is_covered
    in_order = sorted(
        covered, key=lambda each: (each.place.file, each.place.line, each.place.column)
    )
    return [replace(point, is_covered=covered[point]) for point in in_order]
