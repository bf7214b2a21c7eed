"""The tokens of TLA+, which PlusCal and configurations share."""

import re
from typing import Final, Literal, NamedTuple, cast

from lipari.notations.pluscal.operators import SIGNS, SYNONYMS
from lipari.notations.typography import CURLY_STRING, NAME, QUOTES, composed, plain, width

Kind = Literal["name", "number", "string", "sign", "step", "fault", "end"]


class Token(NamedTuple):
    kind: Kind
    key: str
    """A sign in its usual spelling. For a fault, which counts only if it is reached, a message."""
    start: int
    end: int
    column: int
    first: bool
    """Nothing but comments comes before it on its line."""


TAB_STOP: Final = 8
_TOKEN: Final = re.compile(
    r"(?P<blank>\s+|\\\*[^\n]*)|(?P<comment>\(\*)|(?P<end>\*+\))"
    r"|(?P<line>-{4,}|={4,})"
    r"|(?P<step>(?<![\w<)\]])<(?:\d+|[*+])>(?!>)\w*\.*)"
    rf"|(?P<name>(?![WS]F_)[0-9_]{{0,200}}+{NAME})"
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?|\\[bB][01]+\b|\\[oO][0-7]+\b|\\[hH][0-9a-fA-F]+\b)"
    rf'|(?P<string>"(?>(?:[^"\\\n]|\\.)*)"|{CURLY_STRING})'
    f"|(?P<sign>{'|'.join(map(re.escape, sorted(SIGNS, key=len, reverse=True)))})"
    rf"|(?P<fault>[{QUOTES}].*|.)"
)
_COMMENT_MARK: Final = re.compile(r"\(\*|\*\)")
_ESCAPES: Final = {"n": "\n", "t": "\t", "r": "\r", "f": "\f"}
UNCLOSED_COMMENT: Final = "This comment is never closed."
UNCLOSED_STRING: Final = "This string is not closed on its line."


def tokenize(written: str, start: int = 0) -> list[Token]:
    """Up to the end of the text, of the module, or of the comment that `start` lies in."""
    text = plain(written)
    tokens: list[Token] = []
    position, modules = start, 0
    counted = text.rfind("\n", 0, start) + 1
    column = 0
    while (found := _TOKEN.match(text, position)) and found.lastgroup != "end":
        group, key, position = found.lastgroup, found.group(), found.end()
        if group == "blank":
            continue
        if group in ("name", "string", "fault"):
            key = composed(written[found.start() : position])
        if group == "comment":
            position = _comment_end(text, position)
            if position >= 0:
                continue
            group, key, position = "fault", UNCLOSED_COMMENT, len(text)
        elif group == "fault":
            key = UNCLOSED_STRING if key[0] in QUOTES else f"TLA+ has no character {key!r}."
        elif group == "line":
            group, key = "sign", key[:4]
        elif key in SYNONYMS:
            key = SYNONYMS[key]
            group = "name" if key.isalpha() else group
        line = text.rfind("\n", counted, found.start()) + 1
        passed, column = text[line or counted : found.start()], 0 if line else column
        is_even = passed.isascii() and passed.isprintable()
        column = column + len(passed) if is_even else _column_after(passed, column)
        counted = found.start()
        end = counted + 1 if key == UNCLOSED_STRING else found.end()
        tokens.append(Token(cast(Kind, group), key, counted, end, column, bool(line) or not tokens))
        modules += (key == "MODULE") - (key == "====")
        if key == "====" and modules <= 0:
            break
    end = tokens[-1].end if tokens else start
    return [*tokens, Token("end", "", end, end, -1, True)]


def _comment_end(text: str, position: int) -> int:
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, position):
        depth += 1 if mark.group() == "(*" else -1
        if depth == 0:
            return mark.end()
    return -1


def _column_after(piece: str, column: int) -> int:
    *tabbed, rest = piece.split("\t")
    for part in tabbed:
        column = (column + width(part)) // TAB_STOP * TAB_STOP + TAB_STOP
    return column + width(rest)


def string_value(written: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), written[1:-1])
