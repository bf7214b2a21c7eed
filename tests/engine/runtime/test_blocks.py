import pytest

from lipari.core.limits import Limits
from tests.support.models import simulate


def printed(body, steps, seed=1, head=""):
    text = "function t initially 0\n" + head + "\nrule Main =\n  t := t + 1\n"
    return simulate(text + "".join(f"  {line}\n" for line in body), steps, seed=seed).output


def test_once_is_the_first_time_that_it_is_reached():
    assert printed(["if t >= 2 then", "  do once", "    print t"], 5) == ["2"]


def test_memory_is_per_place_agent_and_ambient_but_not_per_call():
    run = simulate(
        """
        rule Hello(who) =
          do once
            print who
        agent A =
          seq
            Hello("a")
            Hello("again")
            ambient 1 in Hello("inside")
        agent B = Hello("b")
        """
    )
    assert run.output == ["a", "inside", "b"]


@pytest.mark.parametrize("seed", range(6))
def test_evaluations_side_by_side_make_the_same_selection(seed):
    body = [
        "forall i in [1..4] do",
        "  seq",
        "    mark(i) := t",
        "    do any of",
        '      print t + "a"',
        '      print t + "b"',
    ]
    output = printed(body, 6, seed)
    assert output
    assert {output.count(line) for line in output} == {4}


def test_any_of_chooses_anew_in_each_iteration_of_a_loop():
    assert 0 < len(printed(["do 40 times any of", "  print 1"], 1)) < 40


def test_reset_on_is_tested_after_the_updates():
    model = """
        function n initially 0
        rule Main =
          do one of
            par
              n := n + 1
              print "a"
            par
              n := n + 1
              print "b"
          reset on n mod 3 = 0
    """
    output = simulate(model, 60).output
    assert {"".join(output[i : i + 3]) for i in range(0, 60, 3)} == {"aaa", "bbb"}


def test_a_waiting_loop_holds_every_stepwise_block_around_it():
    body = [
        "do stepwise",
        "  do stepwise",
        "    do while t < 3",
        '      print "wait"',
        '    print "inner"',
        '  print "outer"',
    ]
    assert printed(body, 5) == ["wait", "wait", "wait", "outer"]


@pytest.mark.parametrize(
    ("head", "body"),
    [
        ("rule Raise = n := n + 1", "Raise"),
        ("rule Raise(x) = x := x + 1", "Raise(n)"),
        ("rule Next(x) = result := x + 1", "n <- Next(n)"),
        ("rule Raise = n := n + 1\nrule Run(r) = r", "Run(@Raise)"),
    ],
)
def test_a_loop_whose_body_may_write_its_condition_runs_inside_the_step(head, body):
    model = (
        f"function n initially 0\nderived low = n < 5\n{head}\nrule Main =\n  do while low\n    "
    )
    assert simulate(model + body, 1).state["n"] == 5


def test_a_condition_passed_by_name_is_followed_to_its_argument():
    model = """
        function n initially 0
        rule Loop(c) =
          do while c
            n := n + 1
        rule Main = Loop(n < 5)
    """
    assert simulate(model, 1).state["n"] == 5


def test_until_runs_once_even_if_its_condition_holds():
    assert printed(["do until t >= 0", "  print t"], 2) == ["0", "1"]


def test_fixpoint_and_no_updates_differ_on_trivial_updates():
    model = "function n initially 0\nrule Main =\n  do until {}\n    n := min(n + 1, 3)"
    assert simulate(model.format("fixpoint"), 1).state["n"] == 3
    assert simulate(model.format("no updates"), 1, limits=Limits(loop_iterations=99)).end == "error"


def test_rulebyrule_advances_at_each_evaluation_and_stepwise_at_each_step():
    def under_forall(strategy):
        return printed(["forall i in {1, 2} do", f"  perform {strategy}", *MEMBERS], 2)

    assert under_forall("rulebyrule") == ["a", "b", "c", "a"]
    assert under_forall("stepwise") == ["a", "a", "b", "b"]


MEMBERS = ['    print "a"', '    print "b"', '    print "c"']


def test_at_most_counts_whole_rounds_of_stepwise():
    assert printed(["perform at most 1 times stepwise", *MEMBERS], 6) == ["a", "b", "c"]


@pytest.mark.parametrize("limit", ["at most 1 times", "until no change", "until no updates"])
def test_resetting_on_lifts_every_limit(limit):
    body = [f"perform {limit} resetting on t = 4", "  if t = 1 or t = 4 then print t"]
    assert printed(body, 6) == ["4"]


@pytest.mark.parametrize("seed", range(4))
def test_any_nonempty_never_selects_nothing(seed):
    body = ["perform any nonempty variable selection", "  print t", "  print t"]
    assert set(printed(body, 12, seed)) == {str(step) for step in range(12)}
