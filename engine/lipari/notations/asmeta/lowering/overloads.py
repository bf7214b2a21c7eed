"""Picks the declaration that a name with its arguments stands for."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeVar

from lipari.core import terms
from lipari.core.nodes import Term
from lipari.notations.asmeta import domains, standard_library, syntax
from lipari.notations.asmeta.domains import Domain, a_value_of
from lipari.notations.asmeta.lowering.scope import Scope, Typed, part_of
from lipari.notations.asmeta.names import FunctionSymbol, RuleSymbol
from lipari.notations.asmeta.standard_library import Form
from lipari.notations.problems import counted

Declared = TypeVar("Declared", FunctionSymbol, RuleSymbol)


def cost_of(given: Sequence[Domain], wanted: Sequence[Domain]) -> int | None:
    """One tuple may stand for several arguments, and several for one tuple."""
    if len(given) == len(wanted) or min(len(given), len(wanted)) != 1:
        return domains.total_distance(given, wanted)
    one, several = (given[0], wanted) if len(given) == 1 else (wanted[0], given)
    if one.base.kind != "Prod":
        return None
    cost = domains.total_distance(*((one.base.parts, several)[:: 1 if len(given) == 1 else -1]))
    return None if cost is None else cost + 1


def best(candidates: Sequence[Declared], given: Sequence[Domain]) -> tuple[int, Declared] | None:
    cheapest = None
    for each in candidates:
        cost = 0 if given == each.parameters else cost_of(given, each.parameters)
        if cost is not None and (cheapest is None or cost < cheapest[0]):
            cheapest = cost, each
    return cheapest


@lru_cache(maxsize=4096)
def best_form(name: str, given: tuple[Domain, ...]) -> tuple[int, Form] | None:
    """The form comes back with the domain of its result worked out."""
    fitting = [
        (fit[0], form._replace(codomain=fit[1]))
        for form in standard_library.forms_of(name)
        if (fit := standard_library.fit(form, given))
    ]
    return min(fitting, key=lambda pair: pair[0], default=None)


def adapted(arguments: Sequence[Typed], count: int) -> tuple[Term, ...]:
    given = tuple([each.term for each in arguments])
    if len(given) == count:
        return given
    if count == 1:
        span = given[0].span._replace(end=given[-1].span.end)
        return (terms.Collection(span, "list", given),)
    return tuple(part_of(given[0], index) for index in range(count))


def refuse(
    scope: Scope,
    name: syntax.Name,
    arguments: Sequence[Typed],
    signatures: Sequence[Sequence[Domain]],
    sign: str | None = None,
) -> Typed:
    """Says why none of the declarations of a name takes these arguments."""
    alike = [each for each in signatures if len(each) == len(arguments)]
    if not alike:
        *fewer, most = sorted({len(each) for each in signatures})
        takes = "".join(f"{count} or " for count in fewer[:3]) + counted(most, "argument")
        message = f"`{name.text}` takes {takes}, not {len(arguments)}."
        return scope.error("wrong-arity", message, name.span)
    found = " and ".join(a_value_of(each.domain) for each in arguments)
    if name.text in ("eq", "neq"):
        return scope.error(
            "wrong-domain", f"{found} can never be equal.".replace("a", "A", 1), name.span
        )
    is_generic = name.text in standard_library.NAMES and not all(each.name for each in alike[0])
    if len(alike) == 1 and not is_generic and all(each.kind != "variable" for each in alike[0]):
        for number, (given, wanted) in enumerate(zip(arguments, alike[0], strict=True), 1):
            subject = f"Argument {number}" if len(arguments) > 1 else "The argument"
            scope.require(
                given, wanted, f"{'An operand' if sign else subject} of `{sign or name.text}`"
            )
        return Typed(terms.Literal(name.span, None), domains.ANY)
    message = f"`{sign or name.text}` cannot be applied to {found}."
    if not sign:
        forms = dict.fromkeys(f"({', '.join(map(str, each))})" for each in alike[:6])
        message += f" It takes {' or '.join(forms)}."
    return scope.error("wrong-domain", message, name.span)
