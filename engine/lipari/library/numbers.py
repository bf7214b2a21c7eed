"""Kinds of number, and numbers read from text."""

import math
import re
from typing import Final

from lipari.library.checks import MOST_DIGITS, too_many_digits
from lipari.library.ieee import NUMBER_TYPES
from lipari.library.shelf import Shelf
from lipari.values.atoms import Value, number, truth
from lipari.values.text import brief

shelf: Final = Shelf()

# CoreASM reads what Java does: blanks around the number, and a letter for its precision after it.
_BLANKS: Final = "".join(map(chr, range(ord(" ") + 1)))
_WHOLE: Final = r"([+-]?)([0-9]++)"
_DECIMAL: Final = r"[+-]?(NaN|Infinity|([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][+-]?[0-9]++)?[fFdD]?)"
# Python's int() refuses long texts, because its cost is quadratic.
_DIGITS_AT_ONCE: Final = 600


@shelf.function("Number", "infinity")
def infinity() -> Value:
    """The number above all others."""
    return math.inf


@shelf.function("Number", "isNaturalNumber")
def is_natural(value: Value) -> Value:
    """Whether a value is a whole number above 0."""
    return truth(type(value) is int and value > 0)


@shelf.function("Number", "isIntegerNumber")
def is_integer(value: Value) -> Value:
    """Whether a value is a whole number."""
    return truth(type(value) is int)


@shelf.function("Number", "isRealNumber")
def is_real(value: Value) -> Value:
    """Whether a value is a finite number."""
    return truth(type(value) is int or (type(value) is float and math.isfinite(value)))


@shelf.function("Number", "isEvenNumber")
def is_even(value: Value) -> Value:
    """Whether a value is an even whole number."""
    return truth(type(value) is int and value % 2 == 0)


@shelf.function("Number", "isOddNumber")
def is_odd(value: Value) -> Value:
    """Whether a value is an odd whole number."""
    return truth(type(value) is int and value % 2 == 1)


@shelf.function("Number", "isPositiveValue")
def is_positive(value: Value) -> Value:
    """Whether a value is a finite number above 0."""
    return truth(isinstance(value, int | float) and 0 < value < math.inf)


@shelf.function("Number", "isNegativeValue")
def is_negative(value: Value) -> Value:
    """Whether a value is a finite number below 0."""
    return truth(isinstance(value, int | float) and -math.inf < value < 0)


@shelf.function("Number", "toNumber")
def to_number(value: Value) -> Value:
    """The number that a string spells, or `undef` if it spells none."""
    if not isinstance(value, str):
        return value if isinstance(value, NUMBER_TYPES) else None
    text = value.strip(_BLANKS)
    if whole := re.fullmatch(_WHOLE, text):
        sign, digits = whole.groups()
        if len(digits) > MOST_DIGITS:
            raise too_many_digits(f"toNumber({brief(value)})")
        return -_from_digits(digits) if sign == "-" else _from_digits(digits)
    if re.fullmatch(_DECIMAL, text):
        return number(float(text.rstrip("fFdD")))
    return None


def _from_digits(digits: str) -> int:
    if len(digits) <= _DIGITS_AT_ONCE:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _from_digits(digits[:-half]) * scale + _from_digits(digits[-half:])
