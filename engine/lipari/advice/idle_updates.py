"""Updates that give a location the value that it has."""

from collections.abc import Iterator
from typing import Final

from lipari.advice.census import Census
from lipari.advice.facts import operands_of, sign_of
from lipari.advice.keys import Keys, Scope
from lipari.advice.wording import quoted
from lipari.core import modular, rules, terms
from lipari.core.diagnostics import Diagnostic, Fix, Note, TextEdit
from lipari.core.nodes import Node, Term
from lipari.notations import recognition

_NEUTRAL: Final = {"+": 0, "-": 0, "*": 1}


def idle_updates(census: Census) -> Iterator[Diagnostic]:
    keys, scope = Keys(census.specification), Scope()
    # In PlusCal it may be one part of a statement.
    may_skip = not _counts_updates(census) and census.notation is not recognition.PLUSCAL

    def same(one: Term, other: Term) -> bool:
        if isinstance(one, terms.Read) and getattr(other, "function", None) != one.function:
            return False
        return type(one) is type(other) and keys.of(one, scope) == keys.of(other, scope)

    for update in census.every(rules.Assign):
        place, value = update.place, update.value
        notes: tuple[Note, ...] = ()
        if not same(place, _without_neutral(value)):
            test = census.parents.get(update)
            if not isinstance(test, rules.If) or test.then is not update or test.otherwise:
                continue
            sides = operands_of(test.condition) if sign_of(test.condition) == "=" else ()
            if not any(
                same(place, a) and same(value, b) for a, b in zip(sides, sides[::-1], strict=True)
            ):
                continue
            notes = (Note("This has just found them equal.", test.condition.span),)
        # A lowering may have made it up, or have taken its value from the call of a macro.
        target, sign, _ = census.text(update.span._replace(end=value.span.start)).partition(":=")
        if not sign or value.span.end > update.span.end:
            continue
        message = f"This changes nothing: {quoted(target)} has that value already."
        skip = Fix("Replace it with `skip`", (TextEdit(update.span, "skip"),))
        fixes = (skip,) if may_skip else ()
        yield Diagnostic("update-changes-nothing", message, update.span, "hint", notes, fixes)


def _without_neutral(term: Term) -> Term:
    sign, operands = sign_of(term), operands_of(term)
    if sign in _NEUTRAL and len(operands) == 2 and isinstance(operands[1], terms.Literal):
        # Beside a string or a list, `+ 0` appends. Nobody means that.
        return operands[0] if operands[1].value == _NEUTRAL[sign] else term
    return term


def _counts_updates(census: Census) -> bool:
    """A loop that ends when there is no update, or a `try`, could tell one from `skip`."""
    watchers: tuple[type[Node], ...] = (rules.Iterate, terms.LastIteration, rules.Try)
    blocks = census.every(modular.Control)
    is_watched = any(each.limit == "no updates" or each.repeat == "iterate" for each in blocks)
    return is_watched or any(map(census.every, watchers))
