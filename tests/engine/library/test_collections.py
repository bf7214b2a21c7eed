import tracemalloc
from math import inf, nan

import pytest

from lipari.library.application import apply_collection
from lipari.library.intervals import interval_members
from lipari.library.kinds import BUILTIN_TYPES, has_builtin_type
from lipari.values.atoms import RuleValue, TypeValue
from lipari.values.errors import ModelError
from tests.engine.library.calling import Refused, call, function, table
from tests.engine.values.samples import bag, value_of

BOOLEAN, NUMBER = TypeValue("BOOLEAN"), TypeValue("NUMBER")

test_membership = table(
    ("memberof", True, {1}, False),
    ("memberof", None, [None], True),
    ("memberof", 2, bag(2, 2), True),
    ("memberof", [1, 2], {1: 2}, True),
    ("memberof", [3, None], {1: 2}, False),
    ("memberof", 1, {1: 2}, False),
    ("memberof", 1, "123", True),
    ("memberof", "ab", "abc", False),
    ("memberof", 0.5, NUMBER, True),
    ("memberof", 1, None, None),
    ("memberof", 1, 5, Refused("`memberof` needs a collection or a type on its right, but got 5.")),
    ("notmemberof", 1, {2}, True),
    ("notmemberof", 1, None, None),
    ("cardinality", bag(1, 1), 2),
    ("cardinality", BOOLEAN, 2),
    ("cardinality", 5, None),
    ("size", "abc", 3),
    ("size", True, Refused("size needs a collection, but got true.")),
    ("size", None, Refused("but got undef")),
)

test_sets_and_bags = table(
    ("union", {1}, {2}, {1, 2}),
    ("union", {*range(200)}, {*range(100, 300)}, {*range(300)}),
    ("union", bag(1, 1), bag(1, 2), bag(1, 1, 2)),
    ("union", None, {1}, None),
    ("union", [1], {1}, Refused("`union` needs two sets or two bags")),
    ("intersect", {*range(300)}, {1, -1}, {1}),
    ("intersect", bag(1, 1, 2), bag(1, 3), bag(1)),
    ("diff", {*range(257)}, {0, -1}, {*range(1, 257)}),
    ("diff", bag(1, 1, 2), bag(1, 2, 2), bag(1)),
    ("subset", {1, 2}, {1, 2}, True),
    ("subset", {3}, {1, 2}, False),
    ("subset", [1, 1], bag(1), True),
    ("subset", {*range(300)}, range(299), False),
    ("subset", {1}, NUMBER, True),
    ("subset", None, {1}, None),
    ("subset", 1, None, Refused("`subset` needs two collections")),
    ("subset", set(), 1, Refused("`subset` needs two collections")),
    ("toSet", "aba", {"a", "b"}),
    ("toSet", None, Refused("toSet needs a collection")),
    ("setCardinality", {1, 2}, 2),
    ("setCardinality", [1], None),
    ("powerset", [1, 1], {value_of(set()), value_of({1})}),
    ("powerset", 1, None),
    ("powerset", range(99), Refused("at most 20 members, but got 99")),
)

test_lists = table(
    ("head", [7, 8], 7),
    ("head", [], None),
    ("head", "ab", Refused('head needs a list, but got "ab".')),
    ("last", range(600), 599),
    ("tail", [], []),
    ("tail", range(513), range(1, 513)),
    ("cons", 0, range(1, 513), range(513)),
    ("nth", [7, 8], 2, 8),
    ("nth", [7, 8], 3, None),
    ("nth", [7], 0, Refused("nth needs a position of 1 or more, but got 0.")),
    ("nth", None, 0, Refused("nth needs a list, but got undef.")),
    ("setnth", [7, 8], 2, 0, [7, 0]),
    ("setnth", [7, 8], 3, 0, Refused("a position from 1 to 2, but got 3")),
    ("take", [1, 2], 10**30, [1, 2]),
    ("take", [1], -1, Refused("take needs a count of 0 or more")),
    ("drop", range(600), 598, [598, 599]),
    ("drop", range(600), 10**30, []),
    ("reverse", [1, 2], [2, 1]),
    ("indexes", [5, 6, 5], 5, [1, 3]),
    ("indices", [1], True, []),
    ("zip", [1, 2], ["a"], [[1, "a"]]),
    ("replicate", "x", 2, ["x", "x"]),
    ("replicate", 0, 10**12, Refused("replicate(0, 1000000000000) is too large")),
    ("flattenList", [1, [[], [2]], {3}], [1, 2, {3}]),
    ("toList", {2: 0, 1: 0}, [[1, 0], [2, 0]]),
    ("sort", [10, 2.5, 10, -1], [-1, 2.5, 10, 10]),
)

test_queues_and_stacks = table(
    ("enqueued", [1], 2, [1, 2]),
    ("enqueued", None, 2, Refused("enqueue needs a list, but got undef.")),
    ("pushed", [1], 2, [2, 1]),
    ("taken-first", [1, 2], 1),
    ("without-first", [1, 2], [2]),
    ("taken-last", [1, 2], 2),
    ("without-last", [1, 2], [1]),
    ("taken-first", [], Refused("from an empty list")),
    ("without-last", {1}, Refused("from {1}: it is not a list")),
    ("peek", [1, 2], 1),
    ("peek", [], None),
)

test_maps = table(
    ("toMap", [[0, 1], ["", 2]], {0: 1, "": 2}),
    ("toMap", [[1, 2], [1, 2]], Refused("more than one pair with the key 1")),
    ("toMap", ["me"], Refused('[key, value] pairs to make a map, but got "me"')),
    ("mapToPairs", {1: 2}, {(1, 2)}),
    ("mapToPairs", 5, Refused("mapToPairs needs a map")),
    ("domain", {1: 2, 3: None}, {1}),
    ("domain", ["a", "b"], {1, 2}),
    ("range", {1: 2, 3: 2}, {2}),
    ("range", bag("a", "a"), {2}),
    ("range", 5, None),
    ("withEntry", {1: 2}, 1, 3, {1: 3}),
    ("withoutKey", {1: 2}, 1, {}),
)

test_higher_order_functions = table(
    ("map", [-1, 1], function("abs"), [1, 1]),
    ("map", {-1, 1}, function("abs"), {1}),
    ("map", bag(-1, 1), function("abs"), bag(1, 1)),
    ("map", {1: 2}, function("reverse"), {2: 1}),
    ("map", {1: 2}, function("head"), Refused("pairs to make a map")),
    ("map", [2, 3], ["a", "b"], ["b", None]),
    ("map", [], 5, Refused("map needs a function, such as @f, but got 5.")),
    ("map", "ab", function("abs"), Refused("map needs a list, set, bag or map")),
    ("filter", [1, "a"], NUMBER, [1]),
    ("filter", [1, 2, 3], [True, 1], [1]),
    ("foldl", "ab", function("+"), "z", "zab"),
    ("foldr", "ab", function("+"), "z", "abz"),
    ("fold", [1, 2], function("cons"), [], [1, 2]),
    ("zipwith", [1, 2], [10], function("-"), [-9]),
    ("sum", set(), 0),
    ("sum", [0.5, 1.5], 2),
    ("sum", [-1, 2], function("abs"), 3),
    ("sum", [1, None], None),
    ("sortBy", [2, 1, -1], function("abs"), [1, -1, 2]),
)

test_intervals = table(
    ("interval", -1, 1, [-1, 0, 1]),
    ("interval", 1, 0, []),
    ("interval", 1, 2.5, [1, 2]),
    ("interval", 1, 10, 4, [1, 5, 9]),
    ("interval", 0, 1, 0.5, [0, 0.5, 1]),
    ("interval", 1, 0.9, 0.5, []),
    ("interval", 1, None, Refused("a number at each end, but got 1 and undef")),
    ("interval", nan, 1, Refused("a number at each end")),
    ("interval", 1, 2, 0, Refused("a finite step above 0, but got 0")),
    ("interval", 1, 10**12, Refused("The range [1..1000000000000] is too large")),
    ("interval", 0, 1, 1e-12, Refused("is too large")),
    ("interval", 1, inf, Refused("too many members")),
    ("in-interval", 10**30, 1, inf, True),
    ("in-interval", 5, 1, 10, 3, False),
    ("in-interval", 2.5, 1, 3, False),
    ("in-interval", 0.5, 0, 1, 0.25, True),
)


def test_whole_intervals_are_not_built():
    assert interval_members(1, 10**15) == range(1, 10**15 + 1)
    assert interval_members(1, 10**15, 7) == range(1, 10**15 + 1, 7)


@pytest.mark.parametrize(
    ("target", "arguments", "result"),
    [
        ([7, 8], [1], 7),
        *(([7, 8], [key], None) for key in (0, -1, 3, 1.5, True)),
        ({1: "a"}, [1], "a"),
        ({1: "a"}, [1, 1], None),
        ({1}, [2], False),
        (bag(1, 1), [1], 2),
        (bag(1), [9], 0),
        (NUMBER, ["1"], False),
    ],
)
def test_applying_a_collection(target, arguments, result):
    assert apply_collection(value_of(target), value_of(arguments)) == value_of(result)


@pytest.mark.parametrize("target", [None, 5, "ab", RuleValue("R", "a.lip")])
def test_nothing_else_can_be_applied(target):
    with pytest.raises(ModelError, match="cannot be applied to arguments"):
        apply_collection(target, (1,))


@pytest.mark.parametrize(
    ("literal", "types"),
    [
        (None, ""),
        (True, "BOOLEAN"),
        (1, "NUMBER INTEGER NATURAL"),
        (0, "NUMBER INTEGER"),
        (inf, "NUMBER"),
        ("", "STRING"),
        (range(600), "LIST FUNCTION"),
        ({1}, "SET FUNCTION"),
        ({}, "MAP FUNCTION"),
        (bag(), "BAG FUNCTION"),
        (function("f"), "FUNCTION"),
        (RuleValue("R", "a.lip"), "RULE"),
    ],
)
def test_built_in_types(literal, types):
    found = {name for name in BUILTIN_TYPES if has_builtin_type(value_of(literal), name)}
    assert found == {"ELEMENT", *types.split()}


LARGE = 20_000


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("toList", lambda large: call("+", large, [1])),
        ("toList", lambda large: call("tail", call("enqueued", large, call("head", large)))),
        ("toList", lambda large: call("without-first", call("pushed", large, 1))),
        ("toList", lambda large: call("setnth", large, 5, call("nth", large, 9))),
        ("toSet", lambda large: call("union", {-1}, large)),
        ("toSet", lambda large: call("diff", large, {1})),
        ("toSet", lambda large: call("intersect", large, {1})),
        ("toSet", lambda large: call("subset", {1}, large)),
    ],
)
def test_large_collections_are_not_copied(kind, change):
    large = call(kind, range(LARGE))
    change(large)
    tracemalloc.start()
    try:
        change(large)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < LARGE
