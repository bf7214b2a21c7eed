from copy import copy

import pytest

from lipari.debugging import steering
from lipari.debugging.comparing import compare, diverge
from lipari.debugging.debugger import Debugger
from lipari.debugging.views import Plan, QuestionError
from lipari.recording.history import history_until
from lipari.recording.recorded_run import RecordedRun
from lipari.recording.segments import SegmentList
from tests.support.models import DEFAULT_LIMITS
from tests.support.stored_runs import StoredRun

GAME = """\
schedule one
monitored bonus: [0..2]
function score initially 0
agent Player =
  choose roll in [1..6] do
    await roll != 5 do score := score + roll + bonus
agent Referee =
  do one of
    print "foul"
    print "play on"
  reset on true
"""
WALK = "function x initially 0\nrule Main = choose d in {1, 2} do x := x + d"


def fork(stored, step):
    other = copy(stored)
    other.store, other.output = SegmentList(history_until(stored.store, step)), []
    other.run = RecordedRun.resume(
        "main.lip", stored.loader, other.store, last_step=step, seed=1, limits=DEFAULT_LIMITS
    )
    return other


def test_a_preview_offers_every_decision_and_the_step_follows_it():
    stored = StoredRun(GAME)
    plan = Plan(("Player",), {"Player": ("4",)}, {"bonus": "2"})
    preview = steering.preview(stored.playback(), 0, plan)
    assert (preview.ready, preview.plan, preview.notes) == (("Player", "Referee"), plan, ())
    assert [(d.kind, d.answer, len(d.options)) for d in preview.decisions] == [
        ("input", "2", 3),
        ("choose", "4", 6),
    ]
    assert [(row.location, row.becomes) for row in preview.updates] == [("score", "6")]
    steering.follow(stored.run, preview.plan)
    stored.keep()
    assert stored.states()[1]["score"] == 6


def test_the_members_of_a_block_are_offered_by_their_text():
    preview = steering.preview(
        StoredRun(GAME).playback(), 0, Plan(("Referee",), {"Referee": ("2",)})
    )
    assert [option.label for option in preview.decisions[0].options] == [
        'print "foul"',
        'print "play on"',
    ]
    assert preview.output == ("play on",)


@pytest.mark.parametrize(
    ("plan", "note"),
    [
        (Plan(("Player",), {"Player": ("5",)}), "meets a false `await`"),
        (Plan(("Player",), {"Player": ("9",)}), "9 cannot be chosen"),
        (Plan(("Player",), inputs={"bonus": "7"}), "takes a value in [0..2]"),
        (Plan(("Nobody",)), "Nobody cannot move"),
    ],
)
def test_a_plan_that_cannot_be_followed_says_why(plan, note):
    assert note in steering.preview(StoredRun(GAME).playback(), 0, plan).notes[0]


@pytest.mark.parametrize("step", [0, 2, 3, 5])
def test_a_changed_choice_forks_a_run_that_parts_from_the_old_one_there(step):
    old = StoredRun(WALK).advance(3).advance(4)
    (taken,) = steering.preview(old.playback(), step, None).plan.choices["Main"]
    new = fork(old, step)
    steering.follow(new.run, Plan(choices={"Main": (str(3 - int(taken)),)}))
    new.advance(2)
    assert new.states()[: step + 1] == old.states()[: step + 1]
    parting = diverge(old.playback(), 7, new.playback(), new.run.step)
    assert (parting.differs, parting.step) == (True, step + 1)


def test_an_edit_is_a_step_that_wakes_agents_and_lets_an_ended_run_go_on():
    old = StoredRun("function n initially 0\nrule Main = await key(1) = 2 do n := n + 1").advance(3)
    assert old.run.ending.end == "deadlock"
    new = fork(old, 0)
    steering.edit(new.run, "key(n + 1)", "n + 2")
    assert new.advance(2).states()[3]["n"] == 2
    assert Debugger(new.playback()).why(3, "key(1)").origin == "edit"
    assert new.playback().view(1).updates[0].agent == "(edited)"


@pytest.mark.parametrize(("name", "value"), [("1 + 1", "2"), ("bonus", "1"), ("score", "head(1)")])
def test_an_edit_that_makes_no_sense_changes_nothing(name, value):
    stored = StoredRun(GAME)
    with pytest.raises(QuestionError):
        steering.edit(stored.run, name, value)
    assert stored.run.step == 0


def test_two_steps_and_two_equal_runs_are_compared():
    stored = StoredRun("function n initially 0\nrule Main =\n  n := n + 1\n  k := 0").advance(5)
    playback = stored.playback()
    assert [tuple(vars(d).values()) for d in compare(playback, 1, playback, 4).differences] == [
        ("n", "1", "4")
    ]
    same = diverge(stored.playback(), 5, stored.playback(), 5)
    assert (same.differs, same.is_finished, same.step) == (False, True, 5)
