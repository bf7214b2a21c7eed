"""Collections and strings as AsmetaL's standard library has them: positions count from 0."""

from functools import lru_cache, reduce
from typing import Any, Final

from lipari.library import bags, checked
from lipari.library.checks import MOST_ITEMS, as_list, too_many_items, wrong
from lipari.library.intervals import interval_members
from lipari.library.regex import split_at
from lipari.library.shelf import Shelf
from lipari.values import lists
from lipari.values.atoms import FALSE, TRUE, Element, Value, truth
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES, make_list
from lipari.values.maps import BagValue, MapValue, make_bag
from lipari.values.order import enumerated
from lipari.values.sets import SET_TYPES, SetValue, changed_set, make_set
from lipari.values.text import brief, plain

shelf: Final = Shelf()

_COLLECTIONS: Final = (*SET_TYPES, *LIST_TYPES, BagValue, MapValue)


def _collection(name: str, value: Value) -> Any:
    if isinstance(value, _COLLECTIONS):
        return value
    raise wrong(f"`{name}`", "a collection", value)


def _items(name: str, value: Value) -> tuple[Value, ...]:
    return enumerated(_collection(name, value)) or ()


def _set(name: str, value: Value) -> SetValue:
    return value if isinstance(value, SET_TYPES) else make_set(_items(name, value))


def _bag(name: str, value: Value) -> BagValue:
    return value if isinstance(value, BagValue) else make_bag(_items(name, value))


def _string(name: str, value: Value) -> str:
    if isinstance(value, str):
        return value
    raise wrong(f"`{name}`", "a string", value)


def _position(name: str, whole: Value, index: Value, last: int) -> int:
    if type(index) is int and 0 <= index <= last:
        return index
    raise ModelError(f"`{name}` finds no position {brief(index)} in {brief(whole)}.")


# A domain such as {1 : 1000} is named at each update that is checked against it.
@lru_cache(maxsize=64)
def _numbers(low: Value, high: Value, step: Value) -> SetValue:
    members = interval_members(low, high, step)
    if len(members) > MOST_ITEMS // 5:
        raise ModelError(f"The set from {brief(low)} to {brief(high)} is too large to list.")
    return make_set(members)


@shelf.operator("number-set")
def number_set(low: Value, high: Value, step: Value = 1) -> Value:
    """The set of the numbers from one end to the other, both included."""
    return _numbers(low, high, step)


@shelf.operator("standard-size")
def size(whole: Value) -> Value:
    """The number of items in a collection, or of letters in a string."""
    return len(whole if isinstance(whole, str) else _collection("size", whole))


@shelf.operator("standard-contains")
def contains(whole: Value, part: Value) -> Value:
    """Whether a collection has an item, a map a key, or a string a piece."""
    if isinstance(whole, SET_TYPES):
        return TRUE if part in whole else FALSE
    if isinstance(whole, str):
        return truth(_string("contains", part) in whole)
    if isinstance(whole, BagValue | MapValue):
        return truth(part in whole.entries)
    return truth(part in _collection("contains", whole))


@shelf.operator("standard-allin")
def includes_all(whole: Value, part: Value) -> Value:
    """Whether a set has every member of another."""
    return truth(all(map(_set("allin", whole).__contains__, _items("allin", part))))


@shelf.operator("standard-count")
def count(whole: Value, item: Value) -> Value:
    """How often a collection has an item."""
    return _items("count", whole).count(item)


@shelf.operator("standard-sum")
def total(whole: Value) -> Value:
    """The sum of a collection's numbers."""
    nothing: Value = 0
    return reduce(checked.add, _items("sum", whole), nothing)


@shelf.operator("standard-union")
def union(left: Value, right: Value) -> Value:
    """Two sets or bags put together, or one sequence after another."""
    if isinstance(left, LIST_TYPES) and isinstance(right, LIST_TYPES):
        if len(left) + len(right) > MOST_ITEMS:
            raise too_many_items("This sequence")
        return lists.concatenate(left, right)
    if isinstance(left, BagValue) or isinstance(right, BagValue):
        return bags.bag_sum(_bag("union", left), _bag("union", right))
    return changed_set(_set("union", left), added=_items("union", right))


@shelf.operator("standard-intersection")
def intersection(left: Value, right: Value) -> Value:
    """What two sets or bags have in common."""
    if isinstance(left, BagValue):
        return bags.bag_intersection(left, _bag("intersection", right))
    return make_set(filter(_set("intersection", right).__contains__, _set("intersection", left)))


@shelf.operator("standard-difference")
def difference(left: Value, right: Value) -> Value:
    """A set without the members of another."""
    return changed_set(_set("difference", left), removed=_items("difference", right))


@shelf.operator("standard-symmetric-difference")
def symmetric_difference(left: Value, right: Value) -> Value:
    """What is in one of two sets, and not in both."""
    return union(difference(left, right), difference(right, left))


@shelf.operator("standard-including")
def including(whole: Value, item: Value) -> Value:
    """A set or bag with one more item."""
    if isinstance(whole, BagValue):
        return whole.with_count(item, whole.entries.get(item, 0) + 1)
    return changed_set(_set("including", whole), added=(item,))


@shelf.operator("standard-excluding")
def excluding(whole: Value, item: Value) -> Value:
    """A collection without an item: in a sequence or bag, without one occurrence of it."""
    if isinstance(whole, BagValue):
        return whole.with_count(item, whole.entries.get(item, 0) - 1)
    if isinstance(whole, LIST_TYPES):
        return lists.without_first(whole, item)
    return changed_set(_set("excluding", whole), removed=(item,))


@shelf.operator("standard-as-set")
def as_set(whole: Value) -> Value:
    """The set of a collection's items."""
    return _set("asSet", whole)


@shelf.operator("standard-as-bag")
def as_bag(whole: Value) -> Value:
    """The bag of a collection's items."""
    return _bag("asBag", whole)


@shelf.operator("standard-as-sequence")
def as_sequence(whole: Value) -> Value:
    """A collection's items in order."""
    return make_list(_items("asSequence", whole))


@shelf.operator("standard-at")
def item_at(whole: Value, key: Value) -> Value:
    """The item at a position of a sequence or tuple, or a map's value for a key."""
    if isinstance(whole, MapValue):
        return whole.entries.get(key)
    items = as_list("`at`", whole)
    return items[_position("at", whole, key, len(items) - 1)]


@shelf.operator("standard-last")
def last(whole: Value) -> Value:
    """The last item of a sequence."""
    return item_at(whole, max(len(as_list("`last`", whole)) - 1, 0))


@shelf.operator("standard-index")
def index_of(whole: Value, item: Value) -> Value:
    """The first position of an item in a sequence or tuple, or -1."""
    items = lists.items_of(as_list("`indexOf`", whole))
    return items.index(item) if item in items else -1


@shelf.operator("standard-tail")
def tail(whole: Value) -> Value:
    """A sequence without its first item."""
    items = as_list("`tail`", whole)
    return lists.sublist(items, 1, len(items))


@shelf.operator("standard-append")
def append(whole: Value, item: Value) -> Value:
    """A sequence with one more item at its end."""
    return lists.concatenate(as_list("`append`", whole), (item,))


@shelf.operator("standard-prepend")
def prepend(item: Value, whole: Value) -> Value:
    """A sequence with one more item at its start."""
    return lists.concatenate((item,), as_list("`prepend`", whole))


@shelf.operator("standard-insert")
def insert_at(whole: Value, index: Value, item: Value) -> Value:
    """A sequence with one more item at a position."""
    items = lists.items_of(as_list("`insertAt`", whole))
    position = _position("insertAt", whole, index, len(items))
    return make_list((*items[:position], item, *items[position:]))


@shelf.operator("standard-replace")
def replace_at(whole: Value, index: Value, item: Value) -> Value:
    """A sequence with another item at a position."""
    items = as_list("`replaceAt`", whole)
    return lists.replace_item(items, _position("replaceAt", whole, index, len(items) - 1), item)


@shelf.operator("standard-slice")
def between(whole: Value, start: Value, stop: Value) -> Value:
    """The part of a sequence or string from one position up to another."""
    name = "subString" if isinstance(whole, str) else "subSequence"
    items = whole if isinstance(whole, str) else as_list(f"`{name}`", whole)
    end = _position(name, whole, stop, len(items))
    begin = _position(name, whole, start, end)
    return items[begin:end] if isinstance(items, str) else lists.sublist(items, begin, end)


@shelf.operator("standard-merge")
def merge(left: Value, right: Value) -> Value:
    """The pairs of two maps. Where both have a key, the second decides."""
    if not (isinstance(left, MapValue) and isinstance(right, MapValue)):
        raise wrong("`merge`", "two maps", left, right)
    return MapValue(left.entries.update(right.entries))


@shelf.operator("standard-assign")
def assign(whole: Value, key: Value, value: Value) -> Value:
    """A map with one key's value replaced."""
    if not isinstance(whole, MapValue):
        raise wrong("`assign`", "a map", whole)
    return MapValue(whole.entries.insert(key, value))


@shelf.operator("standard-text")
def text_of(value: Value) -> Value:
    """A value as text, with no spaces between the items of a collection."""
    return plain(value)


@shelf.operator("standard-origin")
def origin(value: Value) -> Value:
    """The name of the universe for which a fresh element was made, or `undef`."""
    return value.label if isinstance(value, Element) else None


@shelf.operator("standard-upper")
def upper(text: Value) -> Value:
    """A string in capitals."""
    return _string("toUpper", text).upper()


@shelf.operator("standard-lower")
def lower(text: Value) -> Value:
    """A string in small letters."""
    return _string("toLower", text).lower()


@shelf.operator("standard-char")
def first_letter(text: Value) -> Value:
    """The first letter of a string."""
    letters = _string("toChar", text)
    return letters[_position("toChar", text, 0, len(letters) - 1)]


@shelf.operator("standard-split")
def split(text: Value, expression: Value) -> Value:
    """The pieces of a string between the matches of a regular expression."""
    return make_list(split_at(_string("split", expression), _string("split", text)))
