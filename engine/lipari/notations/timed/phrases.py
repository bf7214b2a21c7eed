"""Single terms, rules and values about a timed model."""

from collections.abc import Sequence

from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.source import Source
from lipari.core.specification import written_name
from lipari.notations.problems import Problems
from lipari.notations.timed.names import Names
from lipari.notations.timed.parser import Parser
from lipari.notations.timed.scope import Scope
from lipari.values.atoms import Truth, Value
from lipari.values.text import spelled


class TimedPhrases:
    def __init__(self, names: Names) -> None:
        self.names = names

    def _scope(self, variables: Sequence[Binder], problems: Problems) -> Scope:
        scope = Scope(self.names, problems)
        scope.inputs = {binder.name: binder for binder in variables}
        return scope

    def term(
        self, source: Source, variables: Sequence[Binder], limits: Limits, problems: Problems
    ) -> Term | None:
        parser = Parser(source, limits, problems)
        written = parser.alone(parser.expression)
        return None if written is None else self._scope(variables, problems).typed(written).term

    def rule(
        self, source: Source, variables: Sequence[Binder], limits: Limits, problems: Problems
    ) -> Rule | None:
        parser = Parser(source, limits, problems)
        written = parser.alone(parser.effect)
        return None if written is None else self._scope(variables, problems).effect(written)

    def value(self, value: Value, holder: str | Binder | None) -> str:
        return spelled(value).capitalize() if isinstance(value, Truth) else spelled(value)

    def location(self, function: str, arguments: Sequence[Value]) -> str:
        return written_name(function)
