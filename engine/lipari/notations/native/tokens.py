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
    """How many line ends are before it, apart from those in strings."""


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


_SIGN: Final = (
    r":=|<-|->|<=|>=|!=|<<|>>|\.\.|[=∈]\u0338|[-+*/%^=<>()\[\]{},:|@.\\∈∉⊆∪∩∧∨¬⇒∀∃∅∞≡"
    + "".join(sign for sign in _SPELLINGS if len(sign) == 1)
    + "]"
)

# C's `for (…; …; …)` is one fault, not one for each of its parts.
_COUNTING_LOOP: Final = r"for *+\([\w :=+*,-]{0,80};[^;\n]{0,80};(?:[^()\n]|\(\w*\)){0,80}\)"


def forms(*, long_strings: bool) -> dict[str, str]:
    """The pattern of each kind of piece. The first that fits counts."""
    stops = "" if long_strings else r"\n"
    return {
        "counting_loop": _COUNTING_LOOP,
        "name": NAME,
        "newline": r"\n",
        "comment": r"//[^\n]*+|/\*(?s:.*?)\*/",
        "open_comment": r"/\*(?s:.*)",
        "sign": _SIGN,
        "number": r"[0-9]++(?>(?:\.[0-9]++)?)(?>(?:[eE][-+]?[0-9]++)?)",
        "string": rf'"(?>(?:[^"\\{stops}]|\\.)*)"|{CURLY_STRING}|‘[^’\n]*+’',
        "open_string": rf"[{QUOTES}‘][^\n]*+",
        "fault": r"&&|'[^'\n]*+'|.",
    }


def tokenize(source: Source, problems: Problems, *, long_strings: bool) -> Tokens:
    """With `long_strings` a string may run over several lines, as in CoreASM."""
    text, patterns = plain(source.text), forms(long_strings=long_strings)
    # Cutting needs no match objects, which cost as much again. Few words need telling apart.
    pieces = re.findall(rf"([^\S\n]*+)({'|'.join(patterns.values())}|\Z)", text)
    named = re.compile("|".join(f"(?P<{group}>{form})" for group, form in patterns.items()))
    known: dict[str, tuple[Kind, str]] = {}
    is_uneven = "\t" in text or UNSEEN in text
    tokens: list[Token] = []
    comments: list[Span] = []
    # `origin` is the offset that column 0 would have if every letter so far were one column wide.
    line = origin = end = 0
    indent: int | None = None
    first = True
    for blank, written in pieces:
        if is_uneven and blank:
            origin -= _stretch(blank, end - origin)
        start = end + len(blank)
        end = start + len(written)
        if written == "\n":
            line, origin, indent, first = line + 1, end, None, True
            continue
        if indent is None:
            indent = start - origin
        column = indent if first else start - origin
        if written in known:
            kind, key = known[written]
        elif (group := (found := named.match(written)) and found.lastgroup) is None:
            break
        elif group == "comment":
            comments.append(Span(source.name, start, end))
            if "\n" in written:
                line, origin = line + written.count("\n"), start + written.rindex("\n") + 1
                indent, first = None, True
            continue
        else:
            kind, key = _meaning(group, written)
            narrower = 0 if kind == "sign" else len(written) - len(composed(written))
            origin += narrower
            if kind == "fault":
                _report(group, source, Span(source.name, start, end), problems)
                if problems.full:
                    tokens.append(Token(kind, key, start, end, first, column, indent, line))
                    break
            elif not narrower:
                known[written] = kind, key
        tokens.append(Token(kind, key, start, end, first, column, indent, line))
        first = False
    tokens.append(Token("end", "", len(text), len(text), True, -1, -1, line + 1))
    return Tokens(source, tokens, comments)


def _stretch(blank: str, column: int) -> int:
    """How many columns wider than its length `blank` is, when it starts in `column`."""
    padded = " " * (column % TAB_WIDTH) + blank
    return len(padded.replace(UNSEEN, "").expandtabs(TAB_WIDTH)) - len(padded)


def _meaning(group: str, written: str) -> tuple[Kind, str]:
    match group:
        case "name":
            return group, composed(written)
        case "sign":
            return group, _SPELLINGS.get(written, written)
        case "number" | "string":
            return group, ""
    return "fault", ""


def _report(group: str, source: Source, span: Span, problems: Problems) -> None:
    if group == "open_string":
        problems.report("unclosed-string", "This string has no closing quote.", span)
    elif group == "open_comment":
        opening = span._replace(end=span.start + 2)
        problems.report("unclosed-comment", "This comment has no closing `*/`.", opening)
    elif group == "counting_loop":
        message = (
            "There is no `for (…; …; …)`. Write `forall i in [0 .. 9] do` to run all at once, "
            "`foreach` for one after another, or `while`."
        )
        problems.report("syntax", message, span)
    else:
        problems.report("unexpected-character", _about_character(source.text[span.start]), span)


_ADVICE: Final = {
    ";": " Rules need no separator.",
    "#": " A comment starts with `//`, and “not equal” is `!=`.",
    "'": " A string is written in double quotes.",
    "!": " Negation is `not`.",
    "~": " Negation is `not`.",
    "?": " A conditional term is `if c then a else b`.",
    "$": " A variable is a plain name.",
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
