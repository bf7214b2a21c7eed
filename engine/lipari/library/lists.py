"""Lists. Positions count from 1."""

from collections.abc import Iterator
from typing import Final

from lipari.library.checks import MOST_ITEMS, as_count, as_items, as_list, too_many_items, wrong
from lipari.library.ieee import NUMBER_TYPES
from lipari.library.shelf import Shelf
from lipari.values.atoms import Value
from lipari.values.lists import LIST_TYPES, concatenate, items_of, make_list, replace_item, sublist
from lipari.values.order import in_order
from lipari.values.text import brief

shelf: Final = Shelf()


@shelf.function("List", "toList")
def to_list(collection: Value) -> Value:
    """The list of a collection's items."""
    if isinstance(collection, LIST_TYPES):
        return collection
    return make_list(as_items("toList", collection))


@shelf.function("List", "head")
def head(sequence: Value) -> Value:
    """The first item of a list, or `undef` if it is empty."""
    items = as_list("head", sequence)
    return items[0] if items else None


@shelf.function("List", "last")
def last(sequence: Value) -> Value:
    """The last item of a list, or `undef` if it is empty."""
    items = as_list("last", sequence)
    return items[-1] if items else None


@shelf.function("List", "tail")
def tail(sequence: Value) -> Value:
    """A list without its first item."""
    if isinstance(sequence, tuple):
        return sequence[1:]
    items = as_list("tail", sequence)
    return sublist(items, 1, len(items))


@shelf.function("List", "cons")
def cons(item: Value, sequence: Value) -> Value:
    """The list that starts with an item and goes on with another list."""
    return concatenate((item,), as_list("cons", sequence))


@shelf.function("List", "nth")
def nth(sequence: Value, position: Value) -> Value:
    """The item of a list at a position counted from 1, or `undef` past its end."""
    items = as_list("nth", sequence)
    if type(position) is not int or position < 1:
        raise wrong("nth", "a position of 1 or more", position)
    return items[position - 1] if position <= len(items) else None


@shelf.function("List", "setnth")
def set_nth(sequence: Value, position: Value, item: Value) -> Value:
    """A list with another item at a position counted from 1."""
    items = as_list("setnth", sequence)
    if not items:
        raise wrong("setnth", "a list with an item to replace", items)
    if not (isinstance(position, NUMBER_TYPES) and 1 <= position <= len(items)):
        raise wrong("setnth", f"a position from 1 to {len(items)}", position)
    return replace_item(items, int(position) - 1, item)


@shelf.function("List", "take")
def take(sequence: Value, count: Value) -> Value:
    """The first so many items of a list."""
    return sublist(as_list("take", sequence), 0, as_count("take", count))


@shelf.function("List", "drop")
def drop(sequence: Value, count: Value) -> Value:
    """A list without its first so many items."""
    items = as_list("drop", sequence)
    return sublist(items, as_count("drop", count), len(items))


@shelf.function("List", "reverse")
def reverse(sequence: Value) -> Value:
    """A list from its last item to its first."""
    return make_list(items_of(as_list("reverse", sequence))[::-1])


@shelf.function("List", "indexes", "indices")
def indexes(sequence: Value, wanted: Value) -> Value:
    """The list of the positions, counted from 1, at which a list holds a value."""
    numbered = enumerate(as_list("indexes", sequence), 1)
    return make_list(position for position, item in numbered if item is wanted or item == wanted)


@shelf.function("List", "zip")
def zip_lists(left: Value, right: Value) -> Value:
    """The pairs of the items at equal positions in two lists, as far as the shorter goes."""
    return make_list(zip(as_list("zip", left), as_list("zip", right), strict=False))


@shelf.function("List", "replicate")
def replicate(item: Value, count: Value) -> Value:
    """The list that holds a value so many times."""
    times = as_count("replicate", count)
    if times > MOST_ITEMS:
        raise too_many_items(f"replicate({brief(item)}, {brief(times)})")
    return make_list((item,) * times)


@shelf.function("List", "flattenList")
def flatten(sequence: Value) -> Value:
    """A list in which every inner list, at any depth, is replaced by its items."""
    flat: list[Value] = []
    pending: list[Iterator[Value]] = [iter(as_list("flattenList", sequence))]
    while pending:
        for item in pending[-1]:
            if isinstance(item, LIST_TYPES):
                pending.append(iter(item))
                break
            flat.append(item)
        else:
            pending.pop()
        if len(flat) > MOST_ITEMS:
            raise too_many_items(f"flattenList({brief(sequence)})")
    return make_list(flat)


@shelf.function("Lipari", "sort")
def sort(collection: Value) -> Value:
    """The list of a collection's items, from the least to the greatest."""
    return make_list(in_order(as_items("sort", collection)))
