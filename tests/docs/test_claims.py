"""What the language reference states in prose, with no example of its own."""

import pytest

from tests.support.models import simulate


@pytest.mark.parametrize(
    "rule",
    [
        "forall n ∈ [1] with unset do skip",
        "choose n ∈ [1] with unset do skip",
        "match 1 with | n when unset → skip",
    ],
)
def test_undef_is_an_error_as_a_guard(rule):
    run = simulate(f"rule Main = {rule}")
    assert (run.end, run.blamed) == ("error", ["unset"])


def test_undef_does_not_hold_as_the_guard_of_accept():
    run = simulate("""
        module M with entry e do accept e with unset do skip
        rule Main = request (fetch from M) to e
    """)
    assert run.end == "deadlock"


def test_looking_back_is_false_at_first_and_ignores_memory():
    run = simulate(
        """
        rule Main =
          do while fixpoint or no updates
            print "never"
          do until no updates
            do stepwise
              skip
              print "nor this"
          do until fixpoint
            print "once"
        """,
        1,
    )
    assert (run.end, run.output) == ("limit", ["once"])


def test_a_bare_catch_watches_every_location():
    run = simulate(
        """
        rule Main =
          try
            a := 1
            a := 2
          catch
            print "caught"
        """,
        1,
    )
    assert run.output == ["caught"]


def test_too_many_arguments_in_a_request_are_an_error():
    run = simulate("""
        module M with entry e(x) do accept e(x) do skip
        rule Main = forall m ∈ [fetch from M] do request m to e(1, 2)
    """)
    assert run.end == "error"
    assert "argument" in run.message


def test_an_instance_has_the_first_values_that_it_uses_and_shares_them_with_its_agents():
    run = simulate("""
        function used initially 1
        function unused initially 2
        rule Help =
          used := used + 10
          program(self) := undef
        module M with entry e do once
          extend Agents with helper do program(helper) := @Help
        rule Main = do once m := fetch from M
    """)
    assert (run.state["used"], run.state["M#1.used"]) == (1, 11)
    assert "M#1.unused" not in run.state


def test_universes_and_program_have_no_ambient():
    run = simulate("""
        universe Guest = {Ann}
        rule Main =
          amb Inside in
            print [Guest, Guest(Ann)]
            program(self) := undef
    """)
    assert (run.end, run.output) == ("halted", ["[{Ann}, true]"])


def test_an_explicit_ambient_can_be_assigned():
    assert simulate("rule Main = eval f(1) in [A, B] := 2").state["f(A,B,1)"] == 2


@pytest.mark.parametrize(
    ("term", "limit"), [("10 ^ 1000001", "1,000,000"), ("replicate(0, 10000001)", "10,000,000")]
)
def test_a_huge_result_is_refused(term, limit):
    run = simulate(f"rule Main = x := {term}")
    assert run.end == "error"
    assert limit in run.message


def test_coreasm_files_merge_adds_to_a_list_and_leave_an_idle_loop():
    run = simulate(
        """
        CoreASM A use Standard init R
        rule R = [ l := [] { add 1 to l add 2 to l } while true do skip print l ]
        """,
        1,
        file="main.casm",
    )
    assert run.output == ["[1, 2]"]
