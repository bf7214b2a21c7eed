"""Functions that take functions.

Models recurse through these. So `apply` is called only from plain loops: a call that passes
through C, as from a generator or a sort key, would use up the machine's stack.
"""

from typing import Final

from lipari.library.arithmetic import add
from lipari.library.builtin import Applier
from lipari.library.checks import as_items, as_list, wrong
from lipari.library.ieee import NUMBER_TYPES
from lipari.library.kinds import COLLECTION_TYPES, FUNCTION_TYPES
from lipari.library.maps import as_pair
from lipari.library.shelf import Shelf
from lipari.values.atoms import TRUE, Value
from lipari.values.lists import LIST_TYPES, make_list
from lipari.values.maps import BagValue, make_bag, make_map
from lipari.values.order import enumerated, order_key
from lipari.values.sets import SET_TYPES, make_set

shelf: Final = Shelf()


def _require_function(subject: str, function: Value) -> None:
    if not isinstance(function, FUNCTION_TYPES):
        raise wrong(subject, "a function, such as @f", function)


def _items_to_rebuild(subject: str, collection: Value) -> tuple[Value, ...]:
    if not isinstance(collection, COLLECTION_TYPES):
        raise wrong(subject, "a list, set, bag or map", collection)
    return as_items(subject, collection)


def _rebuilt(subject: str, original: Value, items: list[Value]) -> Value:
    if isinstance(original, LIST_TYPES):
        return make_list(items)
    if isinstance(original, SET_TYPES):
        return make_set(items)
    if isinstance(original, BagValue):
        return make_bag(items)
    return make_map(as_pair(subject, item) for item in items)


@shelf.function("Collection", "map", higher_order=True)
def map_items(apply: Applier, collection: Value, function: Value) -> Value:
    """A collection of the same kind that holds `f(x)` for each item `x`."""
    items = _items_to_rebuild("map", collection)
    _require_function("map", function)
    return _rebuilt("map", collection, [apply(function, (item,)) for item in items])


@shelf.function("Collection", "filter", higher_order=True)
def filter_items(apply: Applier, collection: Value, function: Value) -> Value:
    """A collection of the same kind that keeps each item `x` for which `f(x)` is true."""
    items = _items_to_rebuild("filter", collection)
    _require_function("filter", function)
    kept = [item for item in items if apply(function, (item,)) is TRUE]
    return _rebuilt("filter", collection, kept)


@shelf.function("Collection", "foldl", higher_order=True)
def fold_left(apply: Applier, collection: Value, function: Value, initial: Value) -> Value:
    """Combines the items from the first on, as `f(result so far, x)`."""
    items = as_items("foldl", collection)
    _require_function("foldl", function)
    result = initial
    for item in items:
        result = apply(function, (result, item))
    return result


@shelf.function("Collection", "foldr", "fold", higher_order=True)
def fold_right(apply: Applier, collection: Value, function: Value, initial: Value) -> Value:
    """Combines the items from the last back, as `f(x, result so far)`."""
    items = as_items("fold", collection)
    _require_function("fold", function)
    result = initial
    for item in reversed(items):
        result = apply(function, (item, result))
    return result


@shelf.function("List", "zipwith", higher_order=True)
def zip_with(apply: Applier, left: Value, right: Value, function: Value) -> Value:
    """The list of `f(x, y)` for the items at equal positions in two lists."""
    pairs = zip(as_list("zipwith", left), as_list("zipwith", right), strict=False)
    _require_function("zipwith", function)
    return make_list([apply(function, pair) for pair in pairs])


@shelf.function("Math", "sum", higher_order=True)
def total(apply: Applier, collection: Value, function: Value = None) -> Value:
    """The sum of a collection's items, or of `f(x)` for each; `undef` if one is no number."""
    items = enumerated(collection)
    if items is None:
        return None
    mapped = isinstance(function, FUNCTION_TYPES)
    result: Value = 0
    for item in items:
        amount = apply(function, (item,)) if mapped else item
        if not isinstance(amount, NUMBER_TYPES):
            return None
        result = add(result, amount)
    return result


@shelf.function("Lipari", "sortBy", higher_order=True)
def sort_by(apply: Applier, collection: Value, function: Value) -> Value:
    """The list of a collection's items by rising `f(x)`. Ties keep their order."""
    items = as_items("sortBy", collection)
    _require_function("sortBy", function)
    keys = [order_key(apply(function, (item,))) for item in items]
    return make_list(items[index] for index in sorted(range(len(items)), key=keys.__getitem__))
