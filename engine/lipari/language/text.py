"""A source cut into words, strings and comments. This never fails, whatever has been typed."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Final, Literal, NamedTuple, TypeAlias

from lipari.core.source import Source, Span
from lipari.notations.typography import NAME, composed

Piece: TypeAlias = tuple[Literal["word", "string", "comment"], int, int]

# Python takes both for blanks, so a pattern passes over them and an offset stays as it is.
COMMENT: Final = "\x1f"
QUOTED: Final = "\x1e"
WORD: Final = rf"\$?{NAME}"

_NOT_A_LINE_END: Final = re.compile(r"[^\n]")
_COMMENT_MARKS: Final = re.compile(r"^\s*(?://+|/\*+|\(\*+|\\\*+|\*+(?![/)]))|\*+[/)]\s*$")
_LONGEST_DOC: Final = 30
_LONGEST_LABEL: Final = 48


class Word(NamedTuple):
    start: int
    end: int
    text: str


class Text:
    def __init__(self, source: Source, pieces: Iterable[Piece]) -> None:
        self.source, self.name, self.raw = source, source.name, source.text
        self.words: list[Word] = []
        self.strings: list[Span] = []
        raw, parts, done = source.text, [], 0
        for kind, start, end in pieces:
            written = raw[start:end]
            if kind == "word":
                self.words.append(Word(start, end, composed(written)))
                continue
            if kind == "string":
                self.strings.append(Span(self.name, start, end))
                hidden = '"' + _NOT_A_LINE_END.sub(QUOTED, written[1:])
            else:
                hidden = _NOT_A_LINE_END.sub(COMMENT, written)
            parts += [raw[done:start], hidden]
            done = end
        self.code = "".join([*parts, raw[done:]])
        """The text with comments and strings blanked out."""
        self._starts = [word.start for word in self.words]

    def span(self, word: Word) -> Span:
        return Span(self.name, word.start, word.end)

    def start_of(self, span: Span) -> str:
        """In one short line, to stand for something that has no name."""
        line = " ".join(self.raw[span.start : span.end].split())
        return line if len(line) <= _LONGEST_LABEL else f"{line[:_LONGEST_LABEL].rstrip()}…"

    def word_at(self, offset: int) -> Word | None:
        """A cursor at the end of a word is still on it."""
        index = bisect_right(self._starts, offset) - 1
        return self.words[index] if index >= 0 and offset <= self.words[index].end else None

    def words_from(self, offset: int, most: int) -> list[Word]:
        first = bisect_left(self._starts, offset)
        return self.words[first : first + most]

    def words_before(self, offset: int, most: int) -> Iterator[Word]:
        """The nearest first."""
        last = bisect_left(self._starts, offset)
        return reversed(self.words[max(last - most, 0) : last])

    def line_start(self, offset: int) -> int:
        return self.raw.rfind("\n", 0, offset) + 1

    def line_end(self, offset: int) -> int:
        end = self.raw.find("\n", offset)
        return len(self.raw) if end < 0 else end

    def is_prose(self, offset: int) -> bool:
        """Whether a cursor there is inside a comment or a string."""
        start = self.line_start(offset)
        before = self.code[start:offset].rstrip(" \t")
        if before.endswith(COMMENT):
            return not self.raw.endswith(("*/", "*)"), start, start + len(before))
        return any(
            span.start < offset < span.end or (offset == span.end and self._is_open(span))
            for span in self.strings
        )

    def _is_open(self, string: Span) -> bool:
        return string.end - string.start == 1 or self.raw[string.end - 1] not in "\"'”“’"

    @cached_property
    def depths(self) -> list[int | None]:
        """How far each line is indented. None for one without code."""
        lines = (line.expandtabs() for line in self.code.split("\n"))
        return [len(line) - len(line.lstrip()) if line.strip() else None for line in lines]

    @cached_property
    def block_ends(self) -> list[int]:
        """For each line, from 0, the last of the deeper lines under it, or else itself."""
        ends = list(range(len(self.depths)))
        above: list[tuple[int, int]] = []
        last = 0
        for number, depth in enumerate((*self.depths, -1)):
            if depth is None:
                continue
            while above and above[-1][1] >= depth:
                ends[above.pop()[0]] = last
            above.append((number, depth))
            last = number
        return ends

    def block(self, span: Span) -> Span:
        """`span`, and all that is indented under its first line."""
        last = self.block_ends[self.source.position(span.start).line - 1]
        return span._replace(end=max(span.end, self.line_end(self.source.offset(last + 1, 1))))

    def is_under(self, offset: int, block: Span) -> bool:
        """Whether the cursor is in `block`, or on a new line that would go on with it."""
        if offset <= block.end:
            return block.start <= offset
        start = self.line_start(offset)
        if self.code[block.end : start].strip():
            return False
        line = self.code[start:offset].expandtabs()
        heading = self.depths[self.source.position(block.start).line - 1]
        return len(line) - len(line.lstrip()) > (heading or 0)

    def doc(self, offset: int) -> str:
        """The comment right above the line, or else the one at its end."""
        start, end = self.line_start(offset), self.line_end(offset)
        lines: list[str] = []
        while start and len(lines) < _LONGEST_DOC:
            above = self.line_start(start - 1)
            code = self.code[above : start - 1]
            if COMMENT not in code or code.strip():
                break
            lines.insert(0, self.raw[above : start - 1])
            start = above
        if not lines and (trailing := self.code.find(COMMENT, offset, end)) >= 0:
            lines = [self.raw[trailing : self.code.rfind(COMMENT, offset, end) + 1]]
        return " ".join(" ".join(_COMMENT_MARKS.sub("", line) for line in lines).split())
