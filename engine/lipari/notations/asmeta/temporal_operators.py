"""The operators of CTLLibrary and LTLLibrary, and the formulas that they stand for."""

from collections.abc import Callable, Sequence
from typing import Final, Literal

from lipari.core import temporal
from lipari.core.source import Span
from lipari.core.temporal import BinaryOperator, Formula, UnaryOperator

_UNARY: Final[dict[str, UnaryOperator]] = {
    "x": "next",
    "f": "eventually",
    "g": "always",
    "y": "previous",
    "z": "weak previous",
    "o": "once",
    "h": "historically",
}
_BINARY: Final[dict[str, BinaryOperator]] = {
    "u": "until",
    "w": "weak until",
    "v": "release",
    "s": "since",
    "t": "triggered",
}
OLDER: Final = {"e": "eu", "a": "au"}
REPEATED: Final = {"exN": "ex", "axN": "ax"}
ARITIES: Final = {
    **dict.fromkeys((*_UNARY, "ex", "ef", "eg", "ax", "af", "ag", "absenceG"), 1),
    **dict.fromkeys(("u", "v", "s", "t", "eu", "au", "ew", "aw", *OLDER, *REPEATED), 2),
    **dict.fromkeys(("ap", "absenceBefore", "absenceAfter"), 2),
    **dict.fromkeys(("pb", "absenceBetween", "absenceAfterUntil"), 3),
}


def formula(span: Span, name: str, operands: Sequence[Formula]) -> Formula:
    if name in _UNARY:
        return temporal.Unary(span, _UNARY[name], operands[0])
    if name in _BINARY:
        return temporal.Binary(span, _BINARY[name], *operands)
    if len(name) == 2 and name not in ("ap", "pb"):
        return temporal.Path(
            span, "all" if name[0] == "a" else "some", formula(span, name[1], operands)
        )
    return _pattern(span, name, operands)


def _pattern(span: Span, name: str, operands: Sequence[Formula]) -> Formula:
    """The specification patterns of Dwyer, Avrunin and Corbett."""

    def ctl(operator: str, *parts: Formula) -> Formula:
        return formula(span, operator, parts)

    def no(part: Formula) -> Formula:
        return temporal.Not(span, part)

    def link(word: Literal["and", "or", "implies"], left: Formula, right: Formula) -> Formula:
        return temporal.Connective(span, word, left, right)

    def absent_before(p: Formula, scope_end: Formula, release: Formula) -> Formula:
        return ctl("aw", link("or", no(p), ctl("ag", no(scope_end))), release)

    def between(q: Formula, r: Formula, body: Formula) -> Formula:
        return ctl("ag", link("implies", link("and", q, no(r)), body))

    patterns: dict[str, Callable[..., Formula]] = {
        "absenceG": lambda p: ctl("ag", no(p)),
        "absenceBefore": lambda p, r: absent_before(p, r, r),
        "absenceAfter": lambda p, q: ctl("ag", link("implies", q, ctl("ag", no(p)))),
        "absenceBetween": lambda p, q, r: between(q, r, absent_before(p, r, r)),
        "absenceAfterUntil": lambda p, q, r: between(q, r, ctl("aw", no(p), r)),
        "ap": lambda p, s: ctl("aw", no(p), s),
        "pb": lambda p, s, r: absent_before(p, r, link("or", s, r)),
    }
    return patterns[name](*operands)
