"""The built-in types, each a test of a value."""

from collections.abc import Callable, Mapping
from typing import Final

from lipari.library.ieee import NUMBER_TYPES
from lipari.values.atoms import FunctionValue, RuleValue, Truth, TypeValue, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.sets import SET_TYPES

COLLECTION_TYPES: Final = (*LIST_TYPES, *SET_TYPES, MapValue, BagValue)
# Whatever can be applied to arguments counts as a function.
FUNCTION_TYPES: Final = (FunctionValue, TypeValue, *COLLECTION_TYPES)

_TESTS: Final[Mapping[str, Callable[[Value], bool]]] = {
    "NUMBER": lambda value: isinstance(value, NUMBER_TYPES),
    "INTEGER": lambda value: type(value) is int,
    "NATURAL": lambda value: type(value) is int and value > 0,
    "STRING": lambda value: isinstance(value, str),
    "BOOLEAN": lambda value: isinstance(value, Truth),
    "SET": lambda value: isinstance(value, SET_TYPES),
    "LIST": lambda value: isinstance(value, LIST_TYPES),
    "MAP": lambda value: isinstance(value, MapValue),
    "BAG": lambda value: isinstance(value, BagValue),
    "RULE": lambda value: isinstance(value, RuleValue),
    "FUNCTION": lambda value: isinstance(value, FUNCTION_TYPES),
    "ELEMENT": lambda value: True,
}
BUILTIN_TYPES: Final = frozenset(_TESTS)


def has_builtin_type(value: Value, name: str) -> bool:
    """`name` is one of `BUILTIN_TYPES`."""
    return _TESTS[name](value)
