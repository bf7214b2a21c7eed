import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.debugging.debugger import Debugger
from lipari.debugging.tracer import Tracer
from lipari.debugging.views import QuestionError
from lipari.loading import Files
from lipari.recording.segments import RecordError
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from tests.support.models import DEFAULT_LIMITS, loader_for
from tests.support.random_models import QUICK, lively_models
from tests.support.stored_runs import StoredRun

TANK = """\
function level initially 1
function limit initially 3
rule Add(amount) =
  level := level + amount
rule Main =
  if level < limit then
    forall n in {1} do
      Add(n)
  else
    print "full"
  mark := level
"""


def debugger_of(text, steps=9, **options):
    return Debugger(StoredRun(text, **options).advance(steps).playback())


def lines(places):
    return sorted({place.line for place in places})


@QUICK
@given(lively_models(), st.integers(0, 99))
def test_the_plain_and_the_traced_build_give_the_same_run(model, seed):
    def states(tracer):
        files = Files(loader_for(model), DEFAULT_LIMITS)
        run = Run(
            files.runnable("main.lip"), files, SeededOracle(seed), DEFAULT_LIMITS, trace=tracer
        )
        seen = []
        while run.outcome is None and run.steps < 12:
            step = run.step()
            seen.append((dict(run.state), step and step.output))
        return seen, run.outcome

    assert states(Tracer()) == states(None)


@QUICK
@given(lively_models(), st.integers(0, 99))
def test_any_step_reached_backwards_is_the_one_reached_forwards_and_can_be_traced(model, seed):
    stored = StoredRun(model, seed=seed).advance(5).advance(7)
    forwards, debugger = stored.states(), Debugger(stored.playback())
    for step in range(stored.run.step, 0, -1):
        trace = debugger.trace(step)
        assert trace.disagreement is None
        assert debugger.moment(step, trace.event_count - 1).stack
        debugger.playback.cursor.go_to(step)
        assert debugger.playback.cursor.state == forwards[step]
    stepping = stored.playback()
    for step in range(stored.run.step + 1):
        assert stepping.view(step) == stepping.view(step) == stored.playback().view(step)


def test_a_trace_tells_what_fired_and_with_which_values():
    trace = debugger_of(TANK).trace(1)
    assert (lines(trace.fired), lines(trace.skipped)) == ([4, 6, 7, 8, 11], [10])
    assert {each.place.line: each.texts for each in trace.inline} == {
        6: ("true",),
        4: ("1 → 2",),
        11: ("undef → 1",),
    }
    assert ("3",) in [each.texts for each in trace.hover if each.place.line == 6]


def test_stepping_into_over_and_out():
    debugger = debugger_of(TANK)
    moments = [debugger.moment(1, event) for event in range(debugger.trace(1).event_count)]
    assert [moment.place.line for moment in moments] == [6, 6, 7, 8, 4, 11]
    call, inside, last = moments[3:]
    assert (call.into, call.over, inside.out, last.over, last.back) == (4, 5, 5, None, 4)
    frames = [
        (f.name, f.place.line, [(v.text, v.value) for v in f.variables]) for f in inside.stack
    ]
    assert frames == [("Add", 4, [("amount", "1")]), ("Main", 8, [("n", "1")])]
    (guard,) = call.guards
    assert (guard.text, guard.holds) == ("level < limit", True)
    assert [(each.text, each.value) for each in guard.values] == [("level", "1"), ("limit", "3")]
    assert (inside.update_count, [row.location for row in last.updates]) == (0, ["level"])


def test_a_read_has_the_value_that_the_rule_saw():
    stored = StoredRun(
        "monitored m\nfunction f(i) initially i + 1\nrule Idle = skip\nrule Main = x := f(1) + m"
    ).advance(1)
    stored.run.answer("7")
    debugger = Debugger(stored.advance(1).playback())
    reads = debugger.why(1, "x").reads
    assert [(read.location, read.value) for read in reads] == [("f(1)", "2"), ("m", "7")]
    assert lines(debugger.trace(1).skipped) == [3]


def test_terms_are_evaluated_at_a_step_or_inside_it():
    model = """
        function x initially 1
        rule Main =
          let y = 10 in
            seq
              x := x + 1
              skip
    """
    debugger = debugger_of(model, 3)
    after, wrong, unread = debugger.evaluate(2, ["x * 2", "head(x)", "x +"])
    assert (after.value, after.number) == ("6", 6)
    assert "head" in wrong.error
    assert "Expected" in unread.error
    assert [debugger.evaluate(2, ["x + y"], event)[0].value for event in (2, 3)] == ["12", "13"]


def test_a_series_has_every_step_or_a_sample_of_them():
    debugger = debugger_of("function n initially 0\nrule Main = n := n + 1", 9000)
    assert [row.values[0].number for row in debugger.series(["n"], 3, 6, 50, seconds=60)] == [
        3,
        4,
        5,
        6,
    ]
    sample = debugger.series(["n"], 0, 9000, 10, seconds=60)
    assert all(row.values[0].number == row.step for row in sample)
    assert (sample[0].step, sample[-1].step) == (0, 9000)
    assert 3 < len(sample) <= 11


def test_why_leads_to_the_rule_that_wrote_and_on_to_what_it_read():
    debugger = debugger_of(TANK)
    cause = debugger.why(5, "level")
    assert (cause.origin, cause.step, cause.agent, cause.place.line) == ("rule", 2, "Main", 4)
    assert [(read.location, read.value) for read in cause.reads] == [("level", "2"), ("limit", "3")]
    first = debugger.why(1, "limit")
    assert (first.origin, first.step, first.place.line) == ("initial", 0, 2)
    assert debugger.why(1, "other(1)").origin == "never"


def test_why_follows_a_value_through_a_sequence():
    debugger = debugger_of("rule Main =\n  seq\n    a := 4\n    b := a + 1", 1)
    (read,) = debugger.why(1, "b").reads
    assert debugger.moment(1, read.written_in_event).place.line == 3


@pytest.mark.parametrize(
    ("body", "message", "guard"),
    [
        ("if n > 5 then\n    x := 1", "The guard is false.", "n > 5"),
        ("if n > 5 then x := 1", "The guard is false.", "n > 5"),
        (
            "if n < 5 then skip\n  else\n    x := 1",
            "The guard is true, so `else` is not taken.",
            "n < 5",
        ),
        ("case n of\n    0: skip\n    7: x := 1", "The arm does not match.", "7"),
        (
            "match n with\n    | v when v > 0 -> x := 1",
            "The arm matches, but its guard is false.",
            "v > 0",
        ),
        ("forall v in {} do\n    x := 1", "The collection is empty.", None),
        ("do stepwise\n    skip\n    x := 1", "The block is at another of its members.", None),
        ("await n > 5\n  x := 1", "Main waits here, before it gets that far.", "n > 5"),
        ("if n > 5 then Set\nrule Set =\n  x := 1", "The guard is false.", "n > 5"),
        ("skip\nrule Set =\n  x := 1", "Nothing calls `Set` in this step.", None),
    ],
)
def test_why_a_rule_did_not_fire(body, message, guard):
    model = f"function n initially 0\nagent Clock = n := n + 1\nrule Main =\n  {body}"
    explanation = debugger_of(model, 1).why_not(1, "main.lip", model.count("\n") + 1)
    assert (explanation.fired, explanation.message) == (False, message)
    assert [each.text for each in explanation.guards][-1:] == ([guard] if guard else [])


def test_a_clash_shows_both_sides_with_their_stacks():
    model = """
        rule Put(v) = x := v
        agent A = choose v in [1..99] do Put(v)
        agent B = Put(0)
    """
    stored = StoredRun(model).advance(1)
    clash = Debugger(stored.playback()).trace(1).clash
    assert [(side.agent, [f.name for f in side.stack]) for side in clash.sides] == [
        ("A", ["Put", "A"]),
        ("B", ["Put", "B"]),
    ]
    assert f"gets {clash.sides[0].value} from" in stored.run.ending.finding.message


def test_a_deadlock_shows_the_attempts():
    debugger = debugger_of("agent A = await b = 1 do a := 1\nagent B = await a = 1 do b := 1")
    assert [(m.agent, m.outcome) for m in debugger.trace(1).moves] == [
        ("A", "blocked"),
        ("B", "blocked"),
    ]
    with pytest.raises(RecordError, match="no step 1"):
        debugger.trace(2)


def test_a_resumed_move_tells_what_is_new_and_an_instance_can_be_looked_into():
    model = """
        module Echo with
          entry echo(x) into y
          do
            accept echo(x) do
              y := x
              last := x
        function m initially fetch from Echo
        rule Main =
          seq
            before := 1
            request m to echo(4) into got
            after := got
    """
    debugger = debugger_of(model, 3)
    assert debugger.trace(1).moves[0].outcome == "suspended"
    assert [debugger.moment(3, event).is_replayed for event in range(4)] == [
        True,
        True,
        True,
        False,
    ]
    assert [e.value for e in debugger.evaluate(2, ["Echo#1.last + 1", "m = Echo#1"])] == [
        "5",
        "true",
    ]
    assert debugger.why(3, "Echo#1.last").step == 2


def test_a_step_that_no_longer_fits_its_sources_says_so():
    stored = StoredRun(TANK).advance(1)
    stored.sources["main.lip"] = TANK.replace("level + amount", "level - amount")
    assert Debugger(stored.playback()).trace(1).disagreement == "`level` got 2, and now gets 0."
    stored.sources["main.lip"] = "rule Main = ("
    with pytest.raises(QuestionError, match="no longer loads"):
        Debugger(stored.playback()).trace(1)
