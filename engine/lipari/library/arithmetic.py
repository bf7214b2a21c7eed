"""The arithmetic of `.lip` files: whole numbers are exact, and all others are doubles."""

import math
from typing import Final

from lipari.library import ieee
from lipari.library.bags import bag_sum
from lipari.library.checks import MOST_DIGITS, too_many_digits, undef_or_refuse, wrong
from lipari.library.ieee import NUMBER_TYPES, as_double
from lipari.library.shelf import Shelf
from lipari.values.atoms import Value, number
from lipari.values.lists import LIST_TYPES, concatenate
from lipari.values.maps import BagValue
from lipari.values.text import brief, printed

shelf: Final = Shelf()

_MOST_BITS: Final = math.ceil(MOST_DIGITS * math.log2(10))
_ADDABLE: Final = (*NUMBER_TYPES, *LIST_TYPES, BagValue)


def not_numbers(sign: str, left: Value, right: Value) -> Value:
    return undef_or_refuse(sign, "two numbers", NUMBER_TYPES, left, right)


def joined(left: Value, right: Value) -> Value:
    """`+` for everything but two numbers."""
    if isinstance(left, str) or isinstance(right, str):
        return printed(left) + printed(right)
    if isinstance(left, LIST_TYPES) and isinstance(right, LIST_TYPES):
        return concatenate(left, right)
    if isinstance(left, BagValue) and isinstance(right, BagValue):
        return bag_sum(left, right)
    return undef_or_refuse(
        "+", "two numbers, two lists, two bags or a string", _ADDABLE, left, right
    )


@shelf.operator("+")
def add(left: Value, right: Value) -> Value:
    """Adds numbers, and joins lists, bags or text."""
    if type(left) is int and type(right) is int:
        return left + right
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(as_double(left) + as_double(right))
    return joined(left, right)


@shelf.operator("-")
def subtract(left: Value, right: Value) -> Value:
    """The difference of two numbers."""
    if type(left) is int and type(right) is int:
        return left - right
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(as_double(left) - as_double(right))
    return not_numbers("-", left, right)


@shelf.operator("*")
def multiply(left: Value, right: Value) -> Value:
    """The product of two numbers."""
    if type(left) is int and type(right) is int:
        if left.bit_length() + right.bit_length() - 1 > _MOST_BITS and left and right:
            raise too_many_digits(f"{brief(left)} * {brief(right)}")
        return left * right
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(as_double(left) * as_double(right))
    return not_numbers("*", left, right)


@shelf.operator("/")
def divide(left: Value, right: Value) -> Value:
    """The quotient of two numbers, exact when it is whole. `1 / 0` is `infinity`."""
    if type(left) is int and type(right) is int and right:
        whole, rest = divmod(left, right)
        try:
            return number(left / right) if rest else whole
        except OverflowError:
            return math.inf if whole > 0 else -math.inf
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(ieee.quotient(left, right))
    return not_numbers("/", left, right)


@shelf.operator("div")
def divide_down(left: Value, right: Value) -> Value:
    """The quotient of two numbers, rounded down."""
    if type(left) is int and type(right) is int and right:
        return left // right
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(ieee.floor(ieee.quotient(left, right)))
    return not_numbers("div", left, right)


@shelf.operator("%")
def remainder(left: Value, right: Value) -> Value:
    """The remainder of a division, with the sign of the left side."""
    if type(left) is int and type(right) is int and right:
        return left % abs(right) if left >= 0 else -(-left % abs(right))
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return number(ieee.remainder(left, right))
    return not_numbers("%", left, right)


@shelf.operator("mod")
def modulo(left: Value, right: Value) -> Value:
    """The remainder of a division, never negative."""
    if type(left) is int and type(right) is int and right:
        return left % abs(right)
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        rest = ieee.remainder(left, right)
        return number(rest + abs(as_double(right)) if rest < 0 else rest)
    return not_numbers("mod", left, right)


@shelf.operator("^")
def power(base: Value, exponent: Value) -> Value:
    """A number raised to a power."""
    if type(base) is int and type(exponent) is int and exponent >= 0:
        if abs(base) > 1 and exponent >= MOST_DIGITS / math.log10(abs(base)):
            raise too_many_digits(f"{brief(base)} ^ {brief(exponent)}")
        return base**exponent
    if isinstance(base, NUMBER_TYPES) and isinstance(exponent, NUMBER_TYPES):
        return number(ieee.power(base, exponent))
    return not_numbers("^", base, exponent)


@shelf.operator("negate")
def negate(amount: Value) -> Value:
    """A number with its sign turned."""
    if type(amount) is int:
        return -amount
    if isinstance(amount, float):
        return number(-amount)
    if amount is None:
        return None
    raise wrong("`-`", "a number", amount)
