"""The small pieces that all of AsmetaL is made of: brackets, names and domains."""

from collections.abc import Callable
from typing import Final

from lipari.core.diagnostics import Note
from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.tokens import KEYWORDS, tokenize
from lipari.notations.cursor import Item, Token, TokenCursor
from lipari.notations.problems import Problems

STRUCTURES: Final = ("Prod", "Seq", "Powerset", "Bag", "Map", "Rule")


class Cursor(TokenCursor):
    def __init__(self, source: Source, limits: Limits, problems: Problems) -> None:
        super().__init__(source, tokenize(source, problems), limits, problems)

    def is_pair(self, first: str, second: str) -> bool:
        """`<-`, `<<` and `>>` are two tokens, since `x<-1` and `<<1>, <2>>` are terms."""
        token, after = self.token, self.peek()
        return (token.kind, after.kind, token.end) == (first, second, after.start)

    def close(self, kind: str, opening: Token, advice: str = "") -> None:
        if not self.accept(kind):
            line = self.source.position(opening.start).line
            message = (
                f"The `{opening.text}` of line {line} needs its `{kind}` "
                f"before {self.found()}.{advice}"
            )
            note = Note("it opens here", self.span_of(opening))
            self.fail("unclosed-block", message, note=note)

    def older(self, span: Span, old: str, new: str) -> None:
        message = f"`{old}` is an older spelling, which today's Asmeta refuses. Write `{new}`."
        self.problems.report("older-spelling", message, span, "hint")

    def nested(self, read: Callable[[], Item]) -> Item:
        # The members of a chain of `else if` stand side by side for the reader.
        levels = not (self.token.kind == "if" and self.tokens[self.index - 1].kind == "else")
        self.depth += levels
        if self.depth > self.limits.nesting:
            self.refuse_nesting()
        item = read()
        self.depth -= levels
        return item

    def enclosed(self, read: Callable[[], Item], closing: str = ")") -> tuple[Item, ...]:
        """The cursor is on the opening bracket."""
        opening = self.take()
        items = () if self.token.kind == closing else self.listed(read)
        self.close(closing, opening)
        return items

    def name(self, what: str = "a name", kind: str = "name") -> syntax.Name:
        if self.token.kind != kind:
            is_keyword = kind == "name" and self.token.kind in KEYWORDS
            self.refuse(what, " That word is reserved." if is_keyword else "")
        token = self.take()
        return syntax.Name(self.span_of(token), token.text)

    def variable(self) -> syntax.Name:
        return self.name("a variable such as `$x`", "variable")

    def domain(self) -> syntax.DomainName:
        name = self.name("a domain")
        parts: tuple[syntax.DomainName, ...] = ()
        if name.text in STRUCTURES and self.token.kind == "(":
            parts = self.enclosed(lambda: self.nested(self.domain))
        return syntax.DomainName(self.since(name.span.start), name.text, parts)

    def function_heading(self, kind: str) -> syntax.FunctionHeading:
        name = self.name("the name of a function")
        self.expect(":", f"and the domain of `{name.text}`")
        first = self.domain()
        if self.token.kind in ("*", ","):
            self.fail("syntax", "A function of several arguments has the domain `Prod(A, B)`.")
        if self.accept("->"):
            return syntax.FunctionHeading(name, kind, first, self.domain())
        return syntax.FunctionHeading(name, kind, None, first)
