"""Refusing arguments, in the same words throughout the library."""

from typing import Final

from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES, ListValue
from lipari.values.order import enumerated
from lipari.values.text import brief

# A short term can ask for a value of any size. Past these it is refused before any work is done.
MOST_ITEMS: Final = 10_000_000
MOST_DIGITS: Final = 1_000_000


def wrong(subject: str, expected: str, *given: Value) -> ModelError:
    return ModelError(f"{subject} needs {expected}, but got {' and '.join(map(brief, given))}.")


def too_many_items(description: str) -> ModelError:
    return ModelError(
        f"{description} is too large to hold in memory: it has more than {MOST_ITEMS:,} items."
    )


def too_many_digits(description: str) -> ModelError:
    return ModelError(
        f"{description} is too large to hold in memory: it has more than {MOST_DIGITS:,} digits."
    )


def undef_or_refuse(
    sign: str, expected: str, kinds: tuple[type, ...], left: Value, right: Value
) -> Value:
    """What an operator gives for operands that it has no case for.

    `undef` passes through it, but does not excuse another operand that is of none of its `kinds`.
    """
    other = right if left is None else left
    if (left is None or right is None) and (other is None or isinstance(other, kinds)):
        return None
    raise wrong(f"`{sign}`", expected, left, right)


def as_list(subject: str, value: Value) -> ListValue:
    if isinstance(value, LIST_TYPES):
        return value
    raise wrong(subject, "a list", value)


def as_items(subject: str, value: Value) -> tuple[Value, ...]:
    items = enumerated(value)
    if items is None:
        raise wrong(subject, "a collection", value)
    return items


def as_count(subject: str, value: Value) -> int:
    if type(value) is int and value >= 0:
        return value
    raise wrong(subject, "a count of 0 or more", value)
