"""Functions whose definitions have temporal operators. A property reads them as macros."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, Self

from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.lowering.previous import PreviousValues
from lipari.notations.asmeta.lowering.scope import Typed, Variable
from lipari.notations.asmeta.names import FunctionSymbol


class Text(NamedTuple):
    """A term with what its names mean where it was written."""

    term: syntax.Term
    module: syntax.Module
    variables: dict[str, Variable]
    passed: Mapping[str, "Text"]


class Expanding(PreviousValues):
    scopes: Mapping[syntax.Module, Self] = {}
    """Those of all modules of the machine."""
    passed: Mapping[str, Text] = {}
    """The arguments of the definition that is being expanded. They pass by name."""

    def argument(self, written: object) -> Text | None:
        is_bare = isinstance(written, syntax.Use) and not written.arguments
        name = written.name.text if is_bare and isinstance(written, syntax.Use) else None
        return None if name is None or name in self.variables else self.passed.get(name)

    def definition(self, use: syntax.Use) -> FunctionSymbol | None:
        for symbol in self.found(use.name.text, FunctionSymbol) if self.scopes else ():
            if symbol.definition and len(symbol.definition[1].parameters) == len(use.arguments):
                return symbol
        return None

    def expansion(self, symbol: FunctionSymbol, arguments: tuple[syntax.Term, ...]) -> Text:
        assert symbol.definition is not None
        module, definition = symbol.definition
        passed = {
            name.text: Text(term, self.module, self.variables, self.passed)
            for (name, _), term in zip(definition.parameters, arguments, strict=False)
        }
        return Text(definition.body, module, {}, passed)

    @contextmanager
    def reading(self, text: Text) -> Iterator[Self]:
        scope = self.scopes[text.module]
        outer = scope.variables, scope.passed
        scope.variables, scope.passed = text.variables, text.passed
        try:
            yield scope
        finally:
            scope.variables, scope.passed = outer

    def _use(self, use: syntax.Use) -> Typed:
        if self.passed and (argument := self.argument(use)):
            with self.reading(argument) as scope:
                return scope.term(argument.term)
        return super()._use(use)
