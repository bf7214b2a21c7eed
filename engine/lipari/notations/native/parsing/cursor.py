"""A position in the tokens, the questions that one can ask about it, and syntax errors."""

from collections.abc import Callable
from typing import Final, NoReturn, TypeVar

from lipari.core.codes import Code
from lipari.core.diagnostics import Note
from lipari.core.limits import Limits
from lipari.core.nodes import Binder
from lipari.core.source import Span, quick_span
from lipari.notations.native.dialect import Dialect
from lipari.notations.native.slips import Slip, advice_at, slip_at
from lipari.notations.native.surface import Mentions
from lipari.notations.native.tokens import Token, Tokens
from lipari.notations.problems import Problems, Severity
from lipari.notations.size import CHAIN_TOO_LONG, LONGEST_CHAIN, too_deep

Item = TypeVar("Item")

NO_FENCE: Final = -2
CLOSING: Final = {"(": ")", "[": "]", "{": "}", "<<": ">>"}


class ParseError(Exception):
    """Gives up on a construct. The problem has been reported."""


def bracket_partners(tokens: list[Token]) -> dict[int, int]:
    partners: dict[int, int] = {}
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.key in CLOSING:
            opened.append(index)
        elif opened and token.key == CLOSING[tokens[opened[-1]].key]:
            partners[opened.pop()] = index
    return partners


class Cursor:
    def __init__(self, lexed: Tokens, dialect: Dialect, limits: Limits, problems: Problems) -> None:
        self.file, self.text = lexed.source.name, lexed.source.text
        # A copy, since an arrow in it may be cut in two.
        self.tokens = lexed.tokens.copy()
        self.dialect, self.limits, self.problems = dialect, limits, problems
        self.lipari, self.words, self.reserved = dialect.is_lipari, dialect.words, dialect.reserved
        self.partners = bracket_partners(self.tokens)
        self.index = 0
        self.token = self.tokens[0]
        self.mentions = Mentions()
        self.depth = 0
        # A term does not go on to a line that starts in this column or left of it.
        self.fence = NO_FENCE
        # An error at the token where parsing resumed is an echo of the one before.
        self.resumed_at = -1
        self._failures = 0

    @property
    def troubles(self) -> int:
        """Grows with each problem, also with one that is not reported."""
        return self._failures + self.problems.count

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self.index += 1
            self.token = self.tokens[self.index]
        return token

    def move_to(self, index: int) -> None:
        self.index, self.token = index, self.tokens[index]

    def peek(self, distance: int = 1) -> Token:
        return self.tokens[min(self.index + distance, len(self.tokens) - 1)]

    def take(self, *keys: str) -> bool:
        if self.token.key in keys:
            self.advance()
            return True
        return False

    def at_phrase(self, first: str, second: str) -> bool:
        return self.token.key == first and self.peek().key == second

    def take_phrase(self, first: str, second: str) -> bool:
        if self.at_phrase(first, second):
            self.move_to(self.index + 2)
            return True
        return False

    def expect(self, *keys: str) -> Token:
        if self.token.key not in keys:
            self.expected(" or ".join(f"`{key}`" for key in keys if key.isascii()))
        return self.advance()

    def close(self, opener: Token, *closers: str) -> None:
        if not self.take(*closers):
            self.expected(
                f"`{closers[0]}` to close `{opener.key}`",
                "unclosed-block",
                Note("It opens here.", self.span_of(opener)),
            )

    def is_name(self, token: Token) -> bool:
        return token.kind == "name" and token.key not in self.reserved

    def is_fenced(self, token: Token) -> bool:
        return token.first and token.column <= self.fence

    def at_keyword(self) -> bool:
        """A word in force that is not, at this place, the name of a location being assigned."""
        key = self.token.key
        return key in self.words and (key in self.reserved or not self.at_assignment())

    def take_word(self, word: str) -> bool:
        """Takes an optional word, unless it is the start of the next rule."""
        if self.token.key != word or self.is_fenced(self.token) or self.at_assignment():
            return False
        self.advance()
        return True

    def after_arguments(self, index: int) -> Token:
        """The token after the name at `index` and the lists of arguments on its line."""
        index += 1
        while index in self.partners and self.tokens[index].key == "(":
            if self.tokens[index].first:
                break
            index = self.partners[index] + 1
        return self.tokens[min(index, len(self.tokens) - 1)]

    def at_assignment(self) -> bool:
        return self.is_name(self.token) and self.after_arguments(self.index).key in (":=", "<-")

    def name(self, what: str) -> Token:
        token = self.token
        if not self.is_name(token) or (token.first and self.is_fenced(token)):
            self.expected(what)
        return self.advance()

    def binder(self, *, by_name: bool = False) -> Binder:
        token = self.name("the name of a variable")
        return Binder(self.span_of(token), token.key, by_name)

    def separated(self, item: Callable[[], Item], separator: str = ",") -> tuple[Item, ...]:
        items = [item()]
        while self.take(separator):
            items.append(item())
        return tuple(items)

    def parameters(self, *, by_name: bool = False) -> tuple[Binder, ...]:
        if self.token.key != "(":
            return ()
        opener = self.advance()
        if self.take(")"):
            return ()
        binders = self.separated(lambda: self.binder(by_name=by_name))
        self.close(opener, ")")
        self.check_distinct(binders)
        return binders

    def check_distinct(self, binders: tuple[Binder, ...]) -> None:
        seen: set[str] = set()
        for binder in binders:
            if binder.name in seen and binder.name != "_":
                message = f"`{binder.name}` is introduced twice here."
                severity: Severity = "error" if self.lipari else "warning"
                self.problems.report("duplicate-declaration", message, binder.span, severity)
            seen.add(binder.name)

    def span_of(self, token: Token) -> Span:
        return quick_span((self.file, token.start, token.end))

    def since(self, first: Token) -> Span:
        """From `first` to the last token taken."""
        start, end = first.start, self.tokens[self.index - 1].end
        return quick_span((self.file, start, end if end > start else start))

    def written(self, token: Token) -> str:
        return self.text[token.start : token.end] or token.key

    def descend(self) -> None:
        self.depth += 1
        if self.depth > self.limits.nesting:
            self.fail("nested-too-deeply", too_deep(self.limits))

    def check_chain(self, links: int) -> None:
        if links > LONGEST_CHAIN:
            self.fail("nested-too-deeply", CHAIN_TOO_LONG)

    def nested(self, item: Callable[[], Item]) -> tuple[Item, ...]:
        """Items between commas, each in the scope of those before it."""
        depth, items = self.depth, [item()]
        while self.take(","):
            self.descend()
            items.append(item())
        self.depth = depth
        return tuple(items)

    def fail(
        self, code: Code, message: str, span: Span | None = None, note: Note | None = None
    ) -> NoReturn:
        if self.token.kind != "fault" and self.index != self.resumed_at:
            self.problems.report(code, message, span or self.span_of(self.token), note=note)
        self._failures += 1
        raise ParseError

    def slip(self, expected: str) -> Slip | None:
        return slip_at(self.text, self.tokens, self.index, expected, self.dialect.habits)

    def expected(self, what: str, code: Code = "syntax", note: Note | None = None) -> NoReturn:
        if slip := self.slip(what):
            self.fail("syntax", slip.message, Span(self.file, slip.start, slip.end))
        token, span = self.token, self.span_of(self.token)
        if token.kind == "end" or self.is_fenced(token):
            found = f"the end of the {'file' if token.kind == 'end' else 'line'}"
            span = self.span_of(self.tokens[max(self.index - 1, 0)])
        elif token.kind == "string":
            found = "a string"
        else:
            kind = "the keyword " if token.key in self.reserved else ""
            found = f"{kind}`{self.written(token)[:40]}`"
        missing = "" if self.lipari else self._missing_use()
        advice = missing or advice_at(self.tokens, self.index, what, self.dialect.habits)
        self.fail(code, f"Expected {what}, but found {found}.{advice}", span, note)

    def _missing_use(self) -> str:
        """Without its plug-in a keyword reads as a name, and the error comes a little later."""
        line = self.tokens[max(self.index - 1, 0)].line
        nearby = self.tokens[max(self.index - 12, 0) : self.index + 1]
        hints = (self.dialect.missing_use(token.key) for token in nearby if token.line >= line)
        return next(filter(None, hints), "")
