import math
import os
import subprocess
import sys
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from lipari.values.atoms import FALSE, TRUE, Constant, Element, TypeValue, number
from lipari.values.maps import make_bag, make_map
from lipari.values.order import enumerated, in_order, members, order_key
from lipari.values.sets import make_set
from tests.engine.values.samples import AWKWARD_ATOMS, bag, value_of, values


def test_true_is_not_1():
    distinct = [TRUE, 1, FALSE, 0, "", None]
    assert len(make_set(distinct)) == len(distinct)
    assert len(make_map((key, 0) for key in distinct)) == len(distinct)
    assert len(make_bag(distinct).entries) == len(distinct)
    assert value_of([True]) != value_of([1])


def test_a_number_has_one_form():
    assert [repr(number(amount)) for amount in (2.0, -0.0, 2.5)] == ["2", "0", "2.5"]
    assert len(make_set([number(float("nan")), number(math.inf - math.inf)])) == 1


def test_names_and_elements_equal_only_themselves():
    assert Constant("a") is Constant("a")
    assert Constant("a") != "a"
    assert Element("a", 1) is Element("a", 1)
    assert Element("a", 1) != Element("a", 1, "module.lip")


def test_no_two_different_values_tie():
    collections = [value_of(literal) for literal in ([], set(), {}, [1], {1}, {1: 1})]
    for left, right in combinations([*AWKWARD_ATOMS, *collections, bag(), bag(1)], 2):
        assert left != right
        assert (order_key(left) < order_key(right)) != (order_key(right) < order_key(left))


@given(st.lists(values, max_size=6), st.randoms(use_true_random=False))
def test_the_order_is_total_and_ignores_the_order_of_arrival(items, random):
    ordered = in_order(items)
    assert ordered == in_order(random.sample(items, len(items)))
    for earlier, later in combinations(ordered, 2):
        assert (earlier,) == (later,) or order_key(earlier) < order_key(later)
        assert not order_key(later) < order_key(earlier)


def test_the_order_does_not_depend_on_hashing():
    program = """if True:
        from lipari.values.atoms import Constant
        from lipari.values.maps import make_bag, make_map
        from lipari.values.sets import make_set
        from lipari.values.text import spelled
        items = [item for n in map(str, range(99)) for item in (n, Constant(n), make_set(n + "x"))]
        print(spelled((make_set(items), make_bag(items), make_map(zip(items, items)))))
    """
    command = [sys.executable, "-c", program]
    outputs = {
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1


def test_what_a_loop_visits():
    assert members(make_set([(1,), "a", 10, 2.5, TRUE, None])) == (None, TRUE, 2.5, 10, "a", (1,))
    assert enumerated(bag(2, 1, 2)) == (1, 2, 2)
    assert enumerated(value_of({2: "b", 1: "a"})) == ((1, "a"), (2, "b"))
    assert enumerated("ba") == ("b", "a")
    assert enumerated(TypeValue("BOOLEAN")) == (FALSE, TRUE)
    assert enumerated(TypeValue("NUMBER")) is None
    assert enumerated(5) is None
