"""A `.cfg` file."""

from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations import recognition
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.parsing.expressions import Expressions
from lipari.notations.pluscal.refusals import RefusalError, reporting
from lipari.notations.pluscal.syntax import Configuration, Definition, Expression, Given, Use
from lipari.notations.problems import Problems
from lipari.values.atoms import Constant

_WITH_PLURALS: Final = ("CONSTANT", "INVARIANT", "CONSTRAINT", "ACTION_CONSTRAINT", "POSTCONDITION")
_OTHERS: Final = "SPECIFICATION INIT NEXT PROPERTY SYMMETRY VIEW ALIAS CHECK_DEADLOCK"
_KEYWORDS: Final = {
    **{word + ending: word for word in _WITH_PLURALS for ending in ("", "S")},
    **{word: word for word in _OTHERS.split()},
    "PROPERTIES": "PROPERTY",
}


def parse_configuration(source: Source, limits: Limits, problems: Problems) -> Configuration:
    configuration = Configuration(source.name, exists=True)
    if written := recognition.by_text(source.text):
        message = f"{source.name} is written in {written.title}, and is no configuration for TLC."
        problems.report("wrong-notation", message, Span(source.name, 0, 0))
        return configuration
    with reporting(problems):
        _Parser(source, 0, limits).read_into(configuration)
    return configuration


class _Parser(Expressions):
    reserved = frozenset(_KEYWORDS)

    def read_into(self, configuration: Configuration) -> None:
        while self.token.kind != "end":
            if self.token.key not in _KEYWORDS:
                self.expected("a keyword, such as `CONSTANT` or `INVARIANT`")
            keyword = _KEYWORDS[self.advance().key]
            if keyword == "CHECK_DEADLOCK":
                configuration.checks_deadlock = self.expect("TRUE", "FALSE").key == "TRUE"
            while keyword != "CHECK_DEADLOCK" and self.is_name(self.token):
                if keyword == "CONSTANT":
                    self._constant(configuration)
                else:
                    configuration.listed.setdefault(keyword, []).append(self._mention())
                self.take(",")

    def _mention(self) -> Use:
        name = self.name()
        return Use(name.span, name.name)

    def _constant(self, configuration: Configuration) -> None:
        name = self.name()
        sign = self.expect("=", "<-").key
        # A name in brackets restricts the line to one module. Here it holds for all.
        if self.token.key == "[":
            self.listed("]", self.name)
        if self.token.kind == "end" or self.token.key in _KEYWORDS:
            message = f"The constant `{name.name}` has no value. Write one after `{sign}`."
            raise RefusalError("missing-constant", message, name.span)
        if sign == "=":
            configuration.values[name.name] = Definition(name.span, name.name, (), self._value())
        else:
            configuration.replacements[name.name] = self._mention()

    def _value(self) -> Expression:
        first = self.token
        if first.key == "{":
            self.descend()
            members = self.listed("}", self._value)
            self.depth -= 1
            return Use(self.since(first), syntax.SET, members)
        if first.key == "-" and self.peek().kind == "number":
            self.advance()
            amount = self.given()
            return Use(self.since(first), syntax.NEGATION, (amount,))
        if first.kind in ("number", "string") or first.key in ("TRUE", "FALSE"):
            return self.given()
        name = self.name("a number, a string, a name or a set of these")
        return Given(name.span, Constant(name.name))
