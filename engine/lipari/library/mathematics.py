"""The Math plug-in: Java's functions on doubles. Each is `undef` for anything but numbers."""

import math
from collections.abc import Callable
from typing import Final

from lipari.library import ieee
from lipari.library.ieee import NUMBER_TYPES, as_double
from lipari.library.shelf import OMITTED, Shelf
from lipari.values.atoms import Number, Value, number
from lipari.values.order import enumerated
from lipari.values.sets import SET_TYPES

shelf: Final = Shelf()


def _of_one(name: str, compute: Callable[[float], Number], summary: str) -> None:
    def implementation(amount: Value) -> Value:
        if not isinstance(amount, NUMBER_TYPES):
            return None
        try:
            return number(compute(as_double(amount)))
        except ValueError:
            return math.nan
        except OverflowError:
            return math.inf

    implementation.__doc__ = summary
    shelf.function("Math", name)(implementation)


def _of_two(name: str, compute: Callable[[float, float], Number], summary: str) -> None:
    def implementation(first: Value, second: Value) -> Value:
        if not (isinstance(first, NUMBER_TYPES) and isinstance(second, NUMBER_TYPES)):
            return None
        try:
            return number(compute(as_double(first), as_double(second)))
        except ValueError:
            return math.nan

    implementation.__doc__ = summary
    shelf.function("Math", name)(implementation)


def _logarithm(compute: Callable[[float], float], pole: int) -> Callable[[float], float]:
    return lambda amount: -math.inf if amount == pole else compute(amount)


def _cube_root(amount: float) -> float:
    """The C library's root of a perfect cube can be off in its last digit."""
    root = math.cbrt(amount)
    return round(root) if math.isfinite(root) and round(root) ** 3 == amount else root


def _hyperbolic_sine(amount: float) -> float:
    try:
        return math.sinh(amount)
    except OverflowError:
        return math.copysign(math.inf, amount)


_of_one("sqrt", math.sqrt, "The square root of a number.")
_of_one("cbrt", _cube_root, "The cube root of a number.")
_of_one("cuberoot", _cube_root, "The cube root of a number.")
_of_one("exp", math.exp, "Euler's number e raised to a power.")
_of_one("expm1", math.expm1, "`exp(x) - 1`, accurate for small x.")
_of_one("log", _logarithm(math.log, 0), "The natural logarithm of a number.")
_of_one("log10", _logarithm(math.log10, 0), "The logarithm of a number to base 10.")
_of_one("log1p", _logarithm(math.log1p, -1), "`log(1 + x)`, accurate for small x.")
_of_one("sin", math.sin, "The sine of an angle in radians.")
_of_one("cos", math.cos, "The cosine of an angle in radians.")
_of_one("tan", math.tan, "The tangent of an angle in radians.")
_of_one("asin", math.asin, "The angle, in radians, that has a given sine.")
_of_one("acos", math.acos, "The angle, in radians, that has a given cosine.")
_of_one("atan", math.atan, "The angle, in radians, that has a given tangent.")
_of_one("sinh", _hyperbolic_sine, "The hyperbolic sine of a number.")
_of_one("cosh", math.cosh, "The hyperbolic cosine of a number.")
_of_one("tanh", math.tanh, "The hyperbolic tangent of a number.")
_of_one("toDegrees", math.degrees, "An angle in radians, turned into degrees.")
_of_one("toRadians", math.radians, "An angle in degrees, turned into radians.")
_of_two("atan2", math.atan2, "`atan2(y, x)` is the angle, in radians, of the point (x, y).")
_of_two("hypot", math.hypot, "The distance of the point (x, y) from the origin.")
_of_two("pow", ieee.power, "A number raised to a power, with the precision of a double.")
_of_two("IEEEremainder", math.remainder, "x less the multiple of y that is nearest to it.")


@shelf.function("Math", "MathPI")
def pi() -> Value:
    """The number π."""
    return math.pi


@shelf.function("Math", "MathE")
def euler() -> Value:
    """Euler's number e."""
    return math.e


@shelf.function("Math", "abs")
def absolute(amount: Value) -> Value:
    """A number without its sign."""
    return number(abs(amount)) if isinstance(amount, NUMBER_TYPES) else None


@shelf.function("Math", "signum")
def signum(amount: Value) -> Value:
    """-1, 0 or 1, by the sign of a number."""
    if not isinstance(amount, NUMBER_TYPES):
        return None
    return 1 if amount > 0 else -1 if amount < 0 else amount


@shelf.function("Math", "floor")
def floor(amount: Value) -> Value:
    """A number rounded down."""
    if isinstance(amount, float):
        return ieee.floor(amount)
    return amount if type(amount) is int else None


@shelf.function("Math", "ceil")
def ceiling(amount: Value) -> Value:
    """A number rounded up."""
    if isinstance(amount, float):
        return math.ceil(amount) if math.isfinite(amount) else amount
    return amount if type(amount) is int else None


@shelf.function("Math", "round")
def nearest(amount: Value) -> Value:
    """The nearest whole number. A half is rounded up."""
    if not isinstance(amount, float):
        return amount if type(amount) is int else None
    if math.isnan(amount):
        return 0
    below = ieee.floor(amount)
    return below + 1 if amount >= below + 0.5 else below


@shelf.function("Math", "max")
def maximum(first: Value, second: Value = OMITTED) -> Value:
    """The greater of two numbers, or the greatest in a collection (`-infinity` if it is empty)."""
    if type(first) is int and type(second) is int:
        return first if first > second else second
    return _extreme(max, -math.inf, first, second)


@shelf.function("Math", "min")
def minimum(first: Value, second: Value = OMITTED) -> Value:
    """The lesser of two numbers, or the least in a collection (`infinity` if it is empty)."""
    if type(first) is int and type(second) is int:
        return first if first < second else second
    return _extreme(min, math.inf, first, second)


def _extreme(
    better: Callable[[Number, Number], Number], best: Number, first: Value, second: Value
) -> Value:
    """As in CoreASM, NaN wins a pair, and is passed over in a collection."""
    items = enumerated(first) if second is OMITTED else (first, second)
    if items is None:
        return None
    # A set is in the canonical order, where only numbers lie between two numbers.
    is_sorted = isinstance(first, SET_TYPES) and second is OMITTED
    if is_sorted and items and type(items[0]) is type(items[-1]) is int:
        return better(items[0], items[-1])
    for item in items:
        if not isinstance(item, NUMBER_TYPES):
            return None
        best = better(best, item)
    return math.nan if second is not OMITTED and math.nan in items else best
