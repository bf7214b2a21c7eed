"""Parses the expressions and effects of Timed ASM."""

from collections.abc import Callable
from typing import Final, NoReturn, TypeVar

from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax
from lipari.notations.timed.tokens import END, KEYWORDS, Token, tokenize

Item = TypeVar("Item")

_NOT: Final = 4
_NEGATION: Final = 8
_TIGHTNESS: Final = {
    "implies": 1,
    "or": 2,
    "and": 3,
    **dict.fromkeys(("=", "!=", "<", "<=", ">", ">="), 5),
    **dict.fromkeys(("+", "-"), 6),
    **dict.fromkeys(("*", "/", "%"), 7),
}


class ParseError(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        self.diagnostic = diagnostic


class ExpressionParser:
    def __init__(self, source: Source, limits: Limits, problems: Problems) -> None:
        self.source, self.limits, self.problems = source, limits, problems
        self.tokens = tokenize(source, problems)
        self.index = self.depth = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    @property
    def following(self) -> str:
        return self.tokens[self.index + 1].kind

    def take(self) -> Token:
        token = self.token
        self.index += token.kind != END
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.take())

    def expect(self, kind: str, purpose: str = "") -> None:
        if not self.accept(kind):
            self.refuse(f"`{kind}` {purpose}".strip())

    def refuse(self, expected: str, advice: str = "") -> NoReturn:
        found = f"the {END}" if self.token.kind == END else f"`{self.token.text[:40]}`"
        self.fail("syntax", f"Expected {expected}, but found {found}.{advice}")

    def fail(self, code: Code, message: str) -> NoReturn:
        raise ParseError(Diagnostic(code, message, self.span_of(self.token)))

    def span_of(self, token: Token) -> Span:
        return Span(self.source.name, token.start, token.end)

    def since(self, first: Token) -> Span:
        return Span(self.source.name, first.start, self.tokens[self.index - 1].end)

    def name(self, what: str) -> syntax.Name:
        if self.token.kind != "name":
            self.refuse(what, " That word is reserved." if self.token.kind in KEYWORDS else "")
        token = self.take()
        return syntax.Name(self.span_of(token), token.text)

    def listed(self, read: Callable[[], Item]) -> tuple[Item, ...]:
        items = [read()]
        while self.accept(","):
            items.append(read())
        return tuple(items)

    def alone(self, read: Callable[[], Item]) -> Item | None:
        """The whole text as one item, or None if it has an error."""
        try:
            item = read()
            self.accept(";")
            if self.token.kind != END:
                self.refuse(f"the {END}")
        except ParseError as error:
            self.problems.add(error.diagnostic)
            return None
        return item

    def expression(self, looser: int = 0) -> syntax.Expression:
        """One whose operators all bind more tightly than `looser`."""
        self.depth += 1
        if self.depth > self.limits.nesting:
            limit = self.limits.describe("nesting")
            self.fail("nested-too-deeply", f"This is nested too deeply: {limit}.")
        first = self.token
        left = self._operand()
        while (tightness := _TIGHTNESS.get(self.token.kind, 0)) > looser:
            sign = self.take().kind
            right = self.expression(tightness - (sign == "implies"))
            left = syntax.Operation(self.since(first), sign, (left, right))
        self.depth -= 1
        return left

    def _operand(self) -> syntax.Expression:
        first = self.token
        if self.accept("not") or self.accept("-"):
            operand = self.expression(_NOT if first.kind == "not" else _NEGATION)
            return syntax.Operation(self.since(first), first.kind, (operand,))
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.accept("number"):
            return syntax.Number(self.span_of(first), first.text)
        if self.accept("True") or self.accept("False"):
            return syntax.Name(self.span_of(first), first.text)
        return self._call() if self.following == "(" else self.name("an expression")

    def _call(self) -> syntax.Call:
        first, name = self.token, self.name("the name of a machine")
        self.take()
        arguments = () if self.token.kind == ")" else self.listed(self.expression)
        self.expect(")", f"to end the call of `{name.text}`")
        return syntax.Call(self.since(first), name, arguments)

    def effect(self) -> syntax.Effect:
        first = self.token
        if self.accept("skip"):
            return syntax.Skip(self.span_of(first))
        if first.kind == "name" and self.following == "(":
            return self._call()
        if first.kind in ("if", "else"):
            advice = " A rule has one guard: write a further rule, or call a sub machine."
            self.refuse("an assignment", advice)
        variable = self.name("an assignment, a call or `skip`")
        self.expect(":=", f"after `{variable.text}`")
        value = self.expression()
        return syntax.Assignment(self.since(first), variable, value)
