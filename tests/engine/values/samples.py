"""Values for tests: short ways to write them, and a strategy for arbitrary ones."""

import math

from hypothesis import strategies as st

from lipari.values.atoms import (
    FALSE,
    TRUE,
    Constant,
    Element,
    FunctionValue,
    RuleValue,
    Truth,
    TypeValue,
    number,
)
from lipari.values.lists import LONGEST_TUPLE, LongList, make_list
from lipari.values.maps import BagValue, MapValue, make_bag, make_map
from lipari.values.sets import LARGEST_SMALL_SET, LargeSet, SmallSet, make_set


def value_of(literal):
    """The value that a Python literal looks like."""
    match literal:
        case bool():
            return TRUE if literal else FALSE
        case list() | range():
            return make_list(map(value_of, literal))
        case set():
            return make_set(map(value_of, literal))
        case dict():
            return make_map((value_of(key), value_of(item)) for key, item in literal.items())
    return literal


def bag(*items):
    return make_bag(items)


def is_proper(value):
    """Whether the value, at every depth, has the one form that it may have."""
    match value:
        case bool():
            return False
        case float():
            return value is math.nan or not (value.is_integer() or math.isnan(value))
        case tuple() | LongList():
            short = len(value) <= LONGEST_TUPLE
            return short == isinstance(value, tuple) and all(map(is_proper, value))
        case SmallSet() | LargeSet():
            small = len(value) <= LARGEST_SMALL_SET
            return small == isinstance(value, SmallSet) and all(map(is_proper, value))
        case MapValue():
            return all(map(is_proper, value.entries.items()))
        case BagValue():
            counts = value.entries.values()
            sound = all(count > 0 for count in counts) and sum(counts) == len(value)
            return sound and all(map(is_proper, value.entries))
    atoms = (int, str, Truth, Constant, Element, RuleValue, FunctionValue, TypeValue)
    return value is None or isinstance(value, atoms)


# 0 and "", -1 and -2, and 314159 and infinity have equal hashes.
AWKWARD_ATOMS = [
    *(None, TRUE, FALSE, 0, 1, 2, -1, -2, 314159, 2**53 + 1, 10**400, -(10**400)),
    *(0.5, -2.5, 5e-324, math.inf, -math.inf, math.nan, "", "a", "(", "\ud800"),
    *(Constant("Idle"), Element("Item", 1), Element("Item", 1, "a.lip")),
    *(RuleValue("R", "a.lip"), FunctionValue("f", "a.lip")),
    *(TypeValue("BOOLEAN"), TypeValue("NUMBER")),
]

atoms = st.one_of(
    st.sampled_from(AWKWARD_ATOMS),
    st.integers(-5, 30),
    st.floats().map(number),
    st.text(max_size=4),
)


def _collections(items):
    lists = st.lists(items, max_size=4)
    pairs = st.lists(st.tuples(items, items), max_size=3)
    return lists.map(make_list) | lists.map(make_set) | lists.map(make_bag) | pairs.map(make_map)


values = st.recursive(atoms, _collections, max_leaves=6)
