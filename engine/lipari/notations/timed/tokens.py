"""Cuts Timed ASM into tokens."""

import re
from typing import Final

from lipari.core.source import Source, Span
from lipari.notations.cursor import END, Token, token_fault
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


def tokenize(source: Source, problems: Problems) -> list[Token]:
    """The free text after the colon of a rule's label is one token, of the kind `title`."""
    text, tokens, position, section = plain(source.text), [], 0, ""
    while (found := _TOKEN.match(text, position)) and found.lastgroup != "end":
        kind = found.lastgroup or ""
        start, position = found.span(kind)
        word = source.text[start] if kind == "other" else composed(found[kind])
        if kind in ("comment", "other") or (kind == "number" and len(word) > _MOST_DIGITS):
            span = Span(source.name, start, position)
            problems.add(token_fault(kind, word, "Timed ASM", _MOST_DIGITS, span))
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
