"""Stored runs, the debugger, scenarios and diagrams, on a timed model."""

import pytest

from lipari.core.limits import Limits
from lipari.debugging import steering
from lipari.debugging.breakpoints import LiveBreakpoints
from lipari.debugging.debugger import Debugger
from lipari.debugging.verifying import verify
from lipari.debugging.views import Breakpoint, Plan
from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.live.watching import RunDiagrams
from lipari.diagrams.model import Model
from lipari.recording.timeline import timeline_piece
from tests.engine.scenarios.stage import player_of
from tests.support.models import loader_for
from tests.support.stored_runs import StoredRun

OVEN = """\
ENVIRONMENT:
  USER-DEFINED TYPES: Phase := {cold, hot, done, burnt};
  RESOURCES: power := [0, 10];
  VARIABLES: Phase phase := cold; Integer ticks := 0;
MAIN MACHINE: Oven RULES:
  R1: Heat { t := 5; power := 8; if phase = cold and ticks = 0 then phase := hot; }
  R2: Bake { t := [1, 3]; if phase = hot then phase := done; }
  R3: Burn { t := 9; if phase = hot then phase := burnt; }
MAIN MACHINE: Timer RULES:
  R1: Tick { t := 2; power := 1; if ticks < 2 then ticks := ticks + 1; }
  R2: Rest { t := next; else then skip; }
"""


def stored(steps, text=OVEN):
    return StoredRun(text, file="main.tasm").advance(steps)


def test_a_stored_run_fits_its_sources_and_goes_on_as_if_it_had_never_stopped():
    whole, resumed = stored(20), stored(2).resume().advance(2).resume().advance(20)
    assert whole.states() == resumed.states()
    assert verify(whole.playback(), whole.run.step) == (whole.run.step, None)
    agents = whole.playback().view(1).agents
    assert [(each.status, each.detail) for each in agents] == [
        ("busy", "until 5 with R1: Heat"),
        ("ready", None),
    ]


def test_an_update_is_explained_by_what_its_rule_read_when_it_was_picked():
    debugger = Debugger(stored(3).playback())
    cause = debugger.why(3, "phase")
    assert (cause.step, cause.agent, cause.place.line) == (3, "Oven", 6)
    assert {read.location: read.value for read in cause.reads} == {"phase": "cold", "ticks": "0"}
    assert debugger.trace(3).disagreement is None
    assert debugger.evaluate(3, ["now", "phase = hot"])[0].value == "5"
    assert debugger.why_not(1, "main.tasm", 7).message == "The guard is false."
    assert debugger.why_not(1, "main.tasm", 11).message == "Another rule is enabled."
    assert "Oven is busy" in debugger.why_not(2, "main.tasm", 7).message


@pytest.mark.parametrize(
    ("breakpoint", "step"),
    [
        (Breakpoint("line", "main.tasm", 11), 3),
        (Breakpoint("line", "main.tasm", 10, hit_count=2), 2),
        (Breakpoint("change", "phase"), 3),
        (Breakpoint("condition", "now >= 4"), 2),
    ],
)
def test_a_breakpoint_stops_a_live_run_and_a_stored_one_alike(breakpoint, step):
    live = stored(0).run
    live.advance(20, 60, watch := LiveBreakpoints(live, [breakpoint], []))
    found = Debugger(stored(4).playback()).find([breakpoint], 0, None, 4, seconds=60)
    assert (watch.hit.step, found.hit.step) == (step, step)


def test_a_rule_and_its_duration_are_chosen_by_hand():
    run, plan = stored(3), Plan(choices={"Oven": ("R2", "2.25")})
    rule, duration = steering.preview(run.playback(), 3, plan).decisions
    assert [option.label for option in rule.options] == ["R2: Bake", "R3: Burn"]
    assert [option.answer for option in duration.options] == ["1", "1.5", "2", "2.5", "3"]
    too_long = steering.preview(run.playback(), 3, Plan(choices={"Oven": ("R2", "4")}))
    assert too_long.notes == ("4 cannot be chosen here.",)
    steering.follow(run.run, plan)
    run.advance(9)
    assert timeline_piece(run.playback(), 0, run.run.step, 60).instants[-1] == 7.25


def test_a_scenario_decides_and_checks_the_clock():
    scenario = """scenario bake
        load main.tasm
        step until phase = hot;
        check now = 5 and ticks = 2;
        decide for Oven := R2;
        decide for Oven := 1.5;
        step
        step until phase != hot;
        check phase = done and now = 6.5;
    """
    player = player_of(scenario, {"main.tasm": OVEN})
    assert player.play().failures == ()
    assert [point.label for point in player.coverage.report() if not point.is_covered] == ["R3"]
    assert player_of(scenario.replace("6.5", "6"), {"main.tasm": OVEN}).play().verdict == "failed"


def test_a_diagram_has_the_rules_as_transitions_and_follows_a_run():
    model = Model("main.tasm", loader_for(OVEN, "main.tasm"), Limits())
    ways = Catalogue(model).drawing("control:phase").ways
    assert len([way for way in ways if way.go]) == 3
    run = stored(20)
    assert RunDiagrams(run.playback(), Limits()).strays("control:phase", run.run.step)[1] == []


def test_a_timeline_is_the_same_in_one_piece_as_in_many():
    run = stored(20, OVEN.replace("[1, 3]", "2").replace("t := 9; if phase = hot", "if False"))
    last, playback = run.run.step, run.playback()
    whole = timeline_piece(playback, 0, last, 60)
    assert [(task.machine, task.rule, task.start, task.end) for task in whole.tasks] == [
        (0, 0, 0, 5),
        (1, 3, 0, 2),
        (1, 3, 2, 4),
        (1, 4, 4, None),
        (0, 1, 5, 7),
        (0, None, 7, None),
    ]
    assert whole.levels == [(0, (9,)), (4, (8,)), (5, (0,))]
    pieces = [timeline_piece(playback, step, step, 60) for step in range(last + 1)]
    for part in ("instants", "tasks", "levels", "values"):
        assert [row for each in pieces for row in getattr(each, part)] == getattr(whole, part)
    assert [each.has_ending for each in pieces] == [False] * last + [True]
