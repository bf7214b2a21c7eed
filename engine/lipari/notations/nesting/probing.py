"""A quick scan guesses where levels pile up, and the notation's own reader judges that part.

A wrong guess costs only time, and what the scan misses is refused by the whole reading.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Final, NamedTuple

from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations.nesting.shapes import SHAPES, Shape
from lipari.notations.recognition import Notation
from lipari.notations.size import too_deep
from lipari.notations.typography import composed, plain

# The letters, blanks apart, that are read for all guesses together.
_MOST_LETTERS: Final = 150_000
_SHORTEST_PART: Final = 6_000


class _Level(NamedTuple):
    start: int
    indent: int
    needs_closer: bool


def deep_nesting(
    source: Source,
    notation: Notation,
    limits: Limits,
    problems_of: Callable[[Source], Iterable[Diagnostic]],
) -> Diagnostic | None:
    if (shape := SHAPES.get(notation)) is None:
        return None
    text, left = shape.code(plain(source.text)), _MOST_LETTERS
    # An operator and a bracket are two levels, of which the scan sees one.
    for levels in _piles(text, shape, limits.nesting // 2):
        first, end = _part_for(levels)
        part, column = text[first.start : end], first.indent or 1
        if shape.bullets:
            column = _column(text, first.start)
            part = _own_item(part, column, shape.bullets)
        for frame in shape.frames:
            left -= len(part) - part.count(" ")
            if left < 0:
                return None
            lead = f"{frame}\n{' ' * column}"
            for found in problems_of(Source(source.name, lead + part)):
                if found.message == too_deep(limits):
                    start, stop = (at + first.start - len(lead) for at in found.span[1:])
                    return replace(found, span=Span(source.name, start, stop))
    return None


def _column(text: str, offset: int) -> int:
    return len(composed(text[text.rfind("\n", 0, offset) + 1 : offset]).expandtabs())


def _own_item(part: str, column: int, bullets: str) -> str:
    """A bullet further left may be one of a list around, which a reader of the part cannot see."""
    lines = re.finditer(rf"\n([ \t]*+)(?:{bullets})", part)
    return part[
        : next((each.start() for each in lines if len(each[1].expandtabs()) < column), None)
    ]


def _part_for(levels: list[_Level]) -> tuple[_Level, int]:
    """Without the outer levels that opened long before, and with room for as many again.

    Lines get longer as they are indented, so that the second half may take thrice the first.
    """
    last = levels[-1].start
    reach = 3 * (last - levels[len(levels) // 2].start) + _SHORTEST_PART // 4
    first = next(each for each in levels if last - each.start <= reach)
    return first, last + max(4 * (last - first.start), _SHORTEST_PART)


def _piles(text: str, shape: Shape, height: int) -> Iterator[list[_Level]]:
    """The levels that seem open, wherever there are more than `height`."""
    for start in filter(None, (find(text) for find in shape.starts)):
        yield from _piles_among(shape.marks.finditer(text, start.end()), height)


def _piles_among(marks: Iterator[re.Match[str]], height: int) -> Iterator[list[_Level]]:
    levels: list[_Level] = []
    indent = 0
    for mark in marks:
        kind = mark.lastgroup
        if kind in ("margin", "continuing"):
            indent = len(mark["margin"].expandtabs())
            if levels and not levels[-1].needs_closer and not mark["awaiting"]:
                _end_prefixes(levels, indent + (kind == "continuing"))
        elif kind in ("opener", "prefix"):
            levels.append(_Level(mark.start(kind), indent, kind == "opener"))
            if len(levels) > height:
                yield levels
                levels = []
        elif kind == "closer":
            while levels and not levels.pop().needs_closer:
                pass
        elif kind == "semicolon":
            _end_prefixes(levels, indent)
        elif kind == "stop":
            return


def _end_prefixes(levels: list[_Level], indent: int) -> None:
    while levels and not levels[-1].needs_closer and levels[-1].indent >= indent:
        levels.pop()
