"""What the parsers of AsmetaL and Timed ASM share: tokens, a position in them, and their errors.

The other notations have cursors of their own, since columns matter in them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, NoReturn, TypeVar

from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.limits import Limits
from lipari.core.source import Source, Span, quick_span
from lipari.notations.problems import Problems
from lipari.notations.size import CHAIN_TOO_LONG, LONGEST_CHAIN, too_deep

Item = TypeVar("Item")

END: Final = "end of the text"


@dataclass(slots=True, eq=False)
class Token:
    kind: str
    """For a keyword or a sign its own text, and for a heading its words."""
    text: str
    start: int
    end: int


def token_fault(kind: str, word: str, notation: str, most_digits: int, span: Span) -> Diagnostic:
    """Why what a tokenizer has found is no token. Any other `kind` is a number's."""
    if kind == "comment":
        opening = span._replace(end=span.start + 2)
        return Diagnostic("unclosed-comment", "This comment has no `*/`.", opening)
    if kind == "unclosed":
        return Diagnostic("unclosed-string", "This string does not end on its line.", span)
    if kind == "other":
        shown = f"`{word}`" if word.isprintable() else f"U+{ord(word):04X}"
        return Diagnostic("unexpected-character", f"{shown} has no meaning in {notation}.", span)
    return Diagnostic("number-too-long", f"This number has more than {most_digits:,} digits.", span)


class ParseError(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        self.diagnostic = diagnostic


class TokenCursor:
    """The tokens close with as many of the kind `END` as the parser looks ahead."""

    def __init__(
        self, source: Source, tokens: list[Token], limits: Limits, problems: Problems
    ) -> None:
        self.source, self.tokens, self.limits, self.problems = source, tokens, limits, problems
        self.index = self.depth = 0
        self.token = tokens[0]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[self.index + ahead]

    def take(self) -> Token:
        token = self.token
        if token.kind != END:
            self.index += 1
            self.token = self.tokens[self.index]
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.take())

    def expect(self, kind: str, purpose: str = "") -> Token:
        if self.token.kind != kind:
            self.refuse(f"`{kind}` {purpose}".strip())
        return self.take()

    def listed(self, read: Callable[[], Item]) -> tuple[Item, ...]:
        items = [read()]
        while self.accept(","):
            items.append(read())
        return tuple(items)

    def span_of(self, token: Token) -> Span:
        return quick_span((self.source.name, token.start, token.end))

    def since(self, start: int) -> Span:
        return quick_span((self.source.name, start, self.tokens[self.index - 1].end))

    def found(self) -> str:
        return f"the {END}" if self.token.kind == END else f"`{self.token.text[:40]}`"

    def refuse(self, expected: str, advice: str = "") -> NoReturn:
        self.fail("syntax", f"Expected {expected}, but found {self.found()}.{advice}")

    def refuse_nesting(self) -> NoReturn:
        self.fail("nested-too-deeply", too_deep(self.limits))

    def check_chain(self, links: int) -> None:
        if links > LONGEST_CHAIN:
            self.fail("nested-too-deeply", CHAIN_TOO_LONG)

    def fail(self, code: Code, message: str, note: Note | None = None) -> NoReturn:
        notes = (note,) if note else ()
        raise ParseError(Diagnostic(code, message, self.span_of(self.token), "error", notes))
