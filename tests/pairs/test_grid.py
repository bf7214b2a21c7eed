"""Every tool on every notation, and on fetched modules: one car park, written six times.

In each, a gate looks for room before it lets a car in, so that the invariant can break.
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest

from lipari.core.diagnostics import edited
from lipari.debugging import steering
from lipari.debugging.debugger import Debugger
from lipari.debugging.views import Breakpoint
from lipari.diagrams.editing import requests as ask
from lipari.diagrams.editing.apply import changed_texts, changes_for
from lipari.diagrams.live.watching import RunDiagrams
from lipari.explorer.exploring import TaskError
from lipari.explorer.records import record_of
from lipari.loading import Files
from lipari.recording.frozen import FreezingLoader
from lipari.recording.history import history_until
from lipari.recording.playback import Playback
from lipari.recording.record_file import read_record
from lipari.recording.segments import SegmentList
from lipari.scenarios.coverage import merged
from lipari.scenarios.generating import Effort, generate
from lipari.scenarios.transcribing import transcribe_stored
from lipari.seeds.trying import try_seeds
from tests.engine.debugging.test_breakpoints import stops
from tests.engine.diagrams.support import catalogue_of
from tests.engine.language.editing import Editing
from tests.engine.scenarios.stage import player_of
from tests.support.explorations import explored
from tests.support.models import DEFAULT_LIMITS, TextLoader, start
from tests.support.stored_runs import StoredRun

STEPS = 30


@dataclass
class Park:
    folder: str
    file: str
    gate: str
    """A gate's control location, as the page shows it."""
    opened: str
    """Its state while a car comes in."""
    counting: str = "cars := cars + count"
    admit: str = "Admit"
    count: str = "count"
    cars: str = "cars"

    @cached_property
    def texts(self):
        files = (Path(__file__).parent / "models" / self.folder).iterdir()
        return {each.name: each.read_text(encoding="utf-8") for each in files}

    @property
    def model(self):
        return {"text": self.texts[self.file], "file": self.file, "others": self.texts}

    @cached_property
    def stored(self):
        return StoredRun(**self.model, seed=3, draws_inputs=True).advance(STEPS)

    @cached_property
    def debugger(self):
        return Debugger(self.stored.playback())

    @property
    def diagram(self):
        return f"control:{self.gate.partition('(')[0]}"

    def line_of(self, part):
        file, text = next(each for each in self.texts.items() if part in each[1])
        return file, text.count("\n", 0, text.index(part)) + 1

    def stops(self, *breakpoint, **options):
        return stops(self.debugger, Breakpoint(*breakpoint, **options), 0, STEPS)

    def fork(self, step):
        other = copy(self.stored)
        other.store, other.output = SegmentList(history_until(other.store, step)), []
        return other.resume(step)

    def editing(self, old, new, **more):
        file = self.line_of(old)[0]
        return Editing({**self.texts, file: self.texts[file].replace(old, new, 1), **more}, file)


PARKS = {
    each.folder: each
    for each in (
        Park("lipari", "main.lip", "gate(North)", "Open"),
        Park("coreasm", "main.casm", "gate(North)", "Open"),
        Park("asmetal", "main.asm", "gate(north)", "OPEN", "cars + $count", "r_admit", "$count"),
        Park("pluscal", "Park.tla", "pc(north)", '"Open"'),
        Park("timed", "main.tasm", "gate", "open", "R1: Count", count="capacity - 1"),
        Park("modules", "main.lip", "gate(North)", "Open", cars="Park#1.cars"),
    )
}


@pytest.fixture(params=PARKS)
def park(request):
    return PARKS[request.param]


def test_breakpoints_stop_once_and_show_the_inside(park):
    called = park.stops("rule", park.admit)
    assert len(called) > 2
    assert park.stops("line", *park.line_of(park.counting)) == called
    assert park.stops("rule", park.admit, condition=f"{park.count} = 1") == called
    assert set(called) <= set(park.stops("read", park.cars))
    opened = park.stops("condition", f"{park.gate} = {park.opened}")
    assert opened
    assert park.stops("change", park.gate, condition=f"{park.gate} = {park.opened}") == opened

    debugger = park.debugger
    hit = debugger.find([Breakpoint("rule", park.admit)], 0, None, STEPS, seconds=60).hit
    assert debugger.moment(hit.step, hit.event).stack[0].name == park.admit
    assert debugger.evaluate(hit.step, [f"{park.count} + 1"], hit.event)[0].value == "2"
    before = debugger.evaluate(hit.step - 1, [park.cars])
    assert debugger.evaluate(hit.step, [park.cars], hit.event) == before
    moments = [debugger.moment(hit.step, n) for n in range(debugger.trace(hit.step).event_count)]
    assert not any(row.location == "self" for each in moments for row in each.updates)


def test_why_and_why_not(park):
    step = park.stops("condition", f"{park.gate} = {park.opened}")[0]
    cause = park.debugger.why(step, park.gate)
    assert (cause.origin, cause.step, cause.value) == ("rule", step, park.opened)
    called, counting = park.stops("rule", park.admit), park.line_of(park.counting)
    assert park.debugger.why_not(called[0], *counting).fired
    assert not park.debugger.why_not(1, *counting).fired
    twice = park.debugger.evaluate(step, [f"{park.cars} - {park.cars}"])
    assert twice[0].value == "0"


def test_steps_by_hand_and_an_edit_fork_the_run(park):
    fork = park.fork(0)
    for step in range(8):
        steering.follow(fork.run, steering.preview(park.stored.playback(), step, None).plan)
    fork.keep()
    watched = [park.cars, park.gate]
    assert Debugger(fork.playback()).evaluate(8, watched) == park.debugger.evaluate(8, watched)
    steering.edit(fork.run, park.gate, park.opened)
    steering.edit(fork.run, park.cars, f"{park.cars} + 7")
    fork.keep()
    assert Debugger(fork.playback()).why(10, park.gate).origin == "edit"
    assert fork.run.ending.end == "invariant"


def test_the_diagram_follows_the_run(park):
    live = RunDiagrams(park.stored.playback(), DEFAULT_LIMITS)
    updates, strays = live.strays(park.diagram, STEPS)
    assert (updates > 5, strays) == (True, [])
    step = park.stops("condition", f"{park.gate} = {park.opened}")[0]
    marks = live.marks(park.diagram, step)
    assert f"state:{park.opened}" in marks.present
    assert marks.taken
    assert not any("Exit" in names for names in marks.present.values())
    nodes = catalogue_of(**park.model).diagram(park.diagram).nodes
    states = [each for each in nodes if each.kind == "state"]
    assert all(park.stops("line", each.stop.file, each.stop.line) for each in states)


def test_a_transition_is_added_from_each_state_or_refused_with_the_reason(park):
    catalogue = catalogue_of(**park.model)
    diagram = catalogue.diagram(park.diagram)
    longest = max(map(len, park.texts[park.file].splitlines()))
    for state in (each.id for each in diagram.nodes if each.kind == "state"):
        edit = ask.AddTransition(state, f"state:{park.opened}", "1 = cars")
        if park.folder == "pluscal" and state not in ('state:"Shut"', 'state:"Closing"'):
            with pytest.raises(ask.EditError, match=r"has no label `Open`|has no one end"):
                changes_for(catalogue, park.diagram, edit)
            continue
        text = changed_texts(catalogue.model, changes_for(catalogue, park.diagram, edit))[park.file]
        after = catalogue_of(text, park.file, park.texts | {park.file: text}).diagram(park.diagram)
        assert len(after.transitions) == len(diagram.transitions) + 1
        assert max(map(len, text.splitlines())) <= max(longest, 100)


def test_a_saved_run_plays_and_generated_scenarios_cover_what_they_claim(park):
    playback = park.stored.playback()
    saved = transcribe_stored(playback, STEPS, DEFAULT_LIMITS, path="a.avalla", with_failure=False)
    assert f"check {park.gate} = {park.opened};" in saved
    assert player_of(saved, park.texts, seed=9).play().verdict == "passed"

    files = Files(TextLoader(park.texts), DEFAULT_LIMITS)
    made = generate(files.runnable(park.file), files, DEFAULT_LIMITS, Effort(6, 80), park.file)
    players = [player_of(each.text, park.texts) for each in made.scenarios]
    assert {each.play().verdict for each in players} == {"passed"}
    points = merged(point for each in players for point in each.coverage.report())
    assert points == merged(made.coverage)
    # PlusCal's `Exit` gives way to a gate whenever it would change nothing.
    missed = [each.label for each in points if not each.is_covered]
    assert missed in ([], ["else"] * (park.folder == "pluscal"))


def test_a_counterexample_opens_in_the_debugger_and_seeds_find_one_too(park):
    found = explored(**park.model)
    assert found.verdict == "invariant"
    loader = FreezingLoader(TextLoader(park.texts))
    files, trail = Files(loader, DEFAULT_LIMITS), found.explored.trails[0]
    text = record_of(files.runnable(park.file), files, loader, DEFAULT_LIMITS, trail)
    record = read_record(text.encode().splitlines(), "found")
    cause = Debugger(Playback(record.sources, record.segments)).why(record.last_step, park.cars)
    assert (cause.value, cause.origin, record.ending.end) == ("3", "rule", "invariant")

    tally = try_seeds(lambda seed: start(**park.model, seed=seed), range(10), 200, lambda: False)
    assert {each.end for each in tally.failures} == {"invariant"}


def test_the_explorer_answers_questions(park):
    cars = park.cars.replace("#1", "")
    assert explored(**park.model, reach=f"{cars} = 3").values(park.cars)[-1] == 3
    assert explored(**park.model, reach=f"{cars} < 0 or {cars} > 9").verdict == "unreachable"
    with pytest.raises(TaskError, match="Did you mean `cars`"):
        explored(**park.model, reach=f"{cars}s = 3")
    graph = explored(**park.model, project_on=(park.gate,)).graph
    assert (park.opened,) in [node.values for node in graph.nodes]


def test_the_editor_explains_completes_renames_and_mends(park):
    scenario = f"scenario a\nload {park.file}\ncheck {park.cars} = 0;\n"
    editing = park.editing("cars < capacity", "ca‸rs < capacity", **{"a.avalla": scenario})
    assert all(not editing.service.check(file).diagnostics for file in editing.texts)
    assert "How many cars are inside." in editing.ask("hover").paragraphs
    assert {"cars", "capacity"} <= set(editing.labels())
    assert "«cars»" in editing.definition()[0]
    renamed = editing.renamed("inside")
    assert renamed["a.avalla"] == scenario.replace("cars", "inside")
    assert player_of(renamed["a.avalla"], renamed).play().verdict == "passed"

    call = {"timed": "Admit()", "modules": "do Admit(", "asmetal": "r_admit[1"}
    for right in ("< capacity", call.get(park.folder, "Admit(1")):
        slip = park.editing(right, right.replace("it", "itt"))
        problems = slip.service.check(slip.file).diagnostics
        fix = next(fix for each in problems for fix in each.fixes if "Change to" in fix.title)
        assert edited(slip.texts[slip.file], fix.edits) == park.texts[slip.file]


def test_an_arm_that_does_not_match_shows_its_subject():
    park = PARKS["modules"]
    why = park.debugger.why_not(2, *park.line_of("gate(self) := Shut"))
    assert "arm" in why.message
    why = PARKS["lipari"].debugger.why_not(2, *PARKS["lipari"].line_of("Admit(1)"))
    assert [{each.text: each.value for each in guard.values} for guard in why.guards] == [
        {"self": "North", "gate(self)": "Shut"}
    ]


def test_pluscal_is_spoken_to_in_its_own_terms():
    park = PARKS["pluscal"]
    assert park.stops("change", "pc[north]") == park.stops("change", "pc(north)")
    assert park.debugger.why(STEPS, "pc[north]") == park.debugger.why(STEPS, "pc(north)")
    assert park.debugger.evaluate(STEPS, ["count"])[0].value.startswith('{"exit" -> ')
    calls = park.stops("line", *park.line_of("call Admit"))
    assert len(calls) == len(set(calls))


def test_an_instance_is_watched_from_inside_another_agents_move():
    park = PARKS["modules"]
    line = park.line_of("gate(self) := Shut")
    reached = park.stops("line", *line)
    empty = [n for n in reached if park.debugger.evaluate(n - 1, [park.cars])[0].value == "0"]
    assert empty
    assert park.stops("line", *line, condition="Park#1.cars = 0") == empty


def test_a_question_about_a_module_says_how_to_ask_it():
    for wrong, advice in [("cars = 2", "`Park.cars`"), ("Park#1.cars = 2", "`Park.` for any")]:
        with pytest.raises(TaskError, match=advice):
            explored(**PARKS["modules"].model, reach=wrong)
    local = "module M with\n  entry e\n  do\n    n := 1\nrule Main = do once\n  m := fetch from M"
    assert explored(local, reach="M.n = 1").verdict == "reachable"
