import pytest

from lipari.debugging.breakpoints import LiveBreakpoints
from lipari.debugging.debugger import Debugger
from lipari.debugging.views import Breakpoint, QuestionError
from tests.support.stored_runs import StoredRun

MODEL = """\
module Log with
  entry note(n)
  do
    accept note(n) do count := n
function log initially fetch from Log
function t initially 0
rule Ring(times) =
  rung := times
rule Main =
  t := t + 1
  if t mod 4 = 3 then Ring(t div 4)
  if t = 5 then r := asynch request log to note(secret)
"""
LAST = 13

CASES = [
    (Breakpoint("line", "main.lip", 11), [4, 8, 12]),
    (Breakpoint("line", "main.lip", 8, condition="times = 1"), [8]),
    (Breakpoint("line", "main.lip", 7), [4, 8, 12]),
    (Breakpoint("rule", "Ring"), [4, 8, 12]),
    (Breakpoint("read", "secret"), [6]),
    (Breakpoint("change", "rung", condition="t > 4"), [8, 12]),
    (Breakpoint("condition", "t mod 6 >= 4"), [4, 10]),
    (Breakpoint("request", "note"), [6]),
    (Breakpoint("accept"), [7]),
]


@pytest.fixture(scope="module")
def debugger():
    return Debugger(StoredRun(MODEL).advance(LAST).playback())


def stops(debugger, breakpoint, step, end):
    found, event = [], None
    while hit := debugger.find([breakpoint], step, event, end, seconds=60).hit:
        found.append(hit.step)
        step, event = hit.step, hit.event
    return found


@pytest.mark.parametrize(("breakpoint", "steps"), CASES)
def test_stored_steps_are_searched_in_both_directions(debugger, breakpoint, steps):
    assert stops(debugger, breakpoint, 0, LAST) == steps
    assert stops(debugger, breakpoint, LAST, 0) == steps[::-1]


@pytest.mark.parametrize(("breakpoint", "steps"), CASES)
def test_a_run_that_goes_on_stops_at_the_same_steps(breakpoint, steps):
    run = StoredRun(MODEL).run
    watch = LiveBreakpoints(run, [breakpoint])
    for step in steps:
        run.advance(LAST, 60, watch)
        assert run.step == watch.hit.step == step


def test_a_name_that_the_model_lacks_is_pointed_out():
    debugger = Debugger(StoredRun(MODEL).advance(1).playback())
    sound = [*(each for each, _ in CASES), Breakpoint("change", "Log#1.count")]
    assert debugger.doubts(0, sound) == [None] * len(sound)
    misspelt = [
        Breakpoint("rule", "Rign"),
        Breakpoint("change", "rnug(1)"),
        Breakpoint("accept", "notes"),
        Breakpoint("condition", "secrte > 1"),
        Breakpoint("line", "main.lip", 8, condition="tiems = 1"),
    ]
    assert debugger.doubts(0, misspelt) == [
        "The model has no rule `Rign`. Did you mean `Ring`?",
        "The model has no location `rnug`. Did you mean `rung`?",
        "The model has no entry `notes`. Did you mean `note`?",
        "The model has no name `secrte`. Did you mean `secret`?",
        "The model has no name `tiems`. Did you mean `times`?",
    ]
    computed = StoredRun('rule Main = if false then m := fetch from "a" + ".lip"').advance(1)
    assert Debugger(computed.playback()).doubts(0, misspelt[:1]) == [None]


def test_a_hit_count_survives_a_search_that_runs_out_of_time(debugger):
    third = [Breakpoint("rule", "Ring", hit_count=3)]
    search = debugger.find(third, 0, None, LAST, seconds=0)
    assert not search.is_finished
    while not search.is_finished:
        search = debugger.find(third, search.step, None, LAST, search.counts, seconds=0)
    assert (search.hit.step, search.hit.place.line) == (12, 8)
    assert search.hit.message == "Main has reached `Ring`"


def test_each_round_of_a_forall_is_a_hit():
    stored = StoredRun("rule Main =\n  forall i in [1..3] do\n    f(i) := i").advance(1)
    assert stops(Debugger(stored.playback()), Breakpoint("line", "main.lip", 3), 0, 1) == [1, 1, 1]


def test_a_condition_that_cannot_be_read_is_refused(debugger):
    with pytest.raises(QuestionError, match="`t >` cannot be read"):
        debugger.find([Breakpoint("condition", "t >")], 0, None, LAST)


WAITING = """\
function t initially 0
agent Clock = if t < 4 then t := t + 1
agent Waiter =
  tried := t
  await t = 9
"""
FAILING = "function t initially 0\nrule Main =\n  t := t + 1\n  if t = 2 then\n    t := 7\n"
STUCK = "rule Main =\n  x := 1\n  await open = true\n"


@pytest.mark.parametrize(
    ("text", "breakpoint", "steps"),
    [
        (WAITING, Breakpoint("line", "main.lip", 4), [1, 2, 3, 4, 5]),
        (WAITING, Breakpoint("line", "main.lip", 5, condition="t = 2"), [3]),
        (FAILING, Breakpoint("line", "main.lip", 5), [3]),
        (FAILING.replace("t := 7", "x := head(t)"), Breakpoint("rule", "Main"), [1, 2, 3]),
        (FAILING, Breakpoint("change", "t"), [1, 2]),
        (STUCK, Breakpoint("read", "open"), [1]),
    ],
)
def test_blocked_moves_and_the_step_that_fails_are_searched_too(text, breakpoint, steps):
    stored = StoredRun(text)
    watch, live = LiveBreakpoints(stored.run, [breakpoint]), []
    while stored.run.ending is None:
        watch.start(())
        stored.run.advance(9, 60, watch)
        live += [watch.hit.step] if watch.hit else []
    stored.keep()
    debugger, attempt = Debugger(stored.playback()), stored.run.step + 1
    assert live == stops(debugger, breakpoint, 0, attempt) == steps
    assert debugger.find([breakpoint], attempt, 99, 0, seconds=60).hit.step == steps[-1]


def test_a_blocked_move_can_be_entered_but_does_not_count_as_fired():
    debugger = Debugger(StoredRun(WAITING).advance(2).playback())
    hit = debugger.find([Breakpoint("line", "main.lip", 4)], 1, None, 2).hit
    assert debugger.moment(2, hit.event).place.line == 4
    trace = debugger.trace(2)
    assert [move.outcome for move in trace.moves] == ["completed", "blocked"]
    assert {place.line for place in trace.fired} == {2}
