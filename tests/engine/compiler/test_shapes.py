"""Trees that CPython would refuse if they were compiled as they stand."""

import pytest

from lipari.compiler import frame
from lipari.core import nodes
from tests.support.models import simulate


def test_a_long_chain_of_else_if():
    arms = "\n  else ".join(f"if n = {i} then found := {i}" for i in range(2000))
    assert simulate(f"function n initially 1999\nrule Main =\n  {arms}", 1).state["found"] == 1999


def test_a_long_sum():
    model = "function one initially 1\nrule Main = x := " + " + ".join(["one"] * 10_000)
    assert simulate(model, 1).state["x"] == 10_000


def test_a_long_conjunction_as_a_guard():
    guard = " and ".join(f"n != {i}" for i in range(3000))
    assert simulate(f"function n initially -1\nrule Main = if {guard} then x := 1", 1).state["x"]


@pytest.mark.parametrize("joint", [" do forall ", ", "])
def test_many_nested_loops(joint):
    ranges = joint.join(f"v{i} in {{{i}}}" for i in range(30))
    total = " + ".join(f"v{i}" for i in range(30))
    assert simulate(f"rule Main = forall {ranges} do x := {total}", 1).state["x"] == 435


def test_a_models_text_is_never_code():
    text = "\\\"); __import__('os').abort() #"
    run = simulate(f'rule Main = let get = "{text}", updates = 2 in __class__(get) := updates', 1)
    assert run.state[f'__class__("{text}")'] == 2


def test_every_kind_of_rule_and_term_has_a_generator():
    kinds = {*nodes.Rule.__subclasses__(), *nodes.Term.__subclasses__()}
    names = {(kind.__module__, kind.__name__) for kind in kinds if ".core." in kind.__module__}
    assert names == {(k.__module__, k.__name__) for k in (*frame._RULES, *frame._TERMS)}
