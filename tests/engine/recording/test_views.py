import json
import zlib
from dataclasses import replace

import pytest

from lipari.recording.codec import encode, revive
from lipari.recording.recorded_run import AnswerError
from lipari.recording.segments import RecordError
from lipari.recording.views import Window
from tests.support.models import start
from tests.support.stored_runs import StoredRun


def test_every_kind_of_value_is_stored_exactly():
    run = start(
        """
        rule Main =
          import e do
            x := [undef, true, 1, 0.5, 7 ^ 9000, infinity, 0 / 0, "∈\\n", Red, e, @Main, @x, NUMBER]
          y := [{true, 1}, <<1, 1>>, {[1] -> {}}, [1..900], toSet([1..900])]
        """
    )
    run.step(), run.step()
    assert dict(revive(json.loads(encode(list(run.state.items()))))) == run.state


def test_a_view_tells_what_changed_and_where_it_was_written():
    stored = StoredRun("function f(x) initially 4\nrule Main =\n  f(1) := f(1) + 1\n  k := 0")
    view = stored.advance(2).playback().view(1)
    assert [(r.location, r.previous, r.value) for r in view.locations] == [
        ("f(1)", "4", "5"),
        ("k", "undef", "0"),
    ]
    first = view.updates[0]
    assert (first.agent, first.was, first.becomes) == ("Main", "4", "5")
    assert (first.place.line, first.place.column, first.place.rule) == (3, 3, "Main")
    assert [row.previous for row in stored.playback().view(2).locations] == ["5", None]


def test_locations_are_grouped_filtered_and_windowed():
    model = """
        module M with
          entry e
          do
            ambient "room" in heat(1) := 20
        function m initially fetch from M
        rule Main = forall i in [1..30] do cell(i) := i
    """
    playback = StoredRun(model).advance(1).playback()
    last = playback.view(1).locations[-1]
    assert (last.instance, last.ambient, last.short_name) == ("M#1", '"room"', "heat(1)")
    view = playback.view(1, Window(8, 3, "CELL"))
    assert [row.location for row in view.locations] == ["cell(9)", "cell(10)", "cell(11)"]
    assert view.location_count == 30


def test_agents_are_shown_ready_blocked_or_waiting_with_their_requests():
    model = """
        module Door with
          entry open(key)
          do
            accept open(key) with key = 0 do skip
        function door initially fetch from Door
        function t initially 0
        agent Clock = t := t + 1
        agent Guest = request door to open(7)
        agent Late = await t = 3
    """
    playback = StoredRun(model).advance(5).playback()
    rows = {row.name: row for row in playback.view(2).agents}
    assert {name: (row.status, row.detail) for name, row in rows.items()} == {
        "Clock": ("ready", None),
        "Guest": ("waiting", "for Door#1 to serve `open`"),
        "Late": ("blocked", "on `t = 3`"),
        "Door#1": ("idle", None),
    }
    assert rows["Door#1"].pending_requests == ("open(7) from Guest",)
    assert {row.name: row.status for row in playback.view(3).agents}["Late"] == "ready"


def test_requests_that_are_sent_and_answered_are_among_the_updates():
    model = """
        module Echo with
          entry echo(x) into y
          do
            accept echo(x) do y := x
        function m initially fetch from Echo
        rule Main = request m to echo(4) into got
    """
    playback = StoredRun(model).advance(3).playback()
    rows = [row for step in (1, 2, 3) for row in playback.view(step).updates]
    assert [(r.agent, r.location, r.becomes, r.place.line) for r in rows] == [
        ("Main", "request#1", "echo(4) to Echo#1", 6),
        ("Echo#1", "request#1", "answered with 4", 4),
        ("Main", "got", "4", 6),
    ]


def test_a_run_opens_although_its_sources_no_longer_load():
    stored = StoredRun("rule Main = await true do x := 1").advance(1)
    stored.sources["main.lip"] = "rule Main = ??? no longer a model ???"
    assert stored.playback().view(1).locations[0].value == "1"


@pytest.mark.parametrize(
    ("blob", "message"),
    [(b"junk", "damaged"), (zlib.compress(b'{"format": 99}'), "needs a newer Lipari")],
)
def test_a_record_that_cannot_be_read_says_so(blob, message):
    stored = StoredRun("rule Main = x := 1").advance(1)
    stored.store[-1] = replace(stored.store[-1], steps=blob)
    with pytest.raises(RecordError, match=message):
        stored.playback().view(1)


@pytest.mark.parametrize(
    ("text", "message"),
    [("9", r"takes a value in \[1..3\], not 9"), ("1 +", "is no value"), ("two", "in quotes")],
)
def test_a_wrong_answer_is_refused_and_undef_is_not(text, message):
    stored = StoredRun("monitored n: [1..3]\nrule Main = print n").advance(1)
    with pytest.raises(AnswerError, match=message):
        stored.run.answer(text)
    stored.run.answer("undef")
    assert stored.advance(1).output[0].text == "undef"
