"""Arithmetic that refuses `undef` and division by zero, as AsmetaL's does, and complex numbers.

A complex number is the list of its two parts.
"""

import math
import operator
import re
from collections.abc import Callable
from typing import Any, Final

from lipari.library import arithmetic
from lipari.library.checks import wrong
from lipari.library.ieee import NUMBER_TYPES, as_double
from lipari.library.shelf import Shelf
from lipari.values.atoms import Number, Value, number
from lipari.values.errors import ModelError
from lipari.values.text import brief, number_text

shelf: Final = Shelf()

_DECIMAL: Final = r"\d{1,4000}(?:\.\d+)?(?:[eE][+-]?\d+)?"
_ON_COMPLEX: Final[dict[Value, Callable[[complex, complex], complex]]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


def _require_numbers(sign: str, left: Value, right: Value) -> None:
    if not (isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES)):
        raise wrong(f"`{sign}`", "two numbers", left, right)


def _require_divisor(sign: str, left: Value, right: Value) -> None:
    _require_numbers(sign, left, right)
    if right == 0:
        raise ModelError(f"{brief(left)} cannot be divided by zero.")


def _finite(name: str, value: Value) -> Number:
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise wrong(f"`{name}`", "a number", value)


@shelf.operator("checked+")
def add(left: Value, right: Value) -> Value:
    """Adds two numbers, or joins two strings."""
    if not (isinstance(left, str) and isinstance(right, str)):
        _require_numbers("+", left, right)
    return arithmetic.add(left, right)


@shelf.operator("checked-")
def subtract(left: Value, right: Value) -> Value:
    """The difference of two numbers."""
    _require_numbers("-", left, right)
    return arithmetic.subtract(left, right)


@shelf.operator("checked*")
def multiply(left: Value, right: Value) -> Value:
    """The product of two numbers."""
    if type(left) is not int or type(right) is not int:
        _require_numbers("*", left, right)
    return arithmetic.multiply(left, right)


@shelf.operator("checked/")
def divide(left: Value, right: Value) -> Value:
    """The quotient of two numbers."""
    _require_divisor("/", left, right)
    return arithmetic.divide(left, right)


@shelf.operator("checked%")
def remainder(left: Value, right: Value) -> Value:
    """The remainder of a division, with the sign of the left side."""
    _require_divisor("mod", left, right)
    return arithmetic.remainder(left, right)


@shelf.operator("checked^")
def power(base: Value, exponent: Value) -> Value:
    """A number raised to a power."""
    _require_numbers("^", base, exponent)
    return arithmetic.power(base, exponent)


@shelf.operator("checkednegate")
def negate(amount: Value) -> Value:
    """A number with its sign turned."""
    return -_finite("-", amount)


@shelf.operator("checked-idiv")
def divide_towards_zero(left: Any, right: Any) -> Value:
    """The quotient of two numbers, cut towards zero."""
    _require_divisor("idiv", left, right)
    if type(left) is not int or type(right) is not int:
        return truncate(arithmetic.divide(left, right))
    return left // right if (left < 0) == (right < 0) else -(-left // right)


@shelf.operator("checked-number")
def same_number(amount: Value) -> Value:
    """A number, as it is."""
    return _finite("+", amount)


@shelf.operator("checked-natural")
def natural(amount: Value) -> Value:
    """A number of 0 or more, without its fraction."""
    if _finite("toNatural", amount) < 0:
        raise ModelError(f"{brief(amount)} is negative, so it is no Natural.")
    return truncate(amount)


@shelf.operator("checked-truncate")
def truncate(amount: Value) -> Value:
    """A number without its fraction."""
    return math.trunc(_finite("rtoi", amount))


@shelf.operator("checked-floor")
def floor(amount: Value) -> Value:
    """A number, rounded down."""
    return math.floor(_finite("floor", amount))


@shelf.operator("checked-round")
def nearest(amount: Value) -> Value:
    """The nearest whole number; halves go up."""
    finite = _finite("round", amount)
    return finite if isinstance(finite, int) else math.floor(finite + 0.5)


@shelf.operator("checked-abs")
def absolute(amount: Value) -> Value:
    """A number without its sign."""
    return abs(_finite("abs", amount))


@shelf.operator("checked-sqrt")
def root(amount: Value) -> Value:
    """The square root of a number of 0 or more."""
    if _finite("sqrt", amount) < 0:
        raise wrong("`sqrt`", "a number of 0 or more", amount)
    return number(math.sqrt(as_double(_finite("sqrt", amount))))


@shelf.operator("checked-min")
def smaller(left: Value, right: Value) -> Value:
    """The smaller of two numbers."""
    return min(_finite("min", left), _finite("min", right))


@shelf.operator("checked-max")
def larger(left: Value, right: Value) -> Value:
    """The larger of two numbers."""
    return max(_finite("max", left), _finite("max", right))


@shelf.operator("parse-real")
def parse_real(text: Value) -> Value:
    """The number that a string spells."""
    if not (isinstance(text, str) and re.fullmatch(f"[+-]?{_DECIMAL}", text.strip(), re.ASCII)):
        raise wrong("`toReal`", "a string that spells a number", text)
    return number(float(text))


@shelf.operator("parse-integer")
def parse_integer(text: Value) -> Value:
    """The whole number that a string spells."""
    if not (isinstance(text, str) and re.fullmatch(r"[+-]?\d{1,4000}n?", text.strip(), re.ASCII)):
        raise wrong("`toInteger`", "a string that spells a whole number", text)
    return int(text.strip().removesuffix("n"))


@shelf.operator("real-text")
def real_text(amount: Value) -> Value:
    """A number as text, with a decimal point even if it is whole."""
    if amount is None:
        return "undef"
    return number_text(_finite("toString", amount)) + ".0" * isinstance(amount, int)


def _complex(value: Value) -> complex:
    parts: Any = value if isinstance(value, tuple) and len(value) == 2 else (value, 0)
    if not all(isinstance(part, NUMBER_TYPES) for part in parts):
        raise wrong("This", "a complex number", value)
    return complex(*map(as_double, parts))


@shelf.operator("complex")
def on_complex(sign: Value, left: Value, right: Value) -> Value:
    """The sum, difference, product or quotient of two complex numbers."""
    if not isinstance(sign, str) or sign not in _ON_COMPLEX:
        raise wrong("This", "one of + - * /", sign)
    if sign == "/" and not _complex(right):
        raise ModelError(f"{brief(left)} cannot be divided by zero.")
    result = _ON_COMPLEX[sign](_complex(left), _complex(right))
    return number(result.real), number(result.imag)


@shelf.operator("complex-norm")
def norm(value: Value) -> Value:
    """The distance of a complex number from zero, as a complex number."""
    return number(math.hypot(_complex(value).real, _complex(value).imag)), 0


@shelf.operator("complex-text")
def complex_text(value: Value) -> Value:
    """A complex number as text, such as `2-i3`."""
    real, imaginary = number(_complex(value).real), number(_complex(value).imag)
    return f"{number_text(real)}{'-' if imaginary < 0 else '+'}i{number_text(abs(imaginary))}"


@shelf.operator("parse-complex")
def parse_complex(text: Value) -> Value:
    """The complex number that a string such as `2-i3` spells."""
    pattern = rf"([+-]?{_DECIMAL}(?=[+-]|\Z))?(?:([+-]?)(i)({_DECIMAL})?)?"
    found = re.fullmatch(pattern, text, re.ASCII) if isinstance(text, str) and text else None
    if found is None:
        raise wrong("`toComplex`", "a string that spells a complex number", text)
    imaginary = float(found[2] + (found[4] or "1")) if found[3] else 0
    return number(float(found[1] or 0)), number(imaginary)
