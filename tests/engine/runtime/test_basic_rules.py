import pytest

from tests.support.models import simulate


def test_a_parallel_block_reads_the_old_state():
    run = simulate(
        """
        function a initially 1
        function b initially 2
        rule Main =
          a := b
          b := a
        """,
        steps=3,
    )
    assert [(state["a"], state["b"]) for state in run.states] == [(1, 2), (2, 1), (1, 2), (2, 1)]


def test_a_clash_names_both_places_and_leaves_the_state_before_it():
    run = simulate(
        """
        function level initially 1
        rule Fill = level := level + 2
        rule Drain = level := 0
        rule Main =
          print "lost"
          Fill
          Drain
        """
    )
    assert (run.end, run.run.steps, run.state["level"], run.output) == ("clash", 0, 1, [])
    assert run.message == (
        "`level` gets 3 from Fill (line 2, agent Main) and 0 from Drain (line 3, agent Main)."
    )
    assert run.blamed == ["level := level + 2", "level := 0"]


def test_true_and_one_clash():
    assert simulate("rule Main =\n  x := true\n  x := 1").end == "clash"


@pytest.mark.parametrize(
    ("start", "updates", "result"),
    [
        ("{1}", ["add 2 to c", "add 3 to c", "remove 1 from c"], {"set": [2, 3]}),
        ("[1]", ["add 2 to c", "add 3 to c"], [1, 2, 3]),
        ("<<1>>", ["add 1 to c", "add 1 to c"], {"bag": [1, 1, 1]}),
        ("{1 -> 1}", ["add {2 -> 4} to c", "remove 1 from c"], {"map": [[2, 4]]}),
        ("{}", ["c := {1, 2}", "add 1 to c"], {"set": [1, 2]}),
        ("{}", ["seq add 1 to c next add 2 to c", "add 3 to c"], {"set": [1, 2, 3]}),
        ("{}", ["seq add 1 to c next remove 1 from c", "add 3 to c"], {"set": [3]}),
    ],
)
def test_partial_updates_merge(start, updates, result):
    body = "\n  ".join(updates)
    assert simulate(f"function c initially {start}\nrule Main =\n  {body}", 1).state["c"] == result


@pytest.mark.parametrize(
    ("start", "first", "second"),
    [
        ("{}", "add 1 to c", "remove 1 from c"),
        ("{}", "c := {2}", "add 1 to c"),
        ("{ -> }", "add {1 -> 1} to c", "add {1 -> 2} to c"),
    ],
)
def test_partial_updates_that_disagree_clash(start, first, second):
    run = simulate(f"function c initially {start}\nrule Main =\n  {first}\n  {second}")
    assert (run.end, run.blamed) == ("clash", [first, second])


def test_try_catches_a_clash_only_on_its_locations():
    model = """
        rule Main =
          try
            x := 1
            x := 2
          catch {}
            x := 3
          halt
    """
    assert simulate(model.format("x")).state["x"] == 3
    assert simulate(model.format("y")).end == "clash"


def test_a_clash_in_a_sequence_stops_it_and_can_be_caught_outside():
    run = simulate(
        """
        rule Main =
          try
            seq
              forall i in {1, 2} do x := i
              print 1 div "never evaluated"
          catch x
            print "caught"
          halt
        """
    )
    assert (run.end, run.output) == ("halted", ["caught"])


def test_a_local_named_like_the_callers_result_does_not_swallow_it():
    run = simulate(
        """
        rule Factorial(n) =
          if n = 0 then result := 1
          else
            local r in
              seq
                r <- Factorial(n - 1)
                result := n * r
        rule Main =
          r <- Factorial(20)
          halt
        """
    )
    assert run.state["r"] == 2432902008176640000


def test_arguments_pass_by_name():
    run = simulate(
        """
        rule Bump(place) = place := place + 1
        rule Twice(action) = seq action next action
        rule Fill(f) = f(1) := 7
        rule Main =
          seq
            n(3) := 0
            Twice(Bump(n(3)))
            Fill(table)
            halt
        """
    )
    assert (run.state["n(3)"], run.state["table(1)"]) == (2, 7)


def test_an_argument_that_chooses_does_so_at_each_use():
    run = simulate(
        """
        rule Show(t) = print t = t
        rule Main = Show(pick x in [1..1000])
        """,
        steps=5,
    )
    assert "false" in run.output


def test_first_values_are_those_of_the_initial_state():
    run = simulate(
        """
        function base initially 10
        function f(x) initially base + x
        rule Main =
          base := base + 100
          print f(1)
          if base > 10 then f(1) := undef
        """,
        steps=3,
    )
    assert run.output == ["11", "11", "undef"]


def test_a_first_value_that_is_chosen_stays():
    run = simulate("function f(x) initially pick v in [1..999]\nrule Main = print f(0)", steps=4)
    assert len(set(run.output)) == 1


def test_a_function_of_the_state_has_a_domain_and_a_range():
    model = "rule Main =\n  seq\n    f(1) := 5\n    f(2) := 5\n    print [domain(@f), range(@f)]"
    assert simulate(model, 1).output == ["[{1, 2}, {5}]"]


def test_finite_domains_are_reported_whole():
    run = simulate(
        """
        enum Side = {Left, Right}
        function load : Side -> NUMBER initialized by start(s)
        derived start(s) = 5
        rule Main = halt
        """
    )
    assert (run.state["load(Left)"], run.state["load(Right)"]) == (5, 5)


@pytest.mark.parametrize("seed", range(4))
def test_choosing_from_huge_domains_does_not_list_them(seed):
    run = simulate(
        """
        rule Main =
          choose s ⊆ toSet([1..80]) with |s| = 2 do pair := s
          choose n in [1..10 ^ 15] with n mod 7 = 3 do big := n
          inside := 5 ∈ [1..10 ^ 15]
          halt
        """,
        seed=seed,
    )
    assert (len(run.state["pair"]["set"]), run.state["big"] % 7) == (2, 3)
    assert run.state["inside"] is True


def test_an_invariant_is_reported_with_the_values_that_break_it():
    run = simulate("function n initially 0\ninvariant Low: n < 2\nrule Main = n := n + 1")
    assert (run.end, run.state["n"], run.blamed) == ("invariant", 2, ["n < 2"])
    assert run.message == "The invariant `Low` does not hold: `n` is 2."


def test_an_invariant_is_checked_in_the_initial_state():
    run = simulate("function n initially 5\ninvariant Low: n < 2\nrule Main = n := 0")
    assert (run.end, run.run.steps) == ("invariant", 0)


def test_an_input_has_one_value_in_a_step():
    run = simulate("monitored m: [1..999]\nrule Main = print m = m", steps=5)
    assert run.output == ["true"] * 5


def test_an_input_without_a_domain_is_drawn_to_suit_its_use():
    run = simulate("monitored heat\nrule Main = print heat > 50", steps=20)
    assert (run.end, set(run.output)) == ("limit", {"true", "false"})


def test_a_fault_points_at_its_term_and_at_the_calls_that_led_there():
    run = simulate("rule Inner(v) = if v then skip\nrule Main = Inner(3)")
    assert run.message == "A condition must be true or false, but this is 3."
    assert run.blamed == ["v", "Inner(3)"]
