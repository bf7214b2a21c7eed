"""Visiting, and choosing among, the values of `x in S, y in T with c`."""

import ast
from collections.abc import Callable, Sequence
from typing import Final

from lipari.analysis.access import is_deterministic
from lipari.compiler.conditions import guard
from lipari.compiler.formulas import sifting
from lipari.compiler.frame import Frame
from lipari.compiler.templates import Code, Hole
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
    """Runs `body` for each combination that meets the condition, which may be tested ahead."""
    outer, nested = ranges[:-_MOST_NESTED_LOOPS], ranges[-_MOST_NESTED_LOOPS:]
    inner = frame.inside(len(nested) + bool(outer))
    code = body(inner)
    for each in reversed(nested):
        is_innermost = each is nested[-1]
        code = _loop(inner, each, condition if is_innermost else None, code, test)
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


def _loop(
    frame: Frame,
    each: terms.Range,
    condition: Term | None,
    body: Code,
    test: Callable[[Frame, Term], ast.expr],
) -> Code:
    here, variable = frame.at(each.domain), frame.build.variable(each.binder)
    domain = _domain(frame, each)
    is_endless = each.subsets or _is_numbers(each)
    if is_endless or interval_bounds(each.domain):
        domain = here.expression("visited(X)", X=domain)
    if condition is None:
        return here.code("for V in DOMAIN: BODY", V=variable, DOMAIN=domain, BODY=body)
    members = frame.temporary()
    holes: dict[str, Hole] = {"V": variable, "DOMAIN": domain, "BODY": body}
    if is_endless or not (quick := sifting(here, variable, members, condition)):
        return here.code("for V in DOMAIN:\n if C: BODY", C=test(frame, condition), **holes)
    return here.code(
        """
        MEMBERS = DOMAIN
        for V in SIFTED if (IS_SIFTED := IS_POSSIBLE) else MEMBERS:
            if IS_SIFTED or C: BODY
        """,
        MEMBERS=members,
        SIFTED=quick.sifted,
        IS_SIFTED=frame.temporary(),
        IS_POSSIBLE=quick.is_possible,
        C=test(frame, condition),
        **holes,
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
