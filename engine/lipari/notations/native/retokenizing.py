"""Cuts only the lines that an edit has touched into tokens, and takes over all the others."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter

from lipari.core.source import Source, Span
from lipari.notations.native.tokens import Token, Tokens, tokenize
from lipari.notations.problems import Problems


def retokenized(earlier: Tokens, source: Source, *, long_strings: bool) -> Tokens | None:
    """`earlier` had no fault. None if those lines have one, or begin or end inside something."""
    old, new = earlier.source.text, source.text
    start = new.rfind("\n", 0, _alike(old, new)) + 1
    same_from = len(new) - _alike(old[start:][::-1], new[start:][::-1])
    stop = new.find("\n", same_from) + 1 or len(new)
    distance = len(new) - len(old)
    tokens = _between(earlier.tokens, start, stop - distance)
    comments = _between(earlier.comments, start, stop - distance)
    problems = Problems()
    fresh = tokenize(Source(source.name, new[start:stop]), problems, long_strings=long_strings)
    if tokens is None or comments is None or problems.found:
        return None
    *touched, end = fresh.tokens
    line = _line_at(earlier, tokens.start, start)
    more_lines = line + end.line - 1 - _line_at(earlier, tokens.stop, stop - distance)
    return Tokens(
        source,
        earlier.tokens[: tokens.start]
        + _moved(touched, start, line)
        + _moved(earlier.tokens[tokens.stop :], distance, more_lines),
        earlier.comments[: comments.start]
        + _moved_spans(fresh.comments, start)
        + _moved_spans(earlier.comments[comments.stop :], distance),
    )


def _alike(one: str, other: str) -> int:
    """How many letters they have in common at their start."""
    lengths = range(min(len(one), len(other)))
    return bisect_left(lengths, True, key=lambda last: one[: last + 1] != other[: last + 1])


def _between(parts: Sequence[Token | Span], start: int, stop: int) -> range | None:
    """The indices of those between the offsets, unless one lies across either."""
    ends = [bisect_left(parts, offset, key=attrgetter("start")) for offset in (start, stop)]
    for index, offset in zip(ends, (start, stop), strict=True):
        if index and parts[index - 1].end > offset:
            return None
    return range(*ends)


def _line_at(lexed: Tokens, index: int, offset: int) -> int:
    """`index` is that of the first token from `offset` on."""
    line, end = (lexed.tokens[index - 1].line, lexed.tokens[index - 1].end) if index else (0, 0)
    return line + lexed.source.text.count("\n", end, offset)


def _moved(tokens: list[Token], by: int, lines: int) -> list[Token]:
    return [
        Token(t.kind, t.key, t.start + by, t.end + by, t.first, t.column, t.indent, t.line + lines)
        for t in tokens
    ]


def _moved_spans(spans: list[Span], by: int) -> list[Span]:
    return [Span(file, start + by, end + by) for file, start, end in spans]
