"""Cuts AsmetaL into tokens."""

import re
from typing import Final

from lipari.core.source import Source, Span
from lipari.notations.cursor import END, Token, token_fault
from lipari.notations.problems import Problems
from lipari.notations.size import MOST_DIGITS
from lipari.notations.typography import (
    CURLY_STRING,
    NAME,
    NAME_LETTER,
    QUOTED_PATH,
    QUOTES,
    composed,
    plain,
)

KEYWORDS: Final = frozenset(
    """
    asm module asyncr import export signature definitions init default agent invariant over
    CTLSPEC ctlspec LTLSPEC ltlspec JUSTICE justice FAIRNESS fairness COMPASSION compassion
    INVAR invar function static dynamic derived monitored controlled shared out local
    domain anydomain basic abstract enum subsetof true false undef
    if then else endif switch case otherwise endswitch let endlet exists unique with forall in
    skip rule macro turbo main par endpar choose do ifnone extend seq endseq
    iterate enditerate try catch while whilerec
    """.split()  # noqa: SIM905 (as a list it would take a page)
)

_VERBATIM: Final = frozenset({"string", "char", "other"})
_FAULTS: Final = frozenset({"comment", "unclosed", "other"})
_BLANKS: Final = r"\s*+(?>(?:(?://[^\n]*+|/\*.*?\*/)\s*+)*)"
STRING: Final = rf'"(?>(?:[^"\\\n]|\\[^\n])*)"|{CURLY_STRING}'
CHAR: Final = r"'(?>(?:[^'\\\n]|\\[^\n])*)'|[‘’][^’\n]*+’"
_TOKEN: Final = re.compile(
    _BLANKS
    + rf"""(?:
      (?P<sign>:=|->|<=|>=|!=|\.\.|[-+*^=<>()\[\]{{}},:|.;]|/(?!\*))
    | (?P<complex>(?:[0-9]++(?:\.[0-9]++)?[+-]i[0-9]++(?:\.[0-9]++)?|i[0-9]++\.[0-9]++)\b)
    | (?P<name>{NAME})
    | (?P<variable>\${NAME_LETTER}++)
    | (?P<number>[0-9]++(?:\.[0-9]++|n\b)?)
    | (?P<string>{STRING})
    | (?P<char>{CHAR})
    | (?P<comment>/\*.*)
    | (?P<unclosed>[{QUOTES}][^\n]*+)
    | (?P<other>.)
    | (?P<end>\Z)
    )""",
    re.VERBOSE | re.DOTALL,
)
_WORD_AFTER: Final = {
    "import": re.compile(_BLANKS + rf'(?P<path>{QUOTED_PATH}|[^\s(*"]+(?<!/))', re.DOTALL),
    **dict.fromkeys(
        ("asm", "module", "init"), re.compile(_BLANKS + rf"(?P<label>{NAME_LETTER}+)", re.DOTALL)
    ),
}


def tokenize(source: Source, problems: Problems) -> list[Token]:
    text, tokens, position = plain(source.text), [], 0
    while (found := _TOKEN.match(text, position)) and (kind := found.lastgroup or "") != "end":
        start, position = found.span(kind)
        word = (source.text if kind in _VERBATIM else text)[start:position]
        if not word.isascii():
            word = composed(word)
        if kind == "sign" or word in KEYWORDS:
            kind = word
        elif kind in _FAULTS or (len(word) > MOST_DIGITS and kind in ("number", "complex")):
            span = Span(source.name, start, position)
            problems.add(token_fault(kind, word, "AsmetaL", MOST_DIGITS, span))
            if problems.full:
                break
            if kind in ("comment", "other"):
                continue
            kind, word = "undef", "undef"
        tokens.append(Token(kind, word, start, position))
        # A path, or the name of a machine or state, may be spelt like anything.
        if kind in _WORD_AFTER and (after := _WORD_AFTER[kind].match(text, position)):
            start, position = after.span(1)
            tokens.append(Token(after.lastgroup or "", composed(after[1]), start, position))
    end = len(text.rstrip())
    return [*tokens, *[Token(END, "", end, end)] * 4]
