import re
from collections import Counter
from pathlib import Path

import pytest

from lipari.diagrams.formats import exported
from lipari.diagrams.live.watching import RunDiagrams
from lipari.diagrams.picture import DiagramStyle
from lipari_backend.projects.gallery import examples
from scripts.check_diagrams import Trial, check, models_in
from tests.engine.diagrams.support import arrows, catalogue_of, drawn, run_of
from tests.support.models import DEFAULT_LIMITS
from tests.support.stored_runs import StoredRun

EXAMPLES = Path(__file__).parents[3] / "examples"
RING = """
    function mode initially Idle
    function n initially 0
    rule Main =
      case mode of
        Idle: if n < 2 then n := n + 1 else mode := Busy
        Busy:
          n := 0
          mode := Idle
"""
SERVICES = """
    module Inner with
      entry twice(n) into m
      do accept twice(n) do m := 2 * n
    module Outer with
      entry ask(n) into m
      do in sequence
        do once inner := fetch from Inner
        accept ask(n) do request inner to twice(n) into m
    rule Main =
      do stepwise
        outer := fetch from Outer
        request outer to ask(4) into x
        halt
"""


def test_each_change_of_any_location_in_the_examples_is_an_edge():
    totals, faults = Counter(), []
    for file in models_in(EXAMPLES):
        if f'main = "{file.name}"' in (file.parent / "example.toml").read_text("utf-8"):
            faults += check(file, Trial(steps=30), totals, every_location=True)
    assert faults == []
    assert totals["found"] >= 5
    assert totals["updates"] > 1_000


def test_a_change_that_is_no_edge_would_be_noticed():
    run, last = run_of(RING, 8)
    machine = run.catalogue(last).drawing("control:mode").machine
    next(state for state in machine.states.values() if state.value.name == "Busy").flow = ()
    _, strays = run.strays("control:mode", last)
    assert [(each.source, each.target) for each in strays] == [("state:Busy", "state:Idle")]


def test_a_step_shows_the_state_the_edges_taken_and_how_often_each_was():
    run, _ = run_of(RING, 12)
    names = arrows(drawn(RING))
    marks = run.marks("control:mode", 7)
    assert marks.present == {"state:Busy": ()}
    assert [names[edge] for edge in marks.taken] == ["(Idle) -> <n < 2>", "<n < 2> -no-> (Busy)"]
    assert {names[edge]: count for edge, count in marks.counts.items()} == {
        "(Idle) -> <n < 2>": 6,
        "<n < 2> -yes-> [n := n + 1]": 4,
        "[n := n + 1] -> (Idle)": 4,
        "<n < 2> -no-> (Busy)": 2,
        "(Busy) -> [n := 0]": 1,
        "[n := 0] -> (Idle)": 1,
    }
    start = run.marks("control:mode", 0)
    assert (start.present, start.taken, start.counts) == ({"state:Idle": ()}, (), {})
    compact = run.marks("control:mode", 4, DiagramStyle(compact=True))
    assert compact.taken == ("state:Busy→state:Idle#1",)


def test_each_agent_is_shown_in_its_own_state():
    text = """
        function at(p) initially Out
        agent Ann = if at(self) = Out then at(self) := In
        agent Bo = if at(self) = In then at(self) := Out
        agent Bystander = skip
    """
    run, _ = run_of(text, 1)
    assert run.marks("control:at", 0).present == {"state:Out": ("Ann", "Bo")}
    assert run.marks("control:at", 1).present == {"state:In": ("Ann",), "state:Out": ("Bo",)}


def test_two_ways_through_one_update_are_told_apart_by_the_calls():
    text = """
        function mode initially Idle
        rule Wake = mode := Busy
        rule Main = if mode = Idle then if true = late then Wake else Wake
    """
    run, _ = run_of(text, 1)
    taken = [arrows(drawn(text))[edge] for edge in run.marks("control:mode", 1).taken]
    assert taken == ["(Idle) -> <true = late>", "<true = late> -no-> (Busy)"]


def test_a_run_is_read_once_however_many_steps_are_looked_at():
    stored, reads = StoredRun(RING), Counter()
    for _ in range(10):
        stored.advance(400)
    playback, starting_at = stored.playback(), stored.store.starting_at
    stored.store.starting_at = lambda index, n: reads.update([index]) or starting_at(index, n)
    run = RunDiagrams(playback, DEFAULT_LIMITS)
    hurried = run.marks("control:mode", 4_000, seconds=0)
    assert (hurried.is_counted, len(hurried.taken)) == (False, 2)
    for step in (4_000, 40, 2_000, 3_999):
        marks = run.marks("control:mode", step)
        assert marks.counts["state:Busy>state:Busy/rule1#1"] == step // 4
    assert set(reads.values()) == {1}


def test_blocks_show_the_next_member_and_the_members_selected():
    text = """
        rule Main =
          do stepwise
            a := 1
            do one of
              b := 1
              b := 2
            reset on true
            c := 1
    """
    run, _ = run_of(text, 5)
    assert run.marks("blocks:Main", 0).present == {"b.1": ()}
    marks = run.marks("blocks:Main", 2)
    chosen = f"b.2.{run._cursor.state['b']}"
    assert (marks.present, marks.selected) == ({"b.3": ("Main",)}, (chosen,))
    assert set(marks.taken) == {"b", "b.2", chosen, f"b.2.fork>{chosen}", "b.2>b.3"}
    counts = run.marks("blocks:Main", 4).counts
    assert counts == {"b.1>b.2": 2, "b.2>b.3": 1, "b.3>b.1": 1, f"b.2.fork>{chosen}": 1}


def test_modules_show_their_instances_and_requests():
    run, last = run_of(SERVICES, 20)
    marks, names = run.marks("modules", last), arrows(drawn(SERVICES))
    assert sorted(marks.present.values()) == [("Inner#1",), ("Outer#1",)]
    assert {names[edge]: count for edge, count in marks.counts.items()} == dict.fromkeys(
        names.values(), 1
    )
    assert run.marks("modules", 0).present == {}


def messages(sequence):
    return [(each.step, each.source, each.target, each.label) for each in sequence.diagram.edges]


@pytest.mark.parametrize("guard", ["", "with n > 0"])
def test_the_sequence_has_requests_accepts_and_answers_in_order(guard):
    run, last = run_of(SERVICES.replace("accept ask(n)", f"accept ask(n) {guard}"), 20)
    whole = [
        (2, "Main", "Outer#1", "ask(4)"),
        (3, "Outer#1", "Outer#1", "accept ask"),
        (3, "Outer#1", "Inner#1", "twice(4)"),
        (4, "Inner#1", "Inner#1", "accept twice"),
        (4, "Inner#1", "Outer#1", "8"),
        (5, "Outer#1", "Main", "8"),
    ]
    assert messages(run.sequence(last, 99)) == whole
    assert messages(run.sequence(3, 99)) == ([whole[0], whole[2]] if guard else whole[:3])
    latest = run.sequence(4, 1)
    assert (messages(latest), latest.has_earlier) == (whole[3:5], True)


def labels(diagram):
    for node in diagram.nodes:
        yield from (node.label, *node.notes)
    yield from (edge.label for edge in diagram.edges)


def test_no_label_of_an_example_is_shortened():
    found = set()
    for example in examples().values():
        model = {"text": example.texts[example.main], "file": example.main, "others": example.texts}
        catalogue = catalogue_of(**model)
        for choice in catalogue.suggested:
            for style in (DiagramStyle(), DiagramStyle(compact=True)):
                found.update(labels(catalogue.diagram(choice.id, style)))
        if "modules" in catalogue.choices:
            run, last = run_of(steps=100, **model)
            found.update(labels(run.sequence(last, last).diagram))
    assert [label for label in found if re.search(r"…|and \d+ more", label)] == []
    assert (
        'deploy([App, {"orders" -> "database", "web" -> "compute"}, 99.5, 90], '
        '[Plan, 60, {"orders" -> "Salina", "web" -> "Panarea"}])'
    ) in found


def request_with(values):
    text = SERVICES.replace("ask(4)", f"ask({values})")
    return run_of(text, 2)[0].sequence(2, 1).diagram


def test_only_a_huge_value_is_shortened():
    whole = f"ask({list(range(1, 201))})"
    assert request_with("[1..200]").edges[0].label == whole
    label = request_with("[1..5000]").edges[0].label
    assert (label[:800], len(label), label[-2:]) == (whole[:800], len("ask()") + 1_000, "…)")


@pytest.mark.parametrize(
    ("form", "pattern", "line_end"),
    [("mermaid", r"n1->>n2: (.*)", "<br>"), ("dot", r'n1 -> n2 \[label="1\. (.*)"', "\\n")],
)
def test_a_long_message_is_exported_whole_in_short_lines(form, pattern, line_end):
    lines = re.search(pattern, exported([request_with("[1..99]")], form))[1].split(line_end)
    assert " ".join(lines) == f"ask({list(range(1, 100))})"
    assert max(map(len, lines)) <= 44
