"""Has the notation's own parser read the text of each pile, and takes its word.

A part is one stretch of the text, perhaps thinned, and is read at no greater depth than it has in
the whole. So a wrong guess of the scan costs only time, and what it misses the whole reading finds.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Final

from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations.nesting.piles import Level, Pile, piles
from lipari.notations.nesting.shapes import CONFIGURATION, SHAPES, Shape
from lipari.notations.nesting.thinning import thinned
from lipari.notations.problems import Problems
from lipari.notations.recognition import Notation, names_configuration
from lipari.notations.size import too_deep
from lipari.notations.typography import plain, width

# In letters, blanks apart: what is parsed for all piles, and how far a part begins before its peak.
_MOST_LETTERS: Final = 200_000
_REACH: Final = 40_000
# What a parser may look at after the place of a pile.
_TAIL: Final = 2_000
_ASSIGNMENT: Final = re.compile(r"\n[ \t]*+([\w$]++[ \t]*+:=)[^\n;]*+\Z")


def deep_nesting(source: Source, notation: Notation, limits: Limits) -> Diagnostic | None:
    shape = CONFIGURATION if names_configuration(source.name) else SHAPES.get(notation)
    if shape is None:
        return None
    text, left = shape.without_unread(plain(source.text)), _MOST_LETTERS
    for code, pile in _piles_in(text, shape, limits):
        peak = pile.levels[-1].start
        is_near = len(_in_reach(code, pile.levels)) == len(pile.levels)
        texts = (text, code) if is_near else thinned(text, code, pile)
        for shift, part in _framed_parts(*texts, pile, shape):
            if (left := left - _letters(part, 0, len(part)) - _TAIL) < 0:
                return None
            error = _first_error(Source(source.name, part), shift, shape, limits)
            if error and error.message == too_deep(limits):
                return error
            # Read like this it makes sense, and is not too deep. But no term ends in `:=`.
            at = error.span.start if error else len(text)
            if at > peak and not text.startswith(":=", at):
                break
    return None


def _framed_parts(text: str, code: str, pile: Pile, shape: Shape) -> Iterator[tuple[int, str]]:
    """Whole files that end in the pile, each with what turns its offsets into those of `text`."""
    end = min(pile.end, pile.levels[-1].start + _REACH) + _TAIL
    for start in _starts(code, _in_reach(code, pile.levels)):
        column = width(text[text.rfind("\n", 0, start) + 1 : start].expandtabs())
        part = _own_item(text[start:end], column, shape)
        for frame in shape.frames:
            lead = f"{frame}\n{' ' * (column or bool(frame))}"
            yield start - len(lead), lead + part


def _piles_in(text: str, shape: Shape, limits: Limits) -> Iterator[tuple[str, Pile]]:
    for found in filter(None, (find(text) for find in shape.starts)):
        start = found.end()
        code = text[:start] + re.sub(shape.prose, lambda prose: " " * len(prose[0]), text[start:])
        for pile in piles(code, start, shape, limits.nesting):
            yield code, pile


def _letters(text: str, start: int, end: int) -> int:
    return end - start - text.count(" ", start, end)


def _in_reach(code: str, levels: list[Level]) -> list[Level]:
    """Without the outer levels that opened long before."""
    letters = 0
    for index in range(len(levels) - 1, 0, -1):
        letters += _letters(code, levels[index - 1].start, levels[index].start)
        if letters > _REACH:
            return levels[index:]
    return levels


def _starts(code: str, levels: list[Level]) -> Iterator[int]:
    """Where a parser can begin: at the assignment around the outermost level, or at a level."""
    first = levels[0].start
    if assignment := _ASSIGNMENT.search(code, max(first - _TAIL, 0), first):
        yield assignment.start(1)
    yield from (_phrase_start(code, level) for level in levels[:2])


def _phrase_start(code: str, level: Level) -> int:
    """A sign may be no level at all, as in `a - (b)` or `if (c)`. After `=` it surely is."""
    is_word = code[level.start].isalpha()
    before = code[max(level.start - _TAIL, 0) : level.start].rstrip()
    return level.start if is_word or before.endswith("=") else level.end


def _own_item(part: str, column: int, shape: Shape) -> str:
    """A bullet further left may be one of a list around, which a parser of the part cannot see."""
    lines = re.finditer(rf"\n([ \t]*+)(?:{shape.bullets})", part)
    return part[
        : next((each.start() for each in lines if len(each[1].expandtabs()) < column), None)
    ]


def _first_error(part: Source, shift: int, shape: Shape, limits: Limits) -> Diagnostic | None:
    problems = Problems()
    shape.parse(part, limits, problems)
    for found in problems.in_source_order([part.name]):
        if found.severity == "error":
            _, start, end = found.span
            return replace(found, span=Span(part.name, start + shift, end + shift))
    return None
