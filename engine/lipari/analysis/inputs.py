"""Guesses what an input without a declared domain is like, so that random values make sense."""

from collections.abc import Sequence

from lipari.analysis.reach import Reach
from lipari.core import rules, terms
from lipari.core.nodes import Term
from lipari.library.catalogue import plain_operator
from lipari.values.atoms import FALSE, TRUE, Truth, Value
from lipari.values.order import in_order

SOME_NUMBERS = range(101)

_ON_NUMBERS = {"<", "<=", ">", ">=", "+", "-", "*", "/", "div", "%", "mod", "^", "negate"}


def likely_values(reach: Reach, function: str) -> Sequence[Value]:
    """Numbers if it is computed with, else what it is compared with, else the truth values."""

    def is_input(term: Term) -> bool:
        return isinstance(term, terms.Read) and term.function == function

    compared: list[Term] = []
    for node in (*reach.every(terms.Operation), *reach.every(rules.Case)):
        if isinstance(node, rules.Case) and is_input(node.subject):
            compared += [arm.value for arm in node.arms]
        elif isinstance(node, terms.Operation) and any(map(is_input, node.operands)):
            if plain_operator(node.operator) in _ON_NUMBERS:
                return SOME_NUMBERS
            if node.operator in ("=", "!="):
                compared += node.operands
    values = {term.value for term in compared if isinstance(term, terms.Literal)}
    if not values or any(isinstance(value, Truth) for value in values):
        return (FALSE, TRUE)
    # Comparing must be able to go either way.
    return in_order(values | ({0, 1} if values == {None} else {None}))
