"""Splits a text into tokens, each with its place in the layout."""

import re
from dataclasses import dataclass
from typing import Final, Literal, TypeAlias
from unicodedata import name as character_name

from lipari.core.source import Source, Span
from lipari.notations.problems import Problems
from lipari.notations.typography import CURLY_STRING, NAME, QUOTES, UNSEEN, composed, plain

Kind: TypeAlias = Literal["name", "sign", "number", "string", "fault", "end"]

TAB_WIDTH: Final = 8


@dataclass(slots=True, eq=False)
class Token:
    kind: Kind
    key: str
    """A name in its composed form, or a sign in its usual spelling. Empty for other kinds."""
    start: int
    end: int
    first: bool
    """No token is before it on its line."""
    column: int
    indent: int
    """The column of the first token on its line."""
    line: int


@dataclass(frozen=True, slots=True)
class Tokens:
    source: Source
    tokens: list[Token]
    """The last is the `end`, which starts a line to the left of all others."""
    comments: list[Span]


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SPELLINGS: Final = {
    "≠": "!=",
    "=\u0338": "!=",
    "∈\u0338": "∉",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "←": "<-",
    "⟵": "<-",
    "→": "->",
    "⟶": "->",
    "↦": "->",
    "⟹": "⇒",
    "≔": ":=",
    "×": "*",
    "·": "*",
    "…": "..",
}


def _pattern(string_stops: str) -> str:
    respelt = "".join(sign for sign in _SPELLINGS if len(sign) == 1)
    return (
        rf"[^\S\n]*+(?:(?P<name>{NAME})"
        r"|(?P<newline>\n)"
        r"|(?P<comment>//[^\n]*+|/\*(?s:.*?)\*/)"
        r"|(?P<open_comment>/\*(?s:.*))"
        r"|(?P<sign>:=|<-|->|<=|>=|!=|<<|>>|\.\.|[=∈]\u0338|"
        rf"[-+*/%^=<>()\[\]{{}},:|@.\\∈∉⊆∪∩∧∨¬⇒∀∃∅∞≡{respelt}])"
        r"|(?P<number>[0-9]++(?>(?:\.[0-9]++)?)(?>(?:[eE][-+]?[0-9]++)?))"
        rf'|(?P<string>"(?>(?:[^"\\{string_stops}]|\\.)*)"'
        rf"|{CURLY_STRING}|‘[^’\n]*+’)"
        rf"|(?P<open_string>[{QUOTES}‘][^\n]*+)"
        r"|(?P<fault>.)|\Z)"
    )


def tokenize(source: Source, problems: Problems, *, long_strings: bool) -> Tokens:
    """With `long_strings` a string may run over several lines, as in CoreASM."""
    text = plain(source.text)
    is_uneven = "\t" in text or UNSEEN in text
    tokens: list[Token] = []
    comments: list[Span] = []
    # `origin` is the offset that column 0 would have if every letter so far were one column wide.
    line = origin = 0
    indent: int | None = None
    first = True
    for match in re.finditer(_pattern("" if long_strings else r"\n"), text):
        group = match.lastgroup
        if group is None:
            break
        start, end = match.span(group)
        if group == "newline":
            line, origin, indent, first = line + 1, end, None, True
            continue
        if is_uneven:
            origin -= _stretch(text[match.start() : start], match.start() - origin)
        if indent is None:
            indent = start - origin
        column = indent if first else start - origin
        written = match[group]
        if group == "name":
            key = written if written.isascii() else composed(written)
            origin += len(written) - len(key)
            tokens.append(Token("name", key, start, end, first, column, indent, line))
        elif group == "sign":
            key = _SPELLINGS.get(written, written)
            tokens.append(Token("sign", key, start, end, first, column, indent, line))
        elif group == "comment":
            comments.append(Span(source.name, start, end))
            if "\n" in written:
                line, origin = line + 1, start + written.rindex("\n") + 1
                indent, first = None, True
            continue
        else:
            kind = _literal_kind(group, source, Span(source.name, start, end), problems)
            tokens.append(Token(kind, "", start, end, first, column, indent, line))
            if not written.isascii():
                origin += len(written) - len(composed(written))
            if problems.full:
                break
        first = False
    tokens.append(Token("end", "", len(text), len(text), True, -1, -1, line + 1))
    return Tokens(source, tokens, comments)


def _stretch(blank: str, column: int) -> int:
    """How many columns wider than its length `blank` is, when it starts in `column`."""
    padded = " " * (column % TAB_WIDTH) + blank
    return len(padded.replace(UNSEEN, "").expandtabs(TAB_WIDTH)) - len(padded)


def _literal_kind(group: str, source: Source, span: Span, problems: Problems) -> Kind:
    if group == "number":
        return "number"
    if group == "string":
        return "string"
    if group == "open_string":
        problems.report("unclosed-string", "This string has no closing quote.", span)
    elif group == "open_comment":
        opening = span._replace(end=span.start + 2)
        problems.report("unclosed-comment", "This comment has no closing `*/`.", opening)
    else:
        problems.report("unexpected-character", _about_character(source.text[span.start]), span)
    return "fault"


_ADVICE: Final = {
    ";": " Rules need no separator.",
    "#": " A comment starts with `//`.",
    "'": " A string is written in double quotes.",
    "!": " Negation is `not`.",
    "&": " Conjunction is `and`.",
}


def _about_character(character: str) -> str:
    shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
    if not character.isascii():
        shown += f" ({character_name(character, 'unnamed').lower()})"
    return f"The character {shown} has no meaning here.{_ADVICE.get(character, '')}"


_ESCAPES: Final = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "“": "“", "”": "”"}


def string_value(written: str, *, keeps_backslash: bool) -> str:
    """With `keeps_backslash` an unknown escape stays as it is, which suits regular expressions."""
    inside = composed(written[1:-1])
    if "\\" not in inside:
        return inside
    unknown = 0 if keeps_backslash else 1
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[unknown]), inside)


def with_tab_blocks(lexed: Tokens) -> Tokens:
    """CoreASM's TabBlocks: from the first rule on, each deeper tab is a `par`, written or not."""
    text = lexed.source.text
    tokens: list[Token] = []
    depth, in_rules = 0, False
    for token in lexed.tokens:
        in_rules = in_rules or (token.key == "rule" and token.column == 0)
        if in_rules and token.first:
            margin = text[text.rfind("\n", 0, token.start) + 1 : token.start]
            tabs = 0 if token.kind == "end" else len(margin) - len(margin.lstrip("\t"))
            for _ in range(abs(tabs - depth)):
                word, at = ("par", token.start) if tabs > depth else ("endpar", tokens[-1].end)
                tokens.append(Token("name", word, at, at, True, 0, 0, token.line))
            depth = tabs
        tokens.append(token)
    return Tokens(lexed.source, tokens, lexed.comments)
