"""All that the language service needs to know of a notation, apart from its tree."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final

from lipari.language.answers import Kind, Signature, Suggestion
from lipari.language.text import WORD, Piece

CALLED: Final[tuple[Kind, ...]] = ("rule", "agent", "macro")
TYPES: Final[tuple[Kind, ...]] = ("data", "domain", "enum", "type", "universe")
STORED: Final[tuple[Kind, ...]] = ("function", "input", "location", "universe", "resource")


@dataclass(frozen=True)
class Paths:
    """How one file names another."""

    lead: str
    """A pattern for the end of a line as it is written, with the groups `quote` and `typed`."""
    extensions: tuple[str, ...]
    built_in: tuple[str, ...] = ()
    has_extension: bool = True
    has_folders: bool = True


@dataclass(frozen=True)
class Vocabulary:
    """Its patterns are tried on code in which comments and strings are blanked out."""

    scan: Callable[[str], Iterator[Piece]]
    keywords: Mapping[str, str]
    """Each with what it does. One with no explanation is not offered."""
    snippets: tuple[Suggestion, ...] = ()
    library: Mapping[str, tuple[Signature, ...]] = field(default_factory=dict)
    types: tuple[str, ...] = ()
    declarations: tuple[tuple[str, Kind], ...] = ()
    """For text that does not parse: patterns whose first group is a name that is declared."""
    expectations: tuple[tuple[str, tuple[Kind, ...]], ...] = ()
    """Patterns for the end of a line, each with all that can follow it."""
    choices: tuple[tuple[str, Callable[[str], Iterable[Suggestion]]], ...] = ()
    """The same, where no name of the model can follow. Each function is given the file's code."""
    link: str | None = None
    """A pattern for a line as it is written, whose first group names another file."""
    suffix: str = ""
    """What such a name leaves out."""
    paths: Paths | None = None
    not_names: str | None = None
    """A pattern whose first group that matches is a word that only looks like a name."""
    needs_declarations: bool = True
    signs: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def sign_pattern(self) -> re.Pattern[str]:
        """A backslash with the letters after it is one sign, and so is a row of dots or dashes."""
        known = (re.escape(sign) for sign in sorted(self.signs, key=len, reverse=True))
        return re.compile("|".join((r"\\[a-z]++|\.{3,}|-{3,}|={3,}", *known)))


def scanner(string: str, *, path_after: str = r"(?!)") -> Callable[[str], Iterator[Piece]]:
    """For the notations with comments as in C. A path without quotes counts as a string."""
    pattern = re.compile(
        r"(?P<comment>//[^\n]*+|/\*(?s:.*?)(?:\*/|\Z))"
        rf"|(?P<lead>{path_after})[ \t]++(?P<path>[^\s(;\"“]++)"
        rf"|(?P<word>{WORD}|\$\w*+)|(?P<string>{string})|\d\w*+"
    )

    def scan(text: str) -> Iterator[Piece]:
        for found in pattern.finditer(text):
            match found.lastgroup:
                case "word":
                    yield "word", *found.span()
                case "comment":
                    yield "comment", *found.span()
                case "string":
                    yield "string", *found.span()
                case "path":
                    yield "word", *found.span("lead")
                    yield "string", *found.span("path")

    return scan


def explained(table: str) -> dict[str, str]:
    """Reads lines of `word word: what they do`. An indented line goes on with the one above."""
    rows = (row.partition(": ") for row in re.split(r"\n(?=\S)", table.strip()))
    return {word: " ".join(doc.split()) for words, _, doc in rows for word in words.split()}


def snippets(templates: Mapping[str, str]) -> tuple[Suggestion, ...]:
    """By label. `<text>` in a template is a field."""

    def numbered(template: str) -> str:
        names = list(dict.fromkeys(fields.findall(template)))
        return fields.sub(lambda each: f"${{{names.index(each[1]) + 1}:{each[1]}}}", template)

    fields = re.compile(r"<([\w$][^<>\n]*)>")
    return tuple(
        Suggestion(label, "snippet", " ".join(fields.sub(r"\1", text).split()), "", numbered(text))
        for label, text in templates.items()
    )
