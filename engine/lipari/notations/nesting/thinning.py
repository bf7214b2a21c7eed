"""Brings levels that lie far apart within a probe's reach, by blanking out what stands between.

Only the middle of a row of siblings goes, so what is left is as deep as the whole. The first
sibling stays, since it may be all that the level before it holds.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Final

from lipari.notations.nesting.piles import Pile
from lipari.notations.nesting.shapes import SHORT_BRACKETS
from lipari.notations.typography import as_blanks

_Stretch = tuple[int, int]

# No two words follow one another in an item, so it has no keyword that could end a level.
_ATOM: Final = rf"(?>(?:[\w$.]++|{SHORT_BRACKETS})+)"
_ITEM: Final = rf"\s*+{_ATOM}(?>(?:\s*+[-*/=<>]\s*+{_ATOM})*)\s*+"
_ASSIGNED: Final = rf"{_ITEM}(?>(?:\+{_ITEM})*){_ATOM}\s*+"
_BETWEEN: Final = {
    ",": _ITEM,
    r"\+": _ITEM,
    r"and(?<!\wand)\b": _ITEM,
    r"or(?<!\wor)\b": _ITEM,
    ":=": _ASSIGNED,
}
_ROWS: Final = re.compile(
    "|".join(f"{sign}{item}{sign}((?>(?:{item}{sign})+))" for sign, item in _BETWEEN.items())
)


def thinned(text: str, code: str, pile: Pile) -> tuple[str, str]:
    """Both with the same blanks, and with every offset as it was."""
    start, peak = pile.levels[0].start, pile.levels[-1].start
    lines = list(_between_joints(pile))
    text, code = _blanked(text, lines), _blanked(code, lines)
    rows = [each.span(each.lastindex or 0) for each in _ROWS.finditer(code, start, peak)]
    return _blanked(text, rows), _blanked(code, rows)


def _between_joints(pile: Pile) -> Iterator[_Stretch]:
    start, peak = pile.levels[0].start, pile.levels[-1].start
    rows: dict[tuple[int, int], list[int]] = defaultdict(list)
    for offset, level, indent in pile.joints:
        if start < offset < peak:
            rows[level, indent].append(offset)
    done = start
    for first, last in sorted((row[1], row[-1]) for row in rows.values() if len(row) > 2):
        if first >= done:
            yield first, last
            done = last


def _blanked(text: str, stretches: Iterable[_Stretch]) -> str:
    pieces: list[str] = []
    done = 0
    for start, end in stretches:
        pieces += text[done:start], as_blanks(text[start:end])
        done = end
    return "".join([*pieces, text[done:]])
