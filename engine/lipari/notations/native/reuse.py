"""Spares an editor the scanning and parsing of what a keystroke has not touched.

A file is cut before each `rule` that starts a line. That word ends whatever is open, so a stretch
that was parsed without any problem is parsed alike wherever its text stands.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import Final, NamedTuple

from lipari.core.source import Source
from lipari.notations.native.moving import moved
from lipari.notations.native.parsing.cursor import CLOSING
from lipari.notations.native.parsing.declarations import Parser
from lipari.notations.native.retokenizing import retokenized
from lipari.notations.native.surface import Declared
from lipari.notations.native.tokens import Tokens, tokenize
from lipari.notations.problems import Problems

# How many tokens after the `rule` that ends a stretch its parser may have looked at.
_LOOKAHEAD: Final = 2


class _Stretch(NamedTuple):
    offset: int
    declared: list[Declared]


class Parsed:
    """What one reading has made, by all that bears on it, and what the one before it offers."""

    def __init__(self, earlier: "Parsed | None" = None) -> None:
        self.stretches: dict[Hashable, _Stretch] = {}
        self.offered: dict[Hashable, _Stretch] = {}
        self.tokens: dict[Hashable, Tokens] = {}
        self.offered_tokens: dict[Hashable, Tokens] = {}
        if earlier is not None:
            self.offered = earlier.stretches or earlier.offered
            self.offered_tokens = earlier.tokens or earlier.offered_tokens


_PARSED: Final[ContextVar[Parsed | None]] = ContextVar("parsed", default=None)


@contextmanager
def reusing(parsed: Parsed) -> Iterator[None]:
    before = _PARSED.set(parsed)
    try:
        yield
    finally:
        _PARSED.reset(before)


def tokens_of(source: Source, problems: Problems, *, long_strings: bool) -> Tokens:
    parsed, key, faults = _PARSED.get(), (source.name, long_strings), problems.count
    earlier = parsed.offered_tokens.pop(key, None) if parsed else None
    lexed = earlier and retokenized(earlier, source, long_strings=long_strings)
    lexed = lexed or tokenize(source, problems, long_strings=long_strings)
    if parsed and problems.count == faults:
        parsed.tokens[key] = lexed
    return lexed


def declarations_of(parser: Parser) -> list[Declared]:
    parsed = _PARSED.get()
    # The blocks that tabs stand for are tokens with no text.
    if parsed is None or "TabBlocks" in parser.dialect.plugins:
        return parser.declarations()
    tokens, text, circumstances = parser.tokens, parser.text, parser.circumstances()
    cuts = [index for index, token in enumerate(tokens) if token.first and token.key == "rule"]
    last, found = len(tokens) - 1, []
    for start, stop in pairwise(dict.fromkeys([0, *cuts, last])):
        if parser.index != start or parser.problems.full:
            found += parser.declarations(stop)
            continue
        offset = text.rfind("\n", 0, tokens[start].start) + 1
        key = circumstances, text[offset : tokens[min(stop + _LOOKAHEAD, last)].end], stop - start
        if known := parsed.offered.get(key):
            distance = offset - known.offset
            declared = moved(known.declared, distance) if distance else known.declared
            parser.move_to(stop)
        else:
            troubles = parser.troubles
            declared = parser.declarations(stop)
            if parser.troubles != troubles or not _is_closed(parser, start, stop):
                found += declared
                continue
        parsed.stretches[key] = _Stretch(offset, declared)
        found += declared
    return found


def _is_closed(parser: Parser, start: int, stop: int) -> bool:
    openers = (index for index in range(start, stop) if parser.tokens[index].key in CLOSING)
    return parser.index == stop and all(parser.partners.get(at, stop) < stop for at in openers)
