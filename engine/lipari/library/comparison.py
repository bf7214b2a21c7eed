"""Equality and order."""

from typing import Final

from lipari.library.checks import undef_or_refuse
from lipari.library.ieee import NUMBER_TYPES
from lipari.library.shelf import Shelf
from lipari.values.atoms import FALSE, TRUE, Value

shelf: Final = Shelf()


# Identity comes first because NaN, as a value, equals itself.
@shelf.operator("=")
def equal(left: Value, right: Value) -> Value:
    """Whether two values are the same."""
    return TRUE if left is right or left == right else FALSE


@shelf.operator("!=")
def unequal(left: Value, right: Value) -> Value:
    """Whether two values differ."""
    return FALSE if left is right or left == right else TRUE


def _unordered(sign: str, left: Value, right: Value) -> Value:
    return undef_or_refuse(sign, "two numbers or two strings", (*NUMBER_TYPES, str), left, right)


@shelf.operator("<")
def less(left: Value, right: Value) -> Value:
    """Whether a number or string comes before another."""
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return TRUE if left < right else FALSE
    if isinstance(left, str) and isinstance(right, str):
        return TRUE if left < right else FALSE
    return _unordered("<", left, right)


@shelf.operator("<=")
def at_most(left: Value, right: Value) -> Value:
    """Whether a number or string equals or comes before another."""
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return TRUE if left <= right else FALSE
    if isinstance(left, str) and isinstance(right, str):
        return TRUE if left <= right else FALSE
    return _unordered("<=", left, right)


@shelf.operator(">")
def greater(left: Value, right: Value) -> Value:
    """Whether a number or string comes after another."""
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return TRUE if left > right else FALSE
    if isinstance(left, str) and isinstance(right, str):
        return TRUE if left > right else FALSE
    return _unordered(">", left, right)


@shelf.operator(">=")
def at_least(left: Value, right: Value) -> Value:
    """Whether a number or string equals or comes after another."""
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return TRUE if left >= right else FALSE
    if isinstance(left, str) and isinstance(right, str):
        return TRUE if left >= right else FALSE
    return _unordered(">=", left, right)
