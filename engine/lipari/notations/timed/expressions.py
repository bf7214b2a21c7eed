"""Parses the expressions and effects of Timed ASM."""

from collections.abc import Callable
from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import Source
from lipari.notations.cursor import END, Item, ParseError, TokenCursor
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax
from lipari.notations.timed.tokens import KEYWORDS, tokenize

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


class ExpressionParser(TokenCursor):
    def __init__(self, source: Source, limits: Limits, problems: Problems) -> None:
        super().__init__(source, tokenize(source, problems), limits, problems)

    def name(self, what: str) -> syntax.Name:
        if self.token.kind != "name":
            self.refuse(what, " That word is reserved." if self.token.kind in KEYWORDS else "")
        token = self.take()
        return syntax.Name(self.span_of(token), token.text)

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
            self.refuse_nesting()
        whole = self._operations(looser)
        self.depth -= 1
        return whole

    def _operations(self, looser: int, links: int = 0) -> syntax.Expression:
        """Operators are no nesting. `implies` groups to the right, and so hands its count on."""
        first = self.token
        left = self._operand()
        while (tightness := _TIGHTNESS.get(self.token.kind, 0)) > looser:
            self.check_chain(links := links + 1)
            sign = self.take().kind
            right = self._operations(0, links) if sign == "implies" else self._operations(tightness)
            left = syntax.Operation(self.since(first.start), sign, (left, right))
        return left

    def _operand(self) -> syntax.Expression:
        first = self.token
        if self.accept("not") or self.accept("-"):
            operand = self.expression(_NOT if first.kind == "not" else _NEGATION)
            return syntax.Operation(self.since(first.start), first.kind, (operand,))
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.accept("number"):
            return syntax.Number(self.span_of(first), first.text)
        if self.accept("True") or self.accept("False"):
            return syntax.Name(self.span_of(first), first.text)
        return self._call() if self.peek().kind == "(" else self.name("an expression")

    def _call(self) -> syntax.Call:
        first, name = self.token, self.name("the name of a machine")
        self.take()
        arguments = () if self.token.kind == ")" else self.listed(self.expression)
        self.expect(")", f"to end the call of `{name.text}`")
        return syntax.Call(self.since(first.start), name, arguments)

    def effect(self) -> syntax.Effect:
        first = self.token
        if self.accept("skip"):
            return syntax.Skip(self.span_of(first))
        if first.kind == "name" and self.peek().kind == "(":
            return self._call()
        if first.kind in ("if", "else"):
            advice = " A rule has one guard: write a further rule, or call a sub machine."
            self.refuse("an assignment", advice)
        variable = self.name("an assignment, a call or `skip`")
        self.expect(":=", f"after `{variable.text}`")
        value = self.expression()
        return syntax.Assignment(self.since(first.start), variable, value)
