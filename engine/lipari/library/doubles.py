"""The arithmetic of CoreASM files, in which every number is a double.

A whole result is still an `int`: the one that the double would be.
"""

from typing import Final

from lipari.library import ieee
from lipari.library.arithmetic import joined, not_numbers
from lipari.library.ieee import NUMBER_TYPES, as_double
from lipari.library.shelf import Shelf
from lipari.values.atoms import Value, number

shelf: Final = Shelf()

# Every whole number between these two is a double.
_HIGHEST: Final = 2**53
_LOWEST: Final = -_HIGHEST


@shelf.operator("double+")
def add(left: Value, right: Value) -> Value:
    """Adds numbers, and joins lists, bags or text."""
    if type(left) is int and type(right) is int and _LOWEST <= (total := left + right) <= _HIGHEST:
        return total
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(as_double(left) + as_double(right))
    return joined(left, right)


@shelf.operator("double-")
def subtract(left: Value, right: Value) -> Value:
    """The difference of two numbers."""
    if type(left) is int and type(right) is int and _LOWEST <= (rest := left - right) <= _HIGHEST:
        return rest
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(as_double(left) - as_double(right))
    return not_numbers("-", left, right)


@shelf.operator("double*")
def multiply(left: Value, right: Value) -> Value:
    """The product of two numbers."""
    if type(left) is int and type(right) is int and left.bit_length() + right.bit_length() <= 53:
        return left * right
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(as_double(left) * as_double(right))
    return not_numbers("*", left, right)


@shelf.operator("double/")
def divide(left: Value, right: Value) -> Value:
    """The quotient of two numbers. `1 / 0` is `infinity`."""
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(ieee.quotient(left, right))
    return not_numbers("/", left, right)


@shelf.operator("doublediv")
def divide_down(left: Value, right: Value) -> Value:
    """The quotient of two numbers, rounded down."""
    if type(left) is int and type(right) is int and 0 <= left <= _HIGHEST and 0 < right <= _HIGHEST:
        return left // right
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(ieee.floor(ieee.quotient(left, right)))
    return not_numbers("div", left, right)


@shelf.operator("double^")
def power(base: Value, exponent: Value) -> Value:
    """A number raised to a power."""
    if isinstance(base, NUMBER_TYPES) and isinstance(exponent, NUMBER_TYPES):
        return number(ieee.power(base, exponent))
    return not_numbers("^", base, exponent)
