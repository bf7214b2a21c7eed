"""`match` and its patterns."""

from lipari.core import modular
from lipari.core.modular import Equals, ListPattern, MatchArm, Pattern
from lipari.core.nodes import Rule
from lipari.notations.native.parsing.services import Services
from lipari.notations.native.parsing.statements import RuleForms
from lipari.notations.native.surface import NamePattern
from lipari.notations.native.tokens import Token


class Patterns(Services):
    def forms(self) -> RuleForms:
        return super().forms() | {"match": self._match}

    def _match(self, first: Token) -> Rule:
        subject = self.term()
        self.expect("with")
        brace = self.advance() if self.token.key == "{" else None
        if self.token.key != "|":
            self.expected("`|` and a pattern")
        arms = self.items(brace or first, self._arm, lambda: self.token.key == "|")
        if brace is not None:
            self.close(brace, "}")
        else:
            self.finish(first, "endmatch")
        return modular.Match(self.since(first), subject, tuple(arms))

    def _arm(self) -> MatchArm:
        first, fence = self.expect("|"), self.fence
        if self.lipari:
            self.fence = first.indent
        pattern = self._with_tail() if self._uses_arrow() else self._pattern()
        guard = self.term() if self.take("when") else None
        self.expect("->", ":")
        body = self.body(first)
        self.fence = fence
        return MatchArm(self.since(first), pattern, guard, body)

    def _uses_arrow(self) -> bool:
        """Do patterns joined by `:` lead up to `->` or `when`? If not, `:` ends the pattern."""
        index, last = self.index, len(self.tokens) - 1
        while True:
            if self.tokens[index].key == "-":
                index += 1
            index = min(self.partners.get(index, index) + 1, last)
            if self.tokens[index].key != ":":
                return self.tokens[index].key in ("->", "when")
            index += 1

    def _with_tail(self) -> Pattern:
        first = self.token
        *heads, tail = self.separated(self._pattern, ":")
        return ListPattern(self.since(first), tuple(heads), tail) if heads else tail

    def _pattern(self) -> Pattern:
        self.descend()
        pattern = self._single_pattern(self.token)
        self.depth -= 1
        return pattern

    def _single_pattern(self, first: Token) -> Pattern:
        if first.kind == "string":
            return modular.Regex(self.span_of(first), self.string(self.advance()), ())
        if self.take("_"):
            return modular.Wildcard(self.span_of(first))
        if self.is_name(first):
            return NamePattern(self.span_of(first), self.name("a pattern").key)
        if first.key == "[":
            items = self.enclosed(
                lambda _: () if self.token.key == "]" else self.separated(self._with_tail)
            )
            return ListPattern(self.since(first), items)
        if first.key == "{" and self._holds_one_pattern():
            member = self.enclosed(lambda _: self._with_tail())
            return modular.Singleton(self.since(first), member)
        literals = ("(", "{", "<<", "∅", "∞", "-", "@", "true", "false", "undef", "self")
        if first.kind != "number" and first.key not in literals:
            self.expected("a pattern")
        value = self.operand()
        return Equals(self.since(first), value)

    def _holds_one_pattern(self) -> bool:
        """At `{`: anything else in braces is a value to compare with."""
        index, end = self.index + 1, self.partners.get(self.index, self.index)
        if index >= end:
            return False
        while index < end:
            if self.tokens[index].key in (",", "->", "|"):
                return False
            index = self.partners.get(index, index) + 1
        return True
