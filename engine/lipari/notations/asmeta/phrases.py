"""Single terms, rules and values about an AsmetaL machine."""

from collections.abc import Sequence
from functools import cached_property

from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.source import Source
from lipari.notations.asmeta.domains import ANY
from lipari.notations.asmeta.lowering.properties import Lowering
from lipari.notations.asmeta.lowering.scope import Variable
from lipari.notations.asmeta.names import FunctionSymbol, Names
from lipari.notations.asmeta.parsing.modules import Parser
from lipari.notations.asmeta.spelling import spelled_in
from lipari.notations.problems import Problems
from lipari.values.atoms import Value


class AsmetaPhrases:
    def __init__(self, names: Names) -> None:
        self.names = names

    def _scope(self, variables: Sequence[Binder], problems: Problems) -> Lowering:
        names = self.names
        scope = Lowering(names, names.main, problems, names.all_declared)
        scope.is_typed_in = True
        for binder in variables:
            cell = names.cells.get(binder) or binder
            scope.variables[binder.name] = Variable(cell, names.variables.get(binder, ANY))
        return scope

    def term(
        self, source: Source, variables: Sequence[Binder], limits: Limits, problems: Problems
    ) -> Term | None:
        parser = Parser(source, limits, problems)
        written = parser.alone(parser.term)
        return None if written is None else self._scope(variables, problems).term(written).term

    def rule(
        self, source: Source, variables: Sequence[Binder], limits: Limits, problems: Problems
    ) -> Rule | None:
        parser, scope = Parser(source, limits, problems), self._scope(variables, problems)
        written = parser.alone(parser.rule)
        scope.effects = parser.effects
        return None if written is None else scope.rule(written)

    @cached_property
    def _functions(self) -> dict[str, FunctionSymbol]:
        symbols = (symbol for alike in self.names.all_declared.values() for symbol in alike)
        return {each.core: each for each in symbols if isinstance(each, FunctionSymbol)}

    def value(self, value: Value, holder: str | Binder | None) -> str:
        if isinstance(holder, Binder):
            return spelled_in(value, self.names.variables.get(holder, ANY))
        function = self._functions.get(holder or "")
        return spelled_in(value, function.codomain if function else ANY)

    def location(self, function: str, arguments: Sequence[Value]) -> str:
        symbol = self._functions.get(function)
        name = symbol.name.text if symbol else function
        domains = symbol.parameters if symbol else [ANY] * len(arguments)
        return f"{name}({', '.join(map(spelled_in, arguments, domains))})" if arguments else name
