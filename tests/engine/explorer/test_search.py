import pytest

from lipari.explorer.exploring import TaskError
from lipari.explorer.monitor import Stopped
from tests.support.explorations import explored

COUNTERS = """
    schedule {}
    function a initially 0
    function b initially 0
    agent A = a := (a + 1) % 4
    agent B = b := (b + 1) % 6
"""
ENDLESS = "function n initially 0\nrule Main = choose d in {1, 2} do n := n + d"


@pytest.mark.parametrize(("schedule", "count"), [("all", 12), ("one", 24), ("subset", 24)])
def test_every_schedule_is_followed(schedule, count):
    outcome = explored(COUNTERS.format(schedule))
    assert (outcome.verdict, outcome.distinct_states) == ("ok", count)


def test_agents_that_take_turns_alternate():
    outcome = explored(COUNTERS.format("one"), amend=lambda _: {"schedule": "turns"}, reach="b = 2")
    assert outcome.values("a") == [0, 1, 1, 2, 2]


def test_initial_values_may_choose():
    text = """
        function x initially pick v in [1..3]
        function y initially pick v in [1..x]
        rule Main = skip
    """
    assert explored(text).distinct_states == 6


def test_the_counterexample_is_a_shortest_one():
    outcome = explored(f"{ENDLESS}\ninvariant Low: n != 7")
    assert outcome.verdict == "invariant"
    assert outcome.message == "The invariant `Low` does not hold: `n` is 7."
    assert len(outcome.values("n")) == 5


@pytest.mark.parametrize(
    ("rule", "verdict", "end", "words"),
    [
        ("assert false", "assertion", "error", "An assertion has failed"),
        ("assert n < 2", "assertion", "error", "An assertion has failed"),
        ("n := 9", "clash", "clash", "`n` gets"),
        ("m := head(3)", "error", "error", "head"),
        ("await false", "deadlock", "deadlock", "Main is blocked on `false`"),
    ],
)
def test_a_failing_step_ends_the_trace_in_the_state_before_it(rule, verdict, end, words):
    outcome = explored(f"function n initially 0\nrule Main =\n  n := n + 1\n  if n = 2 then {rule}")
    assert (outcome.verdict, outcome.values("n")) == (verdict, [0, 1, 2])
    assert words in outcome.message
    assert outcome.played()[0].outcome.end == end


@pytest.mark.parametrize(("bad", "verdict"), [(2, "invariant"), (3, "deadlock")])
def test_the_nearer_failure_wins_and_on_a_tie_the_invariant(bad, verdict):
    text = f"""
        function n initially 0
        invariant Fine: n != {bad}
        rule Main =
          await n != 1
          if n = 0 then choose v in {{1, 2}} do n := v else n := 3
    """
    assert explored(text).verdict == verdict


def test_a_failure_of_the_initial_values_has_an_empty_trace():
    outcome = explored("function x initially head(pick v in {[1], 2})\nrule Main = skip")
    assert (outcome.verdict, outcome.traces[0].states) == ("error", 0)
    assert outcome.played()[0].outcome.end == "error"


def test_agents_clash_only_where_the_schedule_does_not_avoid_it():
    text = "schedule {}\nagent A = x := 1\nagent B = x := 2"
    assert explored(text.format("all")).verdict == "clash"
    assert explored(text.format("subset")).distinct_states == 3


@pytest.mark.parametrize("ending", ["halt", "skip", "program(self) := undef"])
def test_an_end_is_no_deadlock(ending):
    text = f"function n initially 0\nrule Main = if n < 2 then n := n + 1 else {ending}"
    assert explored(text).verdict == "ok"


def test_an_idle_agent_does_not_hide_a_deadlock_unless_the_notation_says_so():
    text = """
        schedule one
        agent Idle = do stepwise
          skip
          skip
        agent Stuck = await false
    """
    assert explored(text).verdict == "deadlock"
    assert explored(text, amend=lambda _: {"deadlock": "stuck"}).verdict == "ok"


def test_an_input_has_one_value_for_all_agents_of_a_step():
    text = """
        monitored m : [1..3]
        function a initially 0
        function b initially 0
        invariant Alike: a = b
        agent A = a := m
        agent B = b := m
    """
    outcome = explored(text)
    assert (outcome.verdict, outcome.distinct_states) == ("ok", 4)


def test_an_agent_is_left_out_only_with_the_inputs_that_block_it():
    text = """
        monitored m : [1..2]
        function a initially 0
        function b initially 0
        agent A = await m = 1 do a := 1
        agent B = if b = 0 then b := m
    """
    assert explored(text, reach="a = 0 and b = 2").values("m") == [None, 2]
    assert explored(text, reach="a = 0 and b = 1").verdict == "unreachable"


def test_an_invariant_sees_the_inputs_of_the_step_that_led_to_the_state():
    text = "monitored m : [1..3]\ninvariant x = undef or {}\nrule Main = x := m"
    assert explored(text.format("x = m")).verdict == "ok"
    outcome = explored(text.format("x + m < 6"))
    assert (outcome.verdict, outcome.values("m")) == ("invariant", [None, 3])


@pytest.mark.parametrize(
    ("declaration", "term", "advice"),
    [
        ("monitored m : INTEGER", "m", "`monitored m : [0..9]`"),
        ("monitored m", "m", "has no domain"),
        ("", "random", "`pick x in [0..9]`"),
        ("", "now", "finite domain"),
        ("", "stepcount", "a location of its own"),
        ("", "pick v in [1..9999999999]", "smaller sets"),
    ],
)
def test_endless_options_are_an_error_that_says_how_to_bound_them(declaration, term, advice):
    outcome = explored(f"{declaration}\nrule Main = x := {term}")
    assert outcome.verdict == "error"
    assert advice in outcome.message
    assert outcome.finding.remarks[0].place.rule == "Main"


def test_a_location_that_is_back_at_its_first_value_is_as_if_never_written():
    assert explored("function f(x) initially 0\nrule Main = f(7) := 1 - f(7)").distinct_states == 2


def test_a_move_that_lists_a_function_sees_each_new_location():
    text = "rule Main = if |domain(@f)| < 3 then f(|domain(@f)|) := 1"
    assert explored(text).distinct_states == 4


@pytest.mark.parametrize(
    ("bound", "count", "words"), [({"depth": 3}, 7, "3 steps"), ({"states": 10}, 10, "10 states")]
)
def test_a_bound_makes_the_search_incomplete(bound, count, words):
    outcome = explored(ENDLESS, **bound)
    assert (outcome.verdict, outcome.distinct_states) == ("incomplete", count)
    assert words in outcome.message
    assert outcome.never_fired is None


@pytest.mark.parametrize("bound", [{"depth": 8}, {"states": 24}])
def test_a_bound_that_leaves_nothing_out_does_not(bound):
    assert explored(COUNTERS.format("one"), **bound).verdict == "ok"


@pytest.mark.parametrize(("bound", "words"), [("seconds", "0 s"), ("megabytes", "0 MB")])
def test_time_and_memory_are_bounded(bound, words):
    outcome = explored(ENDLESS, **{bound: 0})
    assert outcome.verdict == "incomplete"
    assert words in outcome.message


def test_a_watcher_sees_progress_and_may_cancel():
    seen = []

    def watcher(progress):
        seen.append(progress.distinct_states)
        if len(seen) == 2:
            raise Stopped("it was cancelled")

    outcome = explored(ENDLESS, watcher=watcher)
    assert outcome.message == "The search was cut short: it was cancelled."
    assert seen[0] <= seen[1] == outcome.distinct_states


def test_a_question_is_answered_past_failures():
    text = COUNTERS.format("all") + "    invariant a < 1"
    assert explored(text, reach="a = 3 and b = 1").values("b") == [0, 1, 2, 3, 4, 5, 0, 1]
    assert explored(text, reach="a = 3 and b = 2").verdict == "unreachable"
    assert explored(ENDLESS, reach="n < 0", states=5).verdict == "incomplete"
    with pytest.raises(TaskError, match="`a =` is no condition"):
        explored(text, reach="a =")


def test_rules_that_never_fire_are_told_by_their_outermost_part():
    text = """
        function n initially 0
        rule Reset = n := 0
        rule Main =
          if n < 2 then n := n + 1
          if n > 5 then
            Reset
            print n
          choose v in {0, 1} do
            if v = 1 then await false do print "unheard"
    """
    remarks = explored(text).never_fired
    assert [(each.message, each.place.line) for each in remarks] == [
        ("`Reset` never fires.", 2),
        ("This part of `Main` never fires.", 6),
        ("This part of `Main` never fires.", 9),
    ]


def test_rules_that_never_fire_are_told_only_of_the_users_own_files():
    lamp = "module Lamp with\n  entry on\n  do accept on do lit := true"
    text = """
        include "https://example.org/tools.lip"
        function theirs initially fetch from "https://example.org/lamp.lip"
        function ours initially fetch from "lamp.lip"
        rule Main = skip
    """
    others = {"lamp.lip": lamp, "https://example.org/lamp.lip": lamp}
    others["https://example.org/tools.lip"] = "rule Spare = print 1"
    remarks = explored(text, others=others).never_fired
    assert [each.place.file for each in remarks] == ["lamp.lip"]


def test_the_graph_is_projected_on_the_chosen_locations():
    outcome = explored(COUNTERS.format("one"), project_on=("a",))
    assert outcome.locations == ("a", "b")
    nodes = [(*node.values, node.states, node.is_initial) for node in outcome.graph.nodes]
    assert nodes == [("0", 6, True), ("1", 6, False), ("2", 6, False), ("3", 6, False)]
    edges = [(edge.source, edge.target, *edge.labels) for edge in outcome.graph.edges]
    assert edges == [(0, 1, "A"), (1, 2, "A"), (2, 3, "A"), (3, 0, "A")]
    with pytest.raises(TaskError, match="`c`"):
        explored(COUNTERS.format("one"), project_on=("c",))
