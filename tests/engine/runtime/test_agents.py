from itertools import pairwise

import pytest

from tests.support.models import simulate, start

COUNTERS = """
    schedule {}
    function a initially 0
    function b initially 0
    agent A = a := a + 1
    agent B = b := b + 1
"""


@pytest.mark.parametrize(
    ("schedule", "moves"),
    [("all", {(1, 1)}), ("one", {(1, 0), (0, 1)}), ("subset", {(1, 0), (0, 1), (1, 1)})],
)
def test_who_moves_under_each_schedule(schedule, moves):
    states = simulate(COUNTERS.format(schedule), 60).states
    pairs = pairwise(states)
    assert {(new["a"] - old["a"], new["b"] - old["b"]) for old, new in pairs} == moves


def test_a_seed_decides_the_run():
    runs = [simulate(COUNTERS.format("subset"), 30, seed=seed).states for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


RIVALS = """
    schedule {}
    agent A = import e do owner := [A, e]
    agent B = import e do owner := [B, e]
"""


def test_agents_that_clash_stop_the_run():
    run = simulate(RIVALS.format("all"))
    assert run.end == "clash"
    assert "from A (line 2)" in run.message
    assert "from B (line 3)" in run.message


def test_under_subset_one_of_them_gives_way_and_leaves_no_gap_in_the_numbers():
    run = simulate(RIVALS.format("subset"), 30)
    assert run.end == "limit"
    assert [state["owner"][1] for state in run.states[1:]] == [f"Element#{n}" for n in range(1, 31)]
    assert run.warnings
    assert all("does not move" in warning for warning in run.warnings)


@pytest.mark.parametrize(
    ("body", "end"),
    [
        ("x := 1", "fixpoint"),
        ("choose v in [1..40] do if v > 40 then x := 1", "fixpoint"),
        ("choose v in [1..40] do if v = 40 then x := not (x = true)", "limit"),
        ("if switch and false then x := 1", "fixpoint"),
        ("if switch then x := not (x = true)", "limit"),
        ('print "again"', "limit"),
        ("if stepcount = 1000 then x := 1", "limit"),
        ("do stepwise\n    skip\n    x := 1\n    skip", "fixpoint"),
        ("do one of\n    skip\n    x := 1\n  reset on true", "fixpoint"),
        ("await false", "deadlock"),
        ("choose v in [1..3] do await v > 3", "deadlock"),
        ("await switch and false", "deadlock"),
        ("await switch do x := not (x = true)", "limit"),
        ("do stepwise\n    skip\n    await false", "deadlock"),
    ],
)
def test_a_run_ends_only_when_no_choice_or_input_could_change_it(body, end):
    assert simulate(f"monitored switch: BOOLEAN\nrule Main =\n  {body}", 200).end == end


def test_a_rare_choice_still_leads_to_a_fixpoint_at_once():
    run = simulate("rule Main = choose v in [1..30] do if v = 30 then done := true", 2000)
    done_at = next(step for step, state in enumerate(run.states) if "done" in state)
    assert (run.end, run.run.steps) == ("fixpoint", done_at + 1)


def test_a_fixpoint_with_a_blocked_agent_is_a_deadlock():
    run = simulate("agent A = x := 1\nagent B = await x = 2")
    assert run.message == "No agent can go on: B is blocked on `x = 2`."
    assert run.blamed == ["x = 2"]


@pytest.mark.parametrize("seed", range(5))
def test_a_false_await_makes_a_simulation_try_other_choices(seed):
    model = """
        rule Main =
          choose a in [1..9] do
            choose b in [1..9] do
              await a * b = 49 do found := [a, b]
    """
    assert simulate(model, 1, seed=seed).state["found"] == [7, 7]


def test_a_blocked_move_leaves_nothing_behind():
    run = simulate(
        """
        function t initially 0
        agent Clock = if t < 3 then t := t + 1
        agent Late =
          perform rulebyrule
            print "first"
            halt
          import e do made := e
          await t = 3
        """
    )
    assert (run.output, run.states[4]["made"]) == (["first"], "Element#1")


def test_idle_agents_are_not_evaluated_until_what_they_read_changes():
    run = start(
        """
        function t initially 0
        rule Listen = if bell(self) = true then heard(self) := true
        rule Main =
          t := t + 1
          if t = 0 then
            forall i in [1..50] do
              Agents(i) := true
              program(i) := @Listen
          if t = 5 then bell(7) := true
        """
    )
    moved = [len(run.step().moves) for _ in range(11)]
    assert moved[1:] == [1, 51, 1, 1, 1, 1, 2, 2, 1, 1]
    assert run.state["heard", 7]


@pytest.mark.parametrize("alarm", range(3, 10))
def test_a_resting_agent_wakes_where_its_block_would_have_turned_to(alarm):
    clock = f"""
        function t initially 0
        function turn initially 0
        agent Clock =
          t := t + 1
          if t = {alarm} then ring := true
    """
    block = """
        agent Sleeper =
          do stepwise
            skip
            if ring = true then print t
            skip
    """
    written_out = """
        agent Sleeper =
          turn := (turn + 1) mod 3
          if turn = 1 and ring = true then print t
    """
    assert simulate(clock + block, 16).output == simulate(clock + written_out, 16).output != []


@pytest.mark.parametrize(
    ("program", "message"),
    [("3", "must be a rule, not 3"), ("@Needs", "`Needs` has parameters")],
)
def test_a_program_must_be_a_rule_without_parameters(program, message):
    run = simulate(f"rule Needs(x) = skip\nrule Main = program(self) := {program}")
    assert message in run.message
    assert run.blamed == [f"program(self) := {program}"]
