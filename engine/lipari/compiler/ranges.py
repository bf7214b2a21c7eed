"""Visiting, and choosing among, the values of `x in S, y in T with c`."""

import ast
from collections.abc import Callable, Sequence
from typing import Final

from lipari.analysis.access import is_deterministic
from lipari.compiler.conditions import guard
from lipari.compiler.frame import Frame
from lipari.compiler.templates import Code
from lipari.core import terms
from lipari.core.nodes import Term
from lipari.values.atoms import TypeValue

_MOST_NESTED_LOOPS: Final = 6


def for_each(
    frame: Frame,
    ranges: Sequence[terms.Range],
    condition: Term | None,
    body: Callable[[Frame], Code],
    test: Callable[[Frame, Term], ast.expr] = guard,
) -> Code:
    """Runs `body` for each combination that meets the condition."""
    outer, nested = ranges[:-_MOST_NESTED_LOOPS], ranges[-_MOST_NESTED_LOOPS:]
    inner = frame.inside(len(nested) + bool(outer))
    code = body(inner)
    if condition is not None:
        code = inner.code("if C: BODY", C=test(inner, condition), BODY=code)
    for each in reversed(nested):
        is_listed = not (each.subsets or _is_numbers(each) or interval_bounds(each.domain))
        code = frame.at(each.domain).code(
            "for V in DOMAIN: BODY" if is_listed else "for V in visited(DOMAIN): BODY",
            V=frame.build.variable(each.binder),
            DOMAIN=_domain(frame, each),
            BODY=code,
        )
    if not outer:
        return code
    variables = frame.variables([each.binder for each in outer])
    return frame.code(
        """
        def F(): COMBINATIONS
        for (VS,) in F(): BODY
        """,
        F=frame.temporary(),
        COMBINATIONS=for_each(frame, outer, None, lambda f: f.code("yield (VS,)", VS=variables)),
        VS=variables,
        BODY=code,
    )


def choice(
    frame: Frame, ranges: Sequence[terms.Range], condition: Term | None, chosen: str
) -> Code:
    """Sets `chosen` to NOTHING, or to a value, or for several ranges to a tuple of values."""
    variables = frame.variables([each.binder for each in ranges])
    first = ranges[0]
    if len(ranges) == 1 and condition is None:
        return frame.code("C = choose(SITE, DOMAIN)", C=chosen, DOMAIN=_domain(frame, first))
    # A domain that costs nothing to name may be far too large to visit.
    if len(ranges) == 1 and (first.subsets or interval_bounds(first.domain) or _is_numbers(first)):
        assert condition is not None
        if is_deterministic(frame.unit.reach, condition):
            return frame.code(
                "C = choose_with(SITE, DOMAIN, lambda V: TEST)",
                C=chosen,
                DOMAIN=_domain(frame, first),
                V=variables,
                TEST=guard(frame, condition),
            )
    options = frame.temporary()
    collect = "OPTIONS.append(VS)" if len(ranges) == 1 else "OPTIONS.append((VS,))"
    return frame.code(
        """
        OPTIONS = []
        LOOP
        C = choose(SITE, OPTIONS)
        """,
        OPTIONS=options,
        LOOP=for_each(
            frame, ranges, condition, lambda f: f.code(collect, OPTIONS=options, VS=variables)
        ),
        C=chosen,
    )


def _domain(frame: Frame, each: terms.Range) -> ast.expr:
    here = frame.at(each.domain)
    if each.subsets:
        return here.expression("Subsets(domain(X))", X=frame.term(each.domain))
    if _is_numbers(each):
        return here.expression("Decimals()")
    if bounds := interval_bounds(each.domain):
        return here.expression("interval_members(BOUNDS)", BOUNDS=here.terms(bounds))
    return here.expression("domain(X)", X=frame.term(each.domain))


def _is_numbers(each: terms.Range) -> bool:
    return isinstance(each.domain, terms.Literal) and each.domain.value == TypeValue("NUMBER")


def interval_bounds(node: Term) -> tuple[Term, ...]:
    return (
        node.operands if isinstance(node, terms.Operation) and node.operator == "interval" else ()
    )
