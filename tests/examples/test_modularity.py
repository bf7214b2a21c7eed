"""The examples of modules, ambients and data."""

from collections import Counter
from math import pi

import pytest

from tests.examples.gallery import history, play, several_seeds, starting_with


def test_the_echo_answers_both_kinds_of_request():
    run = play("echo-service")
    assert run.output == ["Heard: Hello", "Humming a tune", "Heard: Anyone there?"]
    assert (run.end, run.state["Echo#1.served"]) == ("halted", 2)


def test_the_buffer_fills_holds_the_producer_back_and_keeps_the_order():
    run = play("bounded-buffer")
    assert (run.end, run.state["received"]) == ("halted", [*range(1, 9)])
    assert max(len(items or []) for items in history(run, "Buffer#1.items")) == 3
    roomy = play("bounded-buffer", edit=("capacity initially 3", "capacity initially 8"))
    assert history(roomy, "made").index(8) < history(run, "made").index(8)


def test_the_reader_is_let_in_only_when_the_writer_has_finished():
    run = play("network-file-system")
    assert run.output == [
        "Writer has opened log.txt",
        "Writer has closed it",
        "Reader has opened log.txt",
        "Reader reads: Wind from the west. Stromboli in sight.",
        "Reader has closed it",
    ]
    assert (run.end, run.state["FileServer#1.handles"]) == ("fixpoint", {"set": []})
    unguarded = play("network-file-system", edit=(" with isFree(name, purpose)", ""))
    assert unguarded.end == "invariant"


@several_seeds
def test_visitors_are_counted_at_each_level(seed):
    run, expected = play("nested-ambients", 20, seed=seed), Counter()
    for line in starting_with(run, "A party of "):
        people, _, floor, room = line.split()
        for place in ("", f"({floor})", f"({floor},{room})"):
            expected[f"visitors{place}"] += int(people)
    assert (run.end, len(run.output)) == ("limit", 20)
    assert {key: value for key, value in run.state.items() if "visitors" in key} == expected


def test_a_pair_shares_one_conversation_under_insert_but_not_under_push():
    assert play("set-ambients").state["messages(Ann,Bo)"] == ["Ferry at nine?", "Make it ten."]
    pushed = play("set-ambients", edit=("ambient insert", "ambient push"))
    assert pushed.end == "halted"
    assert pushed.state["messages(Ann,Bo)"] == ["Ferry at nine?"]
    assert pushed.state["messages(Bo,Ann)"] == ["Make it ten."]


def test_the_calculator_works_through_its_tokens():
    run = play("stack")
    assert starting_with(run, "On top: ") == ["3", "4", "7", "10", "8", "2", "14"]
    assert (run.output[-1], run.state["stack"]) == ("The result is 14", ["Top", 14, ["Empty"]])
    assert play("stack", edit=("[3, 4,", "[Plus, 3, 4,")).output == ["Cannot apply Plus"]


def test_shapes_are_parsed_and_every_fitting_arm_fires():
    run = play("shapes")
    assert run.state["covered"] == pytest.approx(3 * 4 + pi + 5 * 5 + 6 * 2 / 2)
    assert run.output[2:4] == ["A rectangle of area 25", "It is a square"]
    assert (run.output.count("It is a square"), run.output[-1]) == (1, "That is no shape")


def test_seaclouds_deploys_the_cheapest_plan_and_repairs_either_outage():
    repairs = {}
    for seed in range(1, 7):
        run = play("seaclouds", seed=seed)
        assert run.end == "halted"
        assert [cost for _, cost, _ in run.state["plans"]] == [60, 70, 75]
        assert starting_with(run, "Deployed: ") == ["{orders->Salina, web->Panarea} for 60"]
        assert run.state["Platform#1.placement(1)"] == run.state["running"]
        repairs[run.state["failed"]] = starting_with(run, "Repaired: ")
    assert repairs == {
        "Panarea": ["{orders->Salina, web->Alicudi} for 70"],
        "Salina": ["{orders->Alicudi, web->Panarea} for 75"],
    }


@pytest.mark.parametrize(("budget", "is_deployed"), [(50, False), (60, True)])
def test_seaclouds_gives_up_when_the_budget_allows_no_plan(budget, is_deployed):
    run = play("seaclouds", edit=("99.5, 90]", f"99.5, {budget}]"))
    assert (run.end, run.output[-1]) == ("halted", "No plan meets the requirements")
    assert bool(starting_with(run, "Deployed: ")) == is_deployed
