"""Durations, amounts and sizes: exact fractions in the text, and whole ticks in the core tree."""

import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import lcm, trunc
from typing import Final

from lipari.core import terms
from lipari.core.nodes import Term
from lipari.core.source import Span
from lipari.core.specification import DerivedDeclaration
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax
from lipari.notations.timed.names import FLOAT, Names
from lipari.notations.timed.scope import Scope

# The ticks in the finest fraction that the text has, so that intervals have values inside them.
SUBDIVISION: Final = 1_000
_MOST_BITS: Final = 256

_OPERATORS: Final[dict[str, Callable[..., Fraction]]] = {
    "checked+": operator.add,
    "checked-": operator.sub,
    "checked*": operator.mul,
    "checked/": operator.truediv,
    "checked-idiv": lambda left, right: Fraction(trunc(left / right)),
    "checked%": lambda left, right: left - right * trunc(left / right),
    "checkednegate": operator.neg,
}


class _InexactError(Exception):
    """The message ends a sentence that starts with what the quantity is."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


def is_next(quantity: syntax.Quantity) -> bool:
    value = quantity.least
    is_word = isinstance(value, syntax.Name) and value.text == "next"
    return is_word and quantity.name.text == "t" and value is quantity.greatest


class Quantities:
    def __init__(
        self,
        written: Iterable[syntax.Quantity],
        names: Names,
        constants: Mapping[str, DerivedDeclaration],
        problems: Problems,
    ) -> None:
        self._names, self._problems = names, problems
        self._constants: dict[str, Fraction | _InexactError] = {}
        for name, constant in constants.items():
            try:
                self._constants[name] = self._exact(constant.body)
            except _InexactError as error:
                self._constants[name] = error
        self._bounds = {each: self._checked(each) for each in written if not is_next(each)}
        self.scale = SUBDIVISION * self._common_denominator()

    def ticks(self, quantity: syntax.Quantity) -> tuple[int, int]:
        least, greatest = self._bounds[quantity]
        return int(least * self.scale), int(greatest * self.scale)

    def _common_denominator(self) -> int:
        common = 1
        for quantity, (least, greatest) in self._bounds.items():
            common = lcm(common, least.denominator, greatest.denominator)
            if common.bit_length() > _MOST_BITS:
                message = "With this, the fractions of the model have no common unit to count in."
                self._problems.report("bad-quantity", message, quantity.span)
                return 1
        return common

    def _checked(self, quantity: syntax.Quantity) -> tuple[Fraction, Fraction]:
        name = quantity.name.text
        is_size = self._names.resources.get(name) is quantity
        what = "A size" if is_size else "A duration" if name == "t" else "An amount"
        try:
            ends = [self._end(e, what) for e in dict.fromkeys((quantity.least, quantity.greatest))]
            if ends[0] > ends[-1]:
                raise _InexactError("runs from its least to its greatest value", quantity.span)
        except _InexactError as error:
            self._problems.report("bad-quantity", f"{what} {error}.", error.span)
            return Fraction(0), Fraction(0)
        return ends[0], ends[-1]

    def _end(self, expression: syntax.Expression, what: str) -> Fraction:
        if isinstance(expression, syntax.Name) and expression.text == "next":
            raise _InexactError(
                "is a number here: `next` stands only in `t := next`", expression.span
            )
        scope, known = Scope(self._names, self._problems), len(self._problems.found)
        scope.divides_exactly = True
        term = scope.of_type(expression, FLOAT, what)
        value = self._exact(term) if len(self._problems.found) == known else Fraction(0)
        if value < 0:
            raise _InexactError("cannot be negative", expression.span)
        return value

    def _exact(self, term: Term) -> Fraction:
        match term:
            case terms.Literal(value=int(amount) | float(amount)):
                return Fraction(repr(amount))
            case terms.Derived(function=name) if name in self._constants:
                known = self._constants[name]
                if isinstance(known, _InexactError):
                    raise _InexactError(str(known), term.span)
                return known
            case terms.Operation(operator=sign, operands=operands) if sign in _OPERATORS:
                try:
                    value = _OPERATORS[sign](*[self._exact(each) for each in operands])
                except ZeroDivisionError:
                    raise _InexactError("cannot be divided by zero", term.span) from None
                if max(abs(value.numerator), value.denominator).bit_length() > _MOST_BITS:
                    raise _InexactError("cannot have so many digits", term.span)
                return value
        raise _InexactError("is made of numbers and `const` variables only", term.span)
