"""The debugger and the diagrams work on the text of the algorithm."""

import pytest

from lipari.debugging.debugger import Debugger
from lipari.debugging.views import Breakpoint
from tests.engine.debugging.test_breakpoints import stops
from tests.engine.diagrams.support import drawn, edges
from tests.support.stored_runs import StoredRun

MODEL = r"""
    ---- MODULE M ----
    (* --algorithm A {
    variable log = <<>>;
    procedure Note(what) { note: log := Append(log, what); return }
    process (P \in {"p"}) {
      first: skip;
      second: with (last = Head(log), k \in {7}) call Note(IF log = <<>> THEN k ELSE last);
      third: call Note(8);
    } } *)
    Total == Len(log)
    ====
"""


@pytest.fixture(scope="module")
def debugger():
    return Debugger(StoredRun(MODEL, file="M.tla").advance(9).playback())


@pytest.mark.parametrize(
    ("breakpoint", "steps"),
    [
        (Breakpoint("line", "M.tla", 6), {1}),
        (Breakpoint("line", "M.tla", 7, condition=r'k = 7 /\ self = "p"'), {2}),
        (Breakpoint("line", "M.tla", 4), {3, 5}),
        (Breakpoint("condition", "Total = 2"), {5}),
    ],
)
def test_a_breakpoint_stops_in_the_step_that_runs_its_line(debugger, breakpoint, steps):
    assert set(stops(debugger, breakpoint, 0, 5)) == steps


def test_watches_are_in_either_syntax(debugger):
    watched = debugger.evaluate(3, ["log[Total]", "pc", 'pc("p")', "Last(log) + 1", "log[9]"])
    assert [each.value for each in watched] == ["7", '{"p" -> "third"}', '"third"', "8", None]


def test_a_return_is_drawn_to_each_label_that_it_may_lead_to():
    arrows = edges(drawn(MODEL, file="M.tla"))
    assert {arrow.rpartition("> ")[2] for arrow in arrows} >= {"(note)", "(third)", "(Done)"}
    assert not any("?" in arrow for arrow in arrows)
