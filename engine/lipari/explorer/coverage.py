"""The rules that no step of any run has fired."""

from collections.abc import Container, Iterator

from lipari.analysis.reach import Reach
from lipari.compiler.frame import Site
from lipari.core import modular, rules, terms
from lipari.core.nodes import Node, Rule, children, descendants
from lipari.core.source import Span, is_foreign
from lipari.core.specification import ModuleDeclaration, RuleDeclaration, Specification
from lipari.runtime.reports import Remark


def never_fired(
    specification: Specification, fired: Container[Span], main: str
) -> Iterator[Remark]:
    """Only the outermost of each. A rule fires if a move that is not blocked comes to it."""
    told: set[Span] = set()
    declarations: list[RuleDeclaration | ModuleDeclaration] = [*specification.rules.values()]
    declarations += specification.modules.values()
    # What an invariant calls is evaluated outside any move.
    reach = Reach(specification)
    claimed = {called for each in specification.invariants for called in reach.declarations(each)}
    for declaration in (each for each in declarations if each not in claimed):
        name = declaration.name
        if is_foreign(declaration.span.file, main):
            continue
        if not _has_fired(declaration.body, fired):
            found = [(f"`{name}` never fires.", declaration.span)]
        else:
            message = f"This part of `{name}` never fires."
            found = [(message, rule.span) for rule in _unfired_in(declaration.body, fired)]
        for message, span in found:
            if span not in told and span.end > span.start:
                told.add(span)
                yield Remark(message, Site(span, name))


def _has_fired(rule: Rule, fired: Container[Span]) -> bool:
    """Not every rule is compiled by itself, so one that has fired inside it also counts."""
    return any(isinstance(node, Rule) and node.span in fired for node in descendants(rule))


def _unfired_in(root: Node, fired: Container[Span]) -> Iterator[Rule]:
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, Rule) and not _has_fired(node, fired):
            if not _is_meant_not_to_fire(node):
                yield node
        elif not isinstance(node, rules.ResultBinding):
            pending += reversed(children(node))


def _is_meant_not_to_fire(rule: Rule) -> bool:
    match rule:
        case rules.Assert(condition=condition) | modular.Await(condition=condition, body=None):
            return isinstance(condition, terms.Literal)
    return isinstance(rule, rules.Skip)
