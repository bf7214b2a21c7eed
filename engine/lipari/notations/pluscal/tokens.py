"""The tokens of TLA+, which PlusCal and configurations share."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Final, Literal, get_args

from lipari.notations.pluscal.operators import SIGNS, SYNONYMS
from lipari.notations.typography import CURLY_STRING, NAME, QUOTES, UNSEEN, composed, plain, width

Kind = Literal["name", "number", "string", "sign", "step", "fault", "end"]


@dataclass(slots=True, eq=False)
class Token:
    kind: Kind
    key: str
    """A sign in its usual spelling. For a fault, which counts only if it is reached, a message."""
    start: int
    end: int
    column: int
    first: bool
    """Nothing but comments comes before it on its line."""


TAB_STOP: Final = 8
_KINDS: Final[dict[str, Kind]] = {kind: kind for kind in get_args(Kind)}
STRING: Final = rf'"(?>(?:[^"\\\n]|\\.)*)"|{CURLY_STRING}'


def _any_sign() -> str:
    """Grouped by their first letter, so that the matcher need not try each of them."""
    endings = defaultdict(list)
    for sign in sorted(SIGNS, key=lambda each: (-len(each), each)):
        endings[sign[0]].append(re.escape(sign[1:]))
    return "|".join(f"{re.escape(first)}(?:{'|'.join(rest)})" for first, rest in endings.items())


_TOKEN: Final = re.compile(
    r"\s*+(?>(?:\\\*[^\n]*+\s*+)*)"
    rf"(?:(?P<name>(?![WS]F_)[0-9_]{{0,200}}+{NAME})"
    r"|(?P<comment>\(\*)|(?P<end>\*+\))"
    r"|(?P<line>-{4,}|={4,})"
    r"|(?P<step><(?<![\w<)\]]<)(?:\d+|[*+])>(?!>)\w*\.*)"
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?|\\[bB][01]+\b|\\[oO][0-7]+\b|\\[hH][0-9a-fA-F]+\b)"
    rf"|(?P<string>{STRING})"
    f"|(?P<sign>{_any_sign()})"
    rf"|(?P<fault>[{QUOTES}].*|.))"
)
_COMMENT_MARK: Final = re.compile(r"\(\*|\*\)")
_MODULE_MARKS: Final = {"MODULE": 1, "====": -1}
_ESCAPES: Final = {"n": "\n", "t": "\t", "r": "\r", "f": "\f"}
UNCLOSED_COMMENT: Final = "This comment is never closed."
UNCLOSED_STRING: Final = "This string is not closed on its line."


def tokenize(written: str, start: int = 0) -> list[Token]:
    """Up to the end of the text, of the module, or of the comment that `start` lies in."""
    text = plain(written)
    tokens: list[Token] = []
    known: dict[str, tuple[Kind, str]] = {}
    position, modules, match = start, 0, _TOKEN.match
    # The offset up to which columns have been counted, the column there, and where its line ends.
    counted, column, line_end = 0, 0, -1
    is_even = written.isascii() and "\t" not in text and UNSEEN not in text
    while found := match(text, position):
        begin, position = found.span(found.lastindex or 0)
        word, end = written[begin:position], position
        if meaning := known.get(word):
            kind, key = meaning
        elif (group := found.lastgroup or "") == "end":
            break
        elif group != "comment":
            kind, key = _meaning(group, text[begin:position], word)
            if key is UNCLOSED_STRING:
                end = begin + 1
            elif key in _MODULE_MARKS:
                modules += _MODULE_MARKS[key]
                position = len(text) if key == "====" and modules <= 0 else position
            else:
                known[word] = kind, key
        elif (position := _comment_end(text, position)) >= 0:
            continue
        else:
            kind, key, position = "fault", UNCLOSED_COMMENT, len(text)
        if is_first := begin > line_end:
            counted, column = text.rfind("\n", 0, begin) + 1, 0
            line_end = found_at if (found_at := text.find("\n", begin)) >= 0 else len(text)
        column = column + begin - counted if is_even else _column_after(text[counted:begin], column)
        counted = begin
        tokens.append(Token(kind, key, begin, end, column, is_first))
    end = tokens[-1].end if tokens else start
    return [*tokens, Token("end", "", end, end, -1, True)]


def _meaning(group: str, seen: str, written: str) -> tuple[Kind, str]:
    """`seen` is the plain form of what is `written`."""
    if group == "line":
        return "sign", seen[:4]
    key = seen if group in ("sign", "number", "step") else composed(written)
    if group == "fault":
        return "fault", UNCLOSED_STRING if key[0] in QUOTES else f"TLA+ has no character {key!r}."
    if key in SYNONYMS:
        return "name" if SYNONYMS[key].isalpha() else _KINDS[group], SYNONYMS[key]
    return _KINDS[group], key


def _comment_end(text: str, position: int) -> int:
    """The offset after the comment that is open at `position`, or -1."""
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, position):
        depth += 1 if mark.group() == "(*" else -1
        if depth == 0:
            return mark.end()
    return -1


def _column_after(piece: str, column: int) -> int:
    if piece.isascii() and piece.isprintable():
        return column + len(piece)
    *tabbed, rest = piece.split("\t")
    for part in tabbed:
        column = (column + width(part)) // TAB_STOP * TAB_STOP + TAB_STOP
    return column + width(rest)


def string_value(written: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), written[1:-1])
