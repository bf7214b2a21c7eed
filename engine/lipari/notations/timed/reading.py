"""Reads a `.tasm` file, and what people type about one."""

from collections.abc import Sequence

from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.reading import Reading
from lipari.core.source import Source
from lipari.core.specification import OVERLOAD_MARK
from lipari.notations.phrases import OWN_PHRASES
from lipari.notations.problems import Problems
from lipari.notations.timed.assembly import Assembly
from lipari.notations.timed.names import Names
from lipari.notations.timed.parser import Parser
from lipari.notations.timed.scope import Scope
from lipari.values.atoms import Truth, Value
from lipari.values.text import spelled


def read_timed(source: Source, limits: Limits) -> Reading:
    problems = Problems()
    file = Parser(source, limits, problems).file()
    # What could not be read would be reported again at each of its uses.
    assembly = Assembly(source.name, file, Problems() if problems.has_errors else problems)
    specification = assembly.specification()
    OWN_PHRASES[specification] = TimedPhrases(assembly.names)
    return Reading(specification, problems.in_source_order([source.name]), {source.name: source})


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
        return function.partition(OVERLOAD_MARK)[0]
