"""Collections and types as functions."""

from lipari.library.kinds import COLLECTION_TYPES, has_builtin_type
from lipari.values.atoms import FALSE, TRUE, TypeValue, Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.sets import SET_TYPES
from lipari.values.text import brief


def apply_collection(target: Value, arguments: tuple[Value, ...]) -> Value:
    """A list's item (from 1), a map's value, a bag's count, or membership of a set or type."""
    if len(arguments) == 1:
        (key,) = arguments
        if isinstance(target, LIST_TYPES):
            return target[key - 1] if type(key) is int and 1 <= key <= len(target) else None
        if isinstance(target, MapValue):
            return target.entries.get(key)
        if isinstance(target, SET_TYPES):
            return TRUE if key in target else FALSE
        if isinstance(target, BagValue):
            return target.entries.get(key, 0)
        if isinstance(target, TypeValue):
            return TRUE if has_builtin_type(key, target.name) else FALSE
    elif isinstance(target, COLLECTION_TYPES):
        return None
    elif isinstance(target, TypeValue):
        if not arguments:
            return target
        raise ModelError(f"{target.name} tests one value, but got {len(arguments)}.")
    raise ModelError(
        f"{brief(target)} cannot be applied to arguments: "
        "it is not a function, list, map, set or bag."
    )
