from textwrap import dedent

import pytest

from lipari.runtime.locations import is_hidden
from tests.support.models import simulate

ADDER = """
    function total initially 0
    module Adder with
      entry plus(n) into sum
      do
        accept plus(n) do
          sum := total + n
          total := total + n
"""


def with_adder(client, steps=200, **options):
    text = 'function m initially fetch from "adder.lip"\n' + dedent(client)
    return simulate(text, steps, others={"adder.lip": ADDER}, **options)


def test_each_instance_has_its_own_state():
    run = with_adder(
        """
        function other initially fetch from "adder.lip"
        function total initially 99
        rule Main =
          request m to plus(1)
          request other to plus(2)
          halt
        """
    )
    assert [run.state[key] for key in ("Adder#1.total", "Adder#2.total", "total")] == [1, 2, 99]


def test_a_suspended_move_keeps_what_it_read_and_chose_and_applies_it_at_the_end():
    run = with_adder(
        """
        function t initially 0
        agent Clock = t := t + 1
        agent Client =
          choose c in [1..1000] do
            seq
              began := t
              request m to plus(c) into got
              print got = c
              halt
        """
    )
    assert (run.output, run.state["began"], run.state["t"]) == (["true"], 0, 3)
    assert all("began" not in state for state in run.states[:-1])


def test_requests_side_by_side_are_all_sent_before_the_move_waits():
    run = simulate(
        """
        module Echo with
          entry echo(x) into y
          do
            accept echo(x) do y := x
        rule Main =
          forall i in [1..20] do
            request (fetch from Echo) to echo(i) into got(i)
          halt
        """
    )
    assert (run.run.steps, run.state["got(20)"]) == (3, 20)


@pytest.mark.parametrize("seed", range(8))
def test_branches_that_get_further_in_a_replay_keep_their_own_choices(seed):
    run = with_adder(
        """
        rule Main =
          forall i in [1..4] do
            seq
              do i mod 3 times
                request m to plus(0)
              choose c in [1..1000] do
                seq
                  request m to plus(c)
                  chosen(i) := c
          halt
        """,
        seed=seed,
    )
    assert run.state["Adder#1.total"] == sum(run.state[f"chosen({i})"] for i in range(1, 5))


def test_requests_work_in_recursion_and_in_rules_used_as_terms():
    run = with_adder(
        """
        rule Sum(n) =
          if n = 0 then request m to plus(0) into result
          else
            seq
              request m to plus(n)
              result := Sum(n - 1)
        rule Main =
          print Sum(4)
          halt
        """
    )
    assert run.output == ["10"]


def test_a_false_await_before_the_request_is_sent_takes_the_move_back():
    run = with_adder("rule Main =\n  request m to plus(1)\n  await false")
    assert (run.end, run.state["Adder#1.total"]) == ("deadlock", 0)


def test_a_false_await_after_a_request_suspends_and_reads_afresh():
    run = with_adder(
        """
        function t initially 0
        agent Clock = t := t + 1
        agent Client =
          seq
            began := t
            request m to plus(1)
            await t = 8
            halt
        """
    )
    assert (run.end, run.run.steps) == ("halted", 9)
    assert (run.state["began"], run.state["Adder#1.total"]) == (0, 1)


def test_waiting_for_a_request_of_the_same_move_sends_it():
    run = with_adder(
        """
        rule Main =
          seq
            r := asynch request m to plus(5)
            early := completed r
            wait r
            answer r into got
            halt
        """
    )
    assert (run.state["early"], run.state["got"]) == (False, 5)


def test_when_done_runs_once_with_its_variables_even_while_the_program_is_blocked():
    run = with_adder(
        """
        function count initially 0
        rule Main =
          do stepwise
            forall i in {1, 2} do
              asynch request m to plus(0) into got(i) when done
                count := count + i
            await count = 3
            halt
        """
    )
    assert (run.end, run.state["count"], run.state["got(2)"]) == ("halted", 3, 0)


def test_a_guard_is_tried_on_each_pending_request():
    run = simulate(
        """
        module Turns with
          entry go(n)
          do
            accept go(n) with n = (if due = undef then 1 else due) do
              print n
              due := n + 1
        function m initially fetch from Turns
        rule Main =
          forall n in [3, 1, 2] do request m to go(n)
          halt
        """
    )
    assert run.output == ["1", "2", "3"]


def test_parallel_accepts_may_serve_one_request_if_they_agree():
    model = """
        module Two with
          entry e into a, b
          do
            accept e do a := 1
            accept e do {} := 2
        rule Main =
          request (fetch from Two) to e into x, y
          halt
    """
    agreed = simulate(model.format("b")).state
    assert (agreed["x"], agreed["y"]) == (1, 2)
    assert simulate(model.format("a")).end == "clash"


def test_results_are_local_to_the_accept_and_have_no_ambient():
    run = simulate(
        """
        rule Give = out := [out, eval limit in global]
        module M with
          entry e into out
          do
            out := "outer"
            accept e do
              ambient 1 in Give
        function limit initially 7
        function m initially fetch from M
        rule Main =
          seq
            request m to e
            request m to e into got
            halt
        """
    )
    assert (run.state["got"], run.state["M#1.out"]) == ([None, 7], "outer")


def test_agents_that_wait_on_one_another_are_named_as_a_cycle():
    run = simulate(
        """
        module Peer with
          entry call(other, back)
          do
            accept call(other, back) do request other to call(back, other)
        function a initially fetch from Peer
        function b initially fetch from Peer
        rule Main = request a to call(b, a)
        """
    )
    assert run.message == "No agent can go on: Peer#1 waits for Peer#2, which waits for Peer#1."


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("request head([m]) to minus(1)", "Adder#1 has no entry `minus`. Its entries: `plus`."),
        ("request head([3]) to plus(1)", "`plus` is requested of 3, which is no module."),
        ("request head([m]) to plus(1, 2)", "The entry `plus` takes 1 argument, not 2."),
        ('x := fetch from "no" + ".lip"', "There is no file no.lip."),
        ("wait head([3])", "This needs a request made by `asynch request`, not 3."),
    ],
)
def test_faults_that_only_the_run_shows(rule, message):
    run = with_adder(f"rule Main = {rule}")
    assert (run.end, run.message) == ("error", message)
    assert run.blamed[0] in rule


def test_a_fetched_files_invariant_holds_of_each_instance():
    run = simulate(
        'function m initially fetch from "adder.lip"\nrule Main = request m to plus(4)',
        others={"adder.lip": ADDER + "    invariant Small: total < 10\n"},
    )
    assert run.message == "The invariant `Small` of Adder#1 does not hold: `Adder#1.total` is 12."


@pytest.mark.parametrize(
    "client", ["request m to plus(1)", "r := asynch request m to plus(1)\n  kept(1) := kept(1)"]
)
def test_served_requests_leave_nothing_behind(client):
    run = with_adder(f"rule Main =\n  {client}", steps=1500)
    assert run.state["Adder#1.total"] >= 500
    assert sum(map(is_hidden, run.run.state)) < 600


def test_an_answer_that_can_still_be_reached_is_kept():
    run = with_adder(
        """
        function t initially 0
        rule Main =
          t := t + 1
          r := asynch request m to plus(1)
          if t = 1 then old := {[r]}
          if t = 900 then
            answer head(pick x in old) into got
            halt
        """,
        steps=1000,
    )
    assert run.state["got"] == 1
