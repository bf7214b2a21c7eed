"""The domains whose elements are part of the state, and the programs of agents."""

from collections.abc import Mapping

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Rule, Variable
from lipari.core.specification import PROGRAM, RuleDeclaration, UniverseDeclaration
from lipari.notations.asmeta import domains, syntax
from lipari.notations.asmeta.domains import Domain
from lipari.notations.asmeta.lowering.core_types import CoreTypes
from lipari.notations.asmeta.lowering.properties import Lowering
from lipari.notations.asmeta.lowering.scope import operation, unwritten
from lipari.notations.asmeta.names import SELF, DomainSymbol, FunctionSymbol, Names
from lipari.notations.failing import failing_rule
from lipari.values.sets import make_set


def universes(names: Names, listed: Mapping[Domain, list[str]]) -> dict[str, UniverseDeclaration]:
    """An element is in its own domain, in those that list it, and in the parents of these."""
    symbols = [symbol for own in names.own.values() for symbol in own]
    members: dict[Domain, list[str]] = {each: [] for each in names.universes}
    spans = {each.domain: each.name.span for each in symbols if isinstance(each, DomainSymbol)}
    for element in symbols:
        if isinstance(element, FunctionSymbol) and element.is_element:
            homes = [home for home, texts in listed.items() if element.name.text in texts]
            lineages = (each for home in (element.codomain, *homes) for each in home.lineage())
            for domain in members.keys() & set(lineages):
                members[domain].append(element.core)
            spans.setdefault(element.codomain, unwritten(element.name.span))
    # Agent and Reserve are declared only where they are used.
    for domain, span in list(spans.items()):
        spans.setdefault(domain.base, unwritten(span))
    return {
        domain.name: UniverseDeclaration(span, domain.name, tuple(members[domain]))
        for domain, span in spans.items()
        if domain in members
    }


def program(scope: Lowering, written: syntax.DomainName, call: syntax.Call) -> tuple[Domain, Rule]:
    scope.begin()
    domain = scope.domain(written)
    if domain.base.kind not in ("abstract", "any"):
        message = f"Only agents have programs, and {domain} is no part of {domains.AGENT}."
        scope.error("wrong-domain", message, written.span)
    return domain, scope.rule(call)


def dispatcher(scope: Lowering, types: CoreTypes, state: syntax.InitialState) -> RuleDeclaration:
    """`program(a)` runs the program of the narrowest domain that has `a`, with `a` as `self`."""
    span = unwritten(state.programs[0][0].span)
    binder = Binder(span, "$agent")
    agent = Variable(span, binder)
    body = failing_rule(span, "This agent has no program: no `agent` line is for its domain.")
    programs = [(*program(scope, *each), each[0].span) for each in state.programs]
    for domain, call, place in sorted(programs, key=lambda each: len(list(each[0].lineage()))):
        # An element from `extend` has its program before it has joined its domain.
        inner = make_set(each.name for each in scope.names.universes if domain in each.lineage())
        origin = operation(span, "standard-origin", agent)
        is_new = operation(span, "standard-contains", terms.Literal(span, inner), origin)
        is_old = terms.HasType(span, agent, types.nearest(domain, place))
        body = rules.If(span, terms.Logical(place, "or", is_old, is_new), call, body)
    start = rules.Assign(span, terms.Read(span, SELF), agent)
    return RuleDeclaration(span, PROGRAM, (binder,), rules.Local(span, (SELF,), start, body))
