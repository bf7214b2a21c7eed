"""Cuts Timed ASM into tokens."""

import re
from typing import Final, NamedTuple

from lipari.core.source import Source, Span
from lipari.notations.problems import Problems
from lipari.notations.typography import NAME, composed, plain

HEADINGS: Final = (
    *("ENVIRONMENT", "USER-DEFINED TYPES", "RESOURCES", "VARIABLES", "INVARIANTS"),
    *("MAIN MACHINE", "SUB MACHINE", "FUNCTION MACHINE", "RULES"),
    *("MONITORED VARIABLES", "CONTROLLED VARIABLES", "INPUT VARIABLES", "OUTPUT VARIABLE"),
)
KEYWORDS: Final = frozenset(
    ("if", "then", "else", "skip", "const", "and", "or", "not", "implies", "True", "False")
)
END: Final = "end of the text"

_MOST_DIGITS: Final = 60
_HEADING: Final = "|".join(each.replace(" ", r"[ \t]++") for each in HEADINGS)
_TOKEN: Final = re.compile(
    rf"""(?>(?:\s++|//[^\n]*+|/\*.*?\*/)*)(?:
      (?P<heading>(?:{_HEADING})[ \t]*+:(?!=))
    | (?P<name>{NAME})
    | (?P<number>[0-9]++(?:\.[0-9]++)?)
    | (?P<comment>/\*.*)
    | (?P<sign>:=|<=|>=|!=|[-+*/%=<>()\[\]{{}},:;])
    | (?P<other>.)
    | (?P<end>\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_TITLE: Final = re.compile(r"[ \t]*+((?>(?:(?!//|/\*)[^{\n])*))")


class Token(NamedTuple):
    kind: str
    """For a heading its words, and for a keyword or a sign its own text."""
    text: str
    start: int
    end: int


def tokenize(source: Source, problems: Problems) -> list[Token]:
    """The free text after the colon of a rule's label is one token, of the kind `title`."""
    text, tokens, position, section = plain(source.text), [], 0, ""
    while (found := _TOKEN.match(text, position)) and found.lastgroup != "end":
        kind = found.lastgroup or ""
        start, position = found.span(kind)
        word = source.text[start] if kind == "other" else composed(found[kind])
        if kind in ("comment", "other") or (kind == "number" and len(word) > _MOST_DIGITS):
            _refuse(kind, word, Span(source.name, start, position), problems)
            if problems.full:
                break
            if kind != "number":
                continue
            word = "1"
        elif kind == "heading":
            kind = section = " ".join(word[:-1].split())
        elif kind == "sign" or (kind == "name" and word in KEYWORDS):
            kind = word
        tokens.append(Token(kind, word, start, position))
        if kind == ":" and section == "RULES" and (title := _TITLE.match(text, position)):
            words, start, position = title[1].rstrip(), title.start(1), title.end()
            if words:
                stop = start + len(words)
                tokens.append(Token("title", composed(source.text[start:stop]), start, stop))
    end = len(text.rstrip())
    return [*tokens, *[Token(END, "", end, end)] * 3]


def _refuse(kind: str, word: str, span: Span, problems: Problems) -> None:
    if kind == "comment":
        opening = span._replace(end=span.start + 2)
        problems.report("unclosed-comment", "This comment has no `*/`.", opening)
    elif kind == "other":
        shown = f"`{word}`" if word.isprintable() else f"U+{ord(word):04X}"
        problems.report("unexpected-character", f"{shown} has no meaning in Timed ASM.", span)
    else:
        message = f"This number has more than {_MOST_DIGITS} digits."
        problems.report("number-too-long", message, span)
