"""Terms that people type about a PlusCal model."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lipari.core import terms
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Term, Variable, descendants
from lipari.core.source import Source, Span
from lipari.core.specification import EnumerationDeclaration, Specification
from lipari.notations.pluscal.lowering.assembly import Assembly
from lipari.notations.pluscal.lowering.scopes import Entity, Known, Own
from lipari.notations.pluscal.parsing.expressions import Expressions
from lipari.notations.pluscal.reading import ASSEMBLIES
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.problems import Problems
from lipari.values.atoms import NO_VALUE, Constant


def read_typed_term(
    source: Source,
    specification: Specification,
    variables: Sequence[Binder],
    limits: Limits,
    problems: Problems,
) -> Term | None:
    """In TLA+, or failing that in Lipari's syntax, in which the page shows locations and values."""
    from lipari.notations.native.reading import read_lipari_term

    assembly = ASSEMBLIES.get(specification)
    if assembly is None:
        return read_lipari_term(source, specification, variables, limits, problems)
    names: dict[str, Entity] = {"self": Known(terms.Self(Span(source.name, 0, 0)))}
    names |= {binder.name: Known(Variable(binder.span, binder)) for binder in variables}
    assembly.problems, assembly.work = Problems(), 0
    try:
        names = _own_variables(source, assembly) | names
        return assembly.term(
            Expressions(source, 0, limits).lone_expression(), assembly.top.inner(names)
        )
    except RefusalError as refusal:
        others = Problems()
        known = _with_model_values(specification, assembly)
        term = read_lipari_term(source, known, variables, limits, others)
        if term is None or others.has_errors or _has_unknown_names(term, assembly, specification):
            problems.add(refusal.diagnostic)
            return None
        return term


def _own_variables(source: Source, assembly: Assembly) -> dict[str, Entity]:
    """Inside a step, a process's variable with no index is that process's, as in the algorithm."""
    names: dict[str, Entity] = {}
    for variable in (
        each.variable
        for scope in assembly.scopes.values()
        for each in scope.names.values()
        if isinstance(each, Own)
    ):
        uses = list(re.finditer(rf"\b{re.escape(variable.name)}\b(\s*[\[(])?", source.text))
        if uses and not any(use[1] for use in uses):
            span = Span(source.name, *uses[0].span())
            me, whole = terms.Self(span), assembly.whole(variable, assembly.top, span)
            is_mine = terms.Operation(span, "memberof", (me, assembly.domain_of(variable)))
            mine = terms.Read(span, variable.name, (me,))
            names[variable.name] = Known(terms.Conditional(span, is_mine, mine, whole))
    return names


def _with_model_values(specification: Specification, assembly: Assembly) -> Specification:
    """As an enumeration, since Lipari takes a name with no capital for a location."""
    entities = map(assembly.top.lookup, assembly.top.visible())
    values = (each.term for each in entities if isinstance(each, Known))
    constants = (each.value for each in values if isinstance(each, terms.Literal))
    names = dict.fromkeys(
        each.name for each in (NO_VALUE, *constants) if isinstance(each, Constant)
    )
    declared = EnumerationDeclaration(Span(specification.file, 0, 0), "$model", tuple(names))
    return replace(specification, enumerations={declared.name: declared})


def _has_unknown_names(term: Term, assembly: Assembly, specification: Specification) -> bool:
    """Lipari would take a misspelt name for a new location or constant."""
    for part in descendants(term):
        if isinstance(part, terms.Read) and part.function not in specification.functions:
            return True
        if isinstance(part, terms.Literal) and isinstance(part.value, Constant):
            is_agent = any(agent.name == part.value.name for agent in specification.agents)
            if (
                not is_agent
                and part.value is not NO_VALUE
                and not assembly.top.lookup(part.value.name)
            ):
                return True
    return False
