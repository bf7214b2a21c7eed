"""The names that are built in: functions, types, and what the run itself tells."""

from typing import Final, Literal

from lipari.core import terms
from lipari.core.nodes import Term
from lipari.core.terms import Operation
from lipari.library.builtin import Builtin
from lipari.library.kinds import BUILTIN_TYPES
from lipari.notations.native.lowering.names import Names, wrong_arity
from lipari.notations.native.lowering.scopes import Handlers
from lipari.notations.native.surface import Name
from lipari.values.atoms import TypeValue

_ENVIRONMENT: Final[dict[str, tuple[terms.EnvironmentKind, str, int]]] = {
    "random": ("random", "Math", 0),
    "now": ("now", "Time", 0),
    "stepcount": ("stepcount", "Time", 0),
    "input": ("input", "IO", 1),
    "read": ("read", "IO", 1),
}
_ITERATION_TESTS: Final[dict[str, Literal["fixpoint", "no updates"]]] = {
    "fixpoint": "fixpoint",
    "noupdates": "no updates",
}
_LIPARI_TYPES: Final = ("INTEGER", "NATURAL")


class LibraryNames(Names):
    # Whether `fixpoint` and `no updates` have a block to speak of.
    in_block_test = False

    def handlers(self) -> Handlers:
        return super().handlers() | {terms.LastIteration: self._last_iteration}

    def library(self, name: Name) -> Term | None:
        word, span, count = name.name, name.span, len(name.arguments)
        builtin = self.builtin(word)
        if builtin is not None:
            if count in builtin.arities:
                return Operation(span, word, self._library_arguments(builtin, name.arguments))
            if self.lipari and not name.applied:
                return None
            return self.refused_term("wrong-arity", wrong_arity(name, builtin.arities), span)
        if self.hides_library(word) or (word == "read" and self.usage.is_location(word)):
            return None
        if word in _ENVIRONMENT and _ENVIRONMENT[word][1] in self.dialect.plugins:
            kind, _, arity = _ENVIRONMENT[word]
            if count == arity:
                return terms.Environment(span, kind, self.terms(name.arguments))
            if self.lipari and not name.applied:
                return None
            return self.refused_term("wrong-arity", wrong_arity(name, [arity]), span)
        if self.usage.is_location(word):
            return None
        if word == "nanoTime" and "Time" in self.dialect.plugins and count == 0:
            clock = terms.Environment(span, "now")
            return Operation(span, "*", (clock, terms.Literal(span, 1_000_000)))
        if word in BUILTIN_TYPES and count <= 1 and (self.lipari or word not in _LIPARI_TYPES):
            builtin_type = terms.Literal(name.name_span, TypeValue(word))
            if count == 0:
                return builtin_type
            return Operation(span, "memberof", (self.term(name.arguments[0]), builtin_type))
        if word in _ITERATION_TESTS and word in self.dialect.words and count == 0:
            return self._last_iteration(terms.LastIteration(span, _ITERATION_TESTS[word]))
        if word == "completed" and word in self.dialect.words and count == 1:
            return terms.Completed(span, self.term(name.arguments[0]))
        return None

    def _library_arguments(self, builtin: Builtin, arguments: tuple[Term, ...]) -> tuple[Term, ...]:
        if builtin.name == "toString":
            return (self.shown(arguments[0]),)
        if builtin.name == "toList":
            return (self.domain(arguments[0]),)
        return self.passed(arguments) if builtin.higher_order else self.terms(arguments)

    def _last_iteration(self, test: terms.LastIteration) -> Term:
        if not self.in_block_test:
            message = f"`{test.test}` belongs in the condition or the `reset on` of a block."
            self.problems.report("outside-block", message, test.span)
        return test
