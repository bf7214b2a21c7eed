import math

import pytest

from lipari.values.atoms import Element, RuleValue
from lipari.values.maps import make_map
from lipari.values.sets import make_set
from lipari.values.text import brief, compact, printed, spelled
from tests.engine.values.samples import bag, value_of


@pytest.mark.parametrize(
    ("literal", "as_printed", "as_spelled"),
    [
        ([None, True], "[undef, true]", "[undef, true]"),
        ([0.0001, 1e-7], "[0.0001, 0.0000001]", "[0.0001, 0.0000001]"),
        ([-math.inf, math.nan], "[-Infinity, NaN]", "[-Infinity, NaN]"),
        ('"∈"', '"∈"', r'"\"∈\""'),
        ({"b", "a"}, "{a, b}", '{"a", "b"}'),
        ({1: ["a"]}, "{1->[a]}", '{1 -> ["a"]}'),
        ([{}, set(), []], "[{ -> }, {}, []]", "[{ -> }, {}, []]"),
        (bag(7, 7), "<<7, 7>>", "<<7, 7>>"),
        ([RuleValue("R", "a.lip"), Element("Item", 3)], "[@R, Item#3]", "[@R, Item#3]"),
    ],
)
def test_values_as_text(literal, as_printed, as_spelled):
    assert printed(value_of(literal)) == as_printed
    assert spelled(value_of(literal)) == as_spelled


def test_compact_text_has_spaces_only_in_strings():
    assert compact(value_of([{1: "a b"}, {}])) == '[{1->"a b"},{->}]'


@pytest.mark.parametrize("repeats", [1, 66, 67, 68, 5000])
def test_whole_numbers_print_every_digit(repeats):
    whole = 123456789 * (10 ** (9 * repeats) - 1) // (10**9 - 1)
    assert printed(whole) == "123456789" * repeats
    assert printed(-whole * 1000) == "-" + "123456789" * repeats + "000"


@pytest.mark.parametrize(
    ("wrap", "opening", "closing"),
    [
        (lambda inner: (1, inner), "[1, ", "]"),
        (lambda inner: make_set([inner]), "{", "}"),
        (lambda inner: make_set([inner, 0]), "{0, ", "}"),
        (lambda inner: make_map([(1, inner)]), "{1->", "}"),
        (bag, "<<", ">>"),
    ],
)
def test_depth_is_no_limit(wrap, opening, closing):
    depth, value = 5000, 1
    for _ in range(depth):
        value = wrap(value)
    assert printed(value) == opening * depth + "1" + closing * depth


def test_a_message_shows_only_the_start_of_a_value_of_astronomic_size():
    value = ()
    for _ in range(200):
        value = (value, value)
    assert brief(value) == "[" * 80 + "…"
