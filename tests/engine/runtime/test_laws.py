"""The laws that the papers state, on random rules."""

from hypothesis import given
from hypothesis import strategies as st

from tests.support.models import simulate
from tests.support.random_models import DECLARATIONS, QUICK, model_of, nested, plain_rules

members = st.lists(plain_rules, min_size=1, max_size=4)


def behaviour(*rules, declarations=DECLARATIONS, ignoring=()):
    # The clock keeps a run from ending at a fixpoint that only one of two forms can see.
    clocked = declarations + "function t initially 0\nagent Clock = t := t + 1\n"
    run = simulate(model_of(*rules, declarations=clocked), 9)
    states = [{k: v for k, v in state.items() if k not in ignoring} for state in run.states]
    return run.end, states, run.output


@QUICK
@given(members, st.sampled_from(["do in parallel", "do 1 times", "perform at most 99 times"]))
def test_in_parallel_is_the_block(rules, head):
    assert behaviour(nested(head, rules)) == behaviour(*rules)


@QUICK
@given(members, st.sampled_from(["do", "do 1 times", "perform", "perform at most 99 times"]))
def test_in_sequence_is_seq(rules, head):
    assert behaviour(nested(f"{head} in sequence", rules)) == behaviour(nested("seq", rules))


@QUICK
@given(members, st.sampled_from(["do stepwise", "perform stepwise", "perform rulebyrule"]))
def test_stepwise_is_its_control_state_expansion(rules, head):
    expansion = [
        nested(f"if pc = {i} then", [rule, [f"pc := {(i + 1) % len(rules)}"]])
        for i, rule in enumerate(rules)
    ]
    counted = DECLARATIONS + "function pc initially 0\n"
    expanded = behaviour(*expansion, declarations=counted, ignoring={"pc"})
    assert behaviour(nested(head, rules)) == expanded


@QUICK
@given(plain_rules, plain_rules, plain_rules)
def test_sequencing_is_associative(first, second, third):
    left = nested("seq", [nested("seq", [first, second]), third])
    right = nested("seq", [first, nested("seq", [second, third])])
    assert behaviour(left) == behaviour(right)


@QUICK
@given(plain_rules, plain_rules)
def test_union_commutes(first, second):
    assert behaviour(first, second)[:2] == behaviour(second, first)[:2]


@QUICK
@given(st.lists(st.sampled_from(["1", "true", '"x"', "Ann", "[1]", "{2}"]), min_size=1), st.data())
def test_insert_ignores_order(ambients, data):
    def inside(order, rule):
        return [" ".join([*(f"ambient insert {each} in" for each in order), rule])]

    shuffled = data.draw(st.permutations(ambients))
    rule = nested("seq", [inside(ambients, "note := 5"), inside(shuffled, "print note")])
    assert simulate(model_of(rule), 1).output == ["5"]
