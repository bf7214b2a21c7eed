"""A position in the tokens, and syntax errors."""

from collections.abc import Callable
from typing import Final, NoReturn, TypeVar

from lipari.core.codes import Code
from lipari.core.diagnostics import Note
from lipari.core.limits import Limits
from lipari.core.source import Source, Span, quick_span
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.tokens import UNCLOSED_COMMENT, UNCLOSED_STRING, Token, tokenize
from lipari.notations.size import CHAIN_TOO_LONG, LONGEST_CHAIN, too_deep

Item = TypeVar("Item")

_RESERVED: Final = """
    ASSUME ASSUMPTION AXIOM CASE CHOOSE CONSTANT CONSTANTS COROLLARY DOMAIN ELSE ENABLED EXCEPT
    EXTENDS IF IN INSTANCE LAMBDA LEMMA LET LOCAL MODULE OTHER PROPOSITION RECURSIVE SUBSET THEN
    THEOREM UNCHANGED UNION VARIABLE VARIABLES WITH"""
_FAULTS: Final[dict[str, Code]] = {
    UNCLOSED_COMMENT: "unclosed-comment",
    UNCLOSED_STRING: "unclosed-string",
}
_CLOSING: Final = {"(": ")", "[": "]"}


class Cursor:
    reserved = frozenset(_RESERVED.split())
    whole = "file"
    """What it is that ends with the last token."""

    def __init__(self, source: Source, start: int, limits: Limits) -> None:
        self.file, self.limits = source.name, limits
        self.tokens = tokenize(source.text, start)
        self.index, self.token = 0, self.tokens[0]
        self.depth = 0

    def move_to(self, index: int) -> None:
        self.index = min(index, len(self.tokens) - 1)
        self.token = self.tokens[self.index]

    def advance(self) -> Token:
        passed = self.token
        if passed.kind != "end":
            self.index += 1
            self.token = self.tokens[self.index]
        return passed

    def peek(self, distance: int = 1) -> Token:
        try:
            return self.tokens[self.index + distance]
        except IndexError:
            return self.tokens[-1]

    def take(self, *keys: str) -> bool:
        if self.token.key in keys:
            self.advance()
            return True
        return False

    def expect(self, *keys: str) -> Token:
        if self.token.key not in keys:
            self.expected(" or ".join(f"`{key}`" for key in keys))
        return self.advance()

    def close(self, opener: Token, *words: str) -> None:
        if not all(map(self.take, words)):
            note = Note("It opens here.", self.span_of(opener))
            self.expected(f"`{' '.join(words)}` to close `{opener.key}`", "unclosed-block", note)

    def is_name(self, token: Token) -> bool:
        return token.kind == "name" and token.key not in self.reserved

    def name(self, what: str = "a name") -> syntax.Name:
        if not self.is_name(self.token):
            self.expected(what)
        return syntax.Name(self.span_of(self.token), self.advance().key)

    def commas(self, item: Callable[[], Item]) -> tuple[Item, ...]:
        items = [item()]
        while self.take(","):
            items.append(item())
        return tuple(items)

    def past_brackets(self, distance: int) -> int:
        """The distance of the token after the bracket that opens at `distance`."""
        opener, depth = self.peek(distance).key, 0
        while (token := self.peek(distance)).kind != "end" and token.key != "==":
            depth += (token.key == opener) - (token.key.rstrip("_") == _CLOSING[opener])
            distance += 1
            if depth == 0:
                break
        return distance

    def span_of(self, token: Token) -> Span:
        return quick_span((self.file, token.start, token.end))

    def since(self, first: Token) -> Span:
        end = self.tokens[self.index - 1].end
        return quick_span((self.file, first.start, end if end > first.end else first.end))

    def descend(self) -> None:
        self.depth += 1
        if self.depth > self.limits.nesting:
            raise RefusalError("nested-too-deeply", too_deep(self.limits), self.span_of(self.token))

    def check_chain(self, links: int) -> None:
        if links > LONGEST_CHAIN:
            raise RefusalError("nested-too-deeply", CHAIN_TOO_LONG, self.span_of(self.token))

    def expected(self, what: str, code: Code = "syntax", note: Note | None = None) -> NoReturn:
        token, span = self.token, self.span_of(self.token)
        if token.kind == "fault":
            raise RefusalError(_FAULTS.get(token.key, "unexpected-character"), token.key, span)
        found = {"end": f"the end of the {self.whole}", "string": "a string"}.get(token.kind)
        message = f"Expected {what}, but found {found or f'`{token.key[:40]}`'}."
        raise RefusalError(code, message, span, note)
