"""The connectives that evaluate all their operands. An `undef` operand makes them `undef`."""

from typing import Final

from lipari.library.checks import undef_or_refuse, wrong
from lipari.library.shelf import Shelf
from lipari.values.atoms import FALSE, TRUE, Truth, Value

shelf: Final = Shelf()


def _not_truths(sign: str, left: Value, right: Value) -> Value:
    return undef_or_refuse(sign, "true or false on both sides", (Truth,), left, right)


@shelf.operator("not")
def negation(operand: Value) -> Value:
    """The opposite truth value."""
    if operand is TRUE:
        return FALSE
    if operand is FALSE:
        return TRUE
    if operand is None:
        return None
    raise wrong("`not`", "true or false", operand)


@shelf.operator("xor")
def exclusive_or(left: Value, right: Value) -> Value:
    """Whether exactly one side holds."""
    if type(left) is Truth and type(right) is Truth:
        return FALSE if left is right else TRUE
    return _not_truths("xor", left, right)


@shelf.operator("strict-and")
def conjunction(left: Value, right: Value) -> Value:
    """Whether both sides hold."""
    if type(left) is Truth and type(right) is Truth:
        return right if left is TRUE else FALSE
    return _not_truths("and", left, right)


@shelf.operator("strict-or")
def disjunction(left: Value, right: Value) -> Value:
    """Whether either side holds."""
    if type(left) is Truth and type(right) is Truth:
        return TRUE if left is TRUE else right
    return _not_truths("or", left, right)


@shelf.operator("strict-implies")
def implication(left: Value, right: Value) -> Value:
    """Whether the right side holds if the left does."""
    if type(left) is Truth and type(right) is Truth:
        return right if left is TRUE else TRUE
    return _not_truths("implies", left, right)
