"""Finds the terms and functions that read no state, so that their values are computed only once."""

from typing import Final

from lipari.analysis.reach import Reach
from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term, Variable, children, descendants
from lipari.core.specification import DerivedDeclaration
from lipari.library.catalogue import BUILTINS, plain_operator
from lipari.values.atoms import Value

_PURE: Final = (
    *(terms.Literal, terms.Operation, terms.Logical, terms.Conditional, terms.LetTerm),
    *(terms.Quantified, terms.Collection, terms.Comprehension, terms.Derived),
    *(terms.Range, terms.Binding, Binder, Variable),
)
_FOLDED_SIGNS: Final = ("+", "-", "*", "negate")
_LARGEST_FOLDED: Final = 2**53

UNKNOWN: Final = object()


class Constants:
    def __init__(self, reach: Reach) -> None:
        self._reach = reach
        self._pure: dict[Node, bool] = {}
        self._folded: dict[Term, Value] = {}

    def folded(self, term: Term) -> Value:
        """The value of a literal, of a name for one, or of small arithmetic on those."""
        if isinstance(term, terms.Literal):
            return term.value
        if not isinstance(term, terms.Derived | terms.Operation):
            return UNKNOWN
        if term not in self._folded:
            # A definition that needs itself finds this.
            self._folded[term] = UNKNOWN
            self._folded[term] = self._fold(term)
        return self._folded[term]

    def _fold(self, term: terms.Derived | terms.Operation) -> Value:
        if isinstance(term, terms.Derived):
            body = self._reach.specification.derived[term.function].body
            return UNKNOWN if term.arguments else self.folded(body)
        if plain_operator(term.operator) not in _FOLDED_SIGNS:
            return UNKNOWN
        operands = [self.folded(operand) for operand in term.operands]
        if all(type(each) is int and abs(each) <= _LARGEST_FOLDED for each in operands):
            return BUILTINS[term.operator].implementation(*operands)
        return UNKNOWN

    def is_worth_keeping(self, term: Term) -> bool:
        if isinstance(term, terms.Literal | Variable):
            return False
        return self._is_pure(term) and not self._reach.free_variables(term)

    def is_worth_a_table(self, function: DerivedDeclaration) -> bool:
        """It has a loop, so looking its arguments up costs less than evaluating it."""
        if not function.parameters or not self._calls_are_pure(function):
            return False
        loops = (terms.Quantified, terms.Comprehension)
        return any(isinstance(part, loops) for part in self._reach.nodes(function))

    def _is_pure(self, node: Node) -> bool:
        """It depends on nothing but its variables."""
        if type(node) not in _PURE:
            return False
        if node not in self._pure:
            is_pure = False not in [self._is_pure(child) for child in children(node)]
            if is_pure and isinstance(node, terms.Derived):
                is_pure = self._calls_are_pure(self._reach.specification.derived[node.function])
            self._pure[node] = is_pure
        return self._pure[node]

    def _calls_are_pure(self, declaration: Node) -> bool:
        if declaration not in self._pure:
            called = (declaration, *self._reach.declarations(declaration))
            parts = (part for each in called for part in descendants(each) if part is not each)
            self._pure[declaration] = all(type(part) in _PURE for part in parts)
        return self._pure[declaration]
