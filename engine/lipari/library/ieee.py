"""IEEE 754 doubles where Python departs from them: it raises, and they give infinity or NaN."""

import math
from typing import Final

from lipari.values.atoms import Number

NUMBER_TYPES: Final = (int, float)


def as_double(amount: Number) -> float:
    try:
        return float(amount)
    except OverflowError:
        return math.inf if amount > 0 else -math.inf


def quotient(left: Number, right: Number) -> float:
    if right == 0:
        return as_double(left) * math.inf
    return as_double(left) / as_double(right)


def floor(amount: float) -> Number:
    return math.floor(amount) if math.isfinite(amount) else amount


def remainder(left: Number, right: Number) -> float:
    """With the sign of `left`."""
    try:
        return math.fmod(as_double(left), as_double(right))
    except ValueError:
        return math.nan


def power(base: Number, exponent: Number) -> float:
    """As in Java, for which 1 to an infinite or unknown power is NaN."""
    base, exponent = as_double(base), as_double(exponent)
    if abs(base) == 1 and not math.isfinite(exponent):
        return math.nan
    if -math.inf < base < 0 and math.isfinite(exponent) and not exponent.is_integer():
        return math.nan
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf
