"""A quick scan for the places where levels seem to pile up. It only guesses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple

from lipari.notations.nesting.shapes import Shape

# The scan may miss two levels of three, or see several marks in one.
_FEWEST_MARKS: Final = 1 / 3
_MOST_MARKS: Final = 4
_LAST_WORDS: Final = 80
_IN_LINE: Final = -1
# CoreASM's loop needs no `do`.
_LOOP_HEADING: Final = re.compile(r"while\s*+\([^:]*\)")


@dataclass(slots=True)
class Level:
    start: int
    end: int
    indent: int
    needs_closer: bool


class Pile(NamedTuple):
    levels: list[Level]
    """Those that are open where it is highest, from the outermost."""
    end: int
    """Where it has fallen again, or is surely high enough."""
    joints: list[tuple[int, int, int]]
    """Where one sibling follows another: the offset, the start of their level, and their indent."""


def piles(code: str, start: int, shape: Shape, limit: int) -> Iterator[Pile]:
    """`code` has blanks in the place of comments and strings."""
    pattern, kinds = shape.marks
    low, high = limit * _FEWEST_MARKS, (limit + 1) * _MOST_MARKS
    levels: list[Level] = []
    peak: list[Level] = []
    joints: list[tuple[int, int, int]] = []
    indent = 0
    for mark in pattern.finditer(code, start):
        if (kind := kinds[mark.lastindex or 0]) is None:
            continue
        if kind == "line":
            indent = len(mark[0][1:].expandtabs())
            if levels and not levels[-1].needs_closer and levels[-1].indent >= indent:
                _end_line(levels, mark, shape, indent)
            if levels:
                joints.append((mark.start(), levels[-1].start, indent))
        elif kind in ("prefix", "opener"):
            levels.append(Level(*mark.span(), indent, kind == "opener"))
            if len(levels) > low and len(levels) > len(peak):
                peak = levels.copy()
        elif kind == "closer":
            while levels and not (closed := levels.pop()).needs_closer:
                pass
            # What follows goes on with the line in which the level opened.
            indent = min(indent, closed.indent) if levels else indent
        elif kind == "separator":
            if levels and not levels[-1].needs_closer:
                _end_prefixes(levels, indent)
            if levels and levels[-1].needs_closer and mark[0] == ";":
                joints.append((mark.start(), levels[-1].start, _IN_LINE))
        elif kind == "declaration":
            levels = [Level(*mark.span(), indent, True)]
        elif kind == "stop":
            break
        if peak and not low / 2 < len(levels) <= high:
            yield Pile(peak, mark.end(), joints)
            peak = []
            if len(levels) > high:
                levels = []
    if peak:
        yield Pile(peak, peak[-1].end, joints)


def _end_line(levels: list[Level], line: re.Match[str], shape: Shape, indent: int) -> None:
    code, end = line.string, line.start()
    last_words = code[max(levels[-1].start, end - _LAST_WORDS) : end].rstrip()
    if not (last_words.endswith(shape.awaiting) or _LOOP_HEADING.fullmatch(last_words)):
        _end_prefixes(levels, indent + bool(shape.going_on.match(code, line.end())))


def _end_prefixes(levels: list[Level], indent: int) -> None:
    while levels and not levels[-1].needs_closer and levels[-1].indent >= indent:
        levels.pop()
