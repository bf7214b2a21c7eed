"""Small and large forms behave as Python's own collections, and large ones share structure."""

import tracemalloc
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.values import order
from lipari.values.lists import (
    LONGEST_TUPLE,
    concatenate,
    make_list,
    replace_item,
    sublist,
    without_first,
)
from lipari.values.maps import MapValue, make_bag, make_map
from lipari.values.sets import LARGEST_SMALL_SET, changed_set, make_set
from lipari.values.table import LARGEST_COPIED_TABLE
from tests.engine.values.samples import AWKWARD_ATOMS, is_proper

keys = st.sampled_from(AWKWARD_ATOMS) | st.integers(0, 9)


def around(threshold):
    return st.integers(threshold - 3, threshold + 3) | st.sampled_from([0, 3 * threshold])


def assert_same(changed, fresh):
    assert changed == fresh
    assert hash(changed) == hash(fresh)
    assert len(changed) == len(fresh)
    assert is_proper(changed)


@given(around(LONGEST_TUPLE), st.lists(st.tuples(st.integers(0, 6), st.integers(0, 4))))
def test_lists_agree_with_tuples(length, changes):
    plain = tuple(range(length))
    items = make_list(plain)
    for kind, n in changes:
        if kind == 0:
            items, plain = concatenate(items, (n,) * n), plain + (n,) * n
        elif kind == 1:
            items, plain = concatenate((n,) * n, items), (n,) * n + plain
        elif kind == 2:
            items, plain = sublist(items, n, len(plain) + n), plain[n:]
        elif kind == 3:
            items, plain = sublist(items, -n, len(plain) - n), plain[: max(len(plain) - n, 0)]
        elif kind == 4 and n < len(plain):
            items, plain = replace_item(items, n, "x"), (*plain[:n], "x", *plain[n + 1 :])
        elif kind == 5:
            at = plain.index(n) if n in plain else len(plain)
            items, plain = without_first(items, n), plain[:at] + plain[at + 1 :]
        elif kind == 6:
            items, plain = sublist(concatenate(items, items), n, 2000), (plain + plain)[n:2000]
        assert not plain or (items[0], items[-1]) == (plain[0], plain[-1])
    assert tuple(items) == plain
    assert_same(items, make_list(plain))


@given(around(LARGEST_SMALL_SET), st.lists(st.tuples(st.lists(keys), st.lists(keys)), max_size=8))
def test_sets_agree_with_frozensets(size, changes):
    plain = frozenset(range(size))
    members = make_set(plain)
    for added, removed in changes:
        members, plain = changed_set(members, added, removed), plain - {*removed} | {*added}
    assert frozenset(members) == plain
    assert [key in members for key in AWKWARD_ATOMS] == [key in plain for key in AWKWARD_ATOMS]
    assert_same(members, make_set(plain))


@given(around(LARGEST_SMALL_SET), st.lists(st.lists(keys, max_size=3), max_size=8))
def test_a_visited_set_keeps_its_order_as_members_are_removed(size, removals):
    held = make_set([*range(size), *AWKWARD_ATOMS])
    for removed in removals:
        expected = tuple(each for each in order.members(held) if each not in removed)
        held = changed_set(held, removed=removed)
        assert order.members(held) == expected == order.members(make_set(expected))


@given(around(LARGEST_COPIED_TABLE), st.lists(st.tuples(st.integers(0, 2), keys, keys)))
def test_maps_agree_with_dicts(size, changes):
    plain = dict.fromkeys(range(size))
    entries = make_map(plain.items()).entries
    for kind, key, value in changes:
        if kind == 0:
            entries = entries.discard(key)
            plain.pop(key, None)
        else:
            entries = entries.insert(key, value) if kind == 1 else entries.update({key: value})
            plain[key] = value
    assert dict(entries) == plain
    for key in AWKWARD_ATOMS:
        assert entries.get(key, "absent") is plain.get(key, "absent")
    assert_same(MapValue(entries), make_map(plain.items()))


@given(around(LARGEST_COPIED_TABLE), st.lists(st.tuples(keys, st.integers(-1, 3))))
def test_bags_agree_with_counters(size, changes):
    plain = Counter(range(size))
    bag = make_bag(range(size))
    for item, count in changes:
        bag, plain[item] = bag.with_count(item, count), count
    assert_same(bag, make_bag(plain.elements()))


LARGE = 20_000
SMALL_CHANGES = {
    "append": (make_list, lambda items, n: concatenate(items, (n,))),
    "prepend": (make_list, lambda items, n: concatenate((n,), items)),
    "drop first": (make_list, lambda items, n: sublist(items, 1, len(items))),
    "drop last": (make_list, lambda items, n: sublist(items, 0, len(items) - 1)),
    "replace": (make_list, lambda items, n: replace_item(items, n, None)),
    "add": (make_set, lambda members, n: changed_set(members, added=[-n - 1])),
    "remove": (make_set, lambda members, n: changed_set(members, removed=[n])),
    "count": (make_bag, lambda bag, n: bag.with_count(n, 2)),
    "map": (
        lambda items: make_map(enumerate(items)),
        lambda table, n: MapValue(table.entries.insert(n, None)),
    ),
}


@pytest.mark.parametrize(("make", "change"), SMALL_CHANGES.values(), ids=SMALL_CHANGES)
def test_a_small_change_neither_copies_nor_alters_a_large_collection(make, change):
    original = make(range(LARGE))
    first = change(original, 0)
    tracemalloc.start()
    try:
        second = change(first, 1)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    # A copy would take at least a pointer for each item.
    assert peak < LARGE
    assert second != first != original
    assert original == make(range(LARGE))
