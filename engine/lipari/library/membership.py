"""What every collection can be asked: its size, and whether something is in it."""

from typing import Final

from lipari.library.checks import wrong
from lipari.library.kinds import COLLECTION_TYPES, has_builtin_type
from lipari.library.shelf import Shelf
from lipari.values.atoms import FALSE, TRUE, Constant, TypeValue, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.order import enumerated
from lipari.values.sets import SET_TYPES
from lipari.values.text import printed

shelf: Final = Shelf()

_SETS_AND_LISTS: Final = (*SET_TYPES, *LIST_TYPES)
_SIZED: Final = (*COLLECTION_TYPES, str)


def contains(sign: str, collection: Value, item: Value) -> bool:
    if isinstance(collection, _SETS_AND_LISTS):
        return item in collection
    if isinstance(collection, BagValue):
        return item in collection.entries
    if isinstance(collection, MapValue):
        if not (isinstance(item, tuple) and len(item) == 2 and item[0] in collection.entries):
            return False
        return item == (item[0], collection.entries[item[0]])
    if isinstance(collection, TypeValue):
        return has_builtin_type(item, collection.name)
    if isinstance(collection, str):
        # As in CoreASM, whatever prints as one character is that character: 1 is in "123".
        text = printed(item) if isinstance(item, str | int | Constant) else ""
        return len(text) == 1 and text in collection
    raise wrong(f"`{sign}`", "a collection or a type on its right", collection)


@shelf.operator("memberof")
def member_of(item: Value, collection: Value) -> Value:
    """Whether a value is in a collection, or of a type. A map holds `[key, value]` pairs."""
    if collection is None:
        return None
    return TRUE if contains("memberof", collection, item) else FALSE


@shelf.operator("notmemberof")
def not_member_of(item: Value, collection: Value) -> Value:
    """Whether a value is missing from a collection, or not of a type."""
    if collection is None:
        return None
    return FALSE if contains("notmemberof", collection, item) else TRUE


@shelf.operator("cardinality")
def cardinality(collection: Value) -> int | None:
    """The number of items in a collection or string, and `undef` for anything else."""
    if isinstance(collection, _SIZED):
        return len(collection)
    items = enumerated(collection)
    return None if items is None else len(items)


@shelf.function("Number", "size")
def size(collection: Value) -> Value:
    """The number of items in a collection or string."""
    count = cardinality(collection)
    if count is None:
        raise wrong("size", "a collection", collection)
    return count
