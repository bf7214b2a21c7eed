"""Runs saved as scenarios, and generated ones."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.loading import Files
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.scenarios.coverage import merged
from lipari.scenarios.generating import Effort, generate
from lipari.scenarios.transcribing import Given, transcribe
from lipari_backend.projects.gallery import examples
from tests.engine.scenarios.stage import TANK, player_of
from tests.support.models import DEFAULT_LIMITS, TextLoader, reported_state
from tests.support.random_models import QUICK, lively_models


def round_trip(texts, file, seed, steps=12):
    """Saves a random run, and plays that with another seed. Gives the scenario."""
    files = Files(TextLoader(texts), DEFAULT_LIMITS)
    run = Run(files.runnable(file), files, SeededOracle(seed), DEFAULT_LIMITS)
    given_steps, states = [], []
    while run.outcome is None and run.steps < steps:
        step = run.step()
        given_steps.append(Given.of(step or run.failed_step()))
        if step and step.moves:
            states.append((reported_state(run), list(step.output)))
    text = transcribe(
        files.runnable(file), files, given_steps, DEFAULT_LIMITS, name="saved", path=file
    )
    player, replayed = player_of(text, texts, seed + 1), []
    player.on_step = lambda step: replayed.append((reported_state(player.run), list(step.output)))
    result = player.play()
    assert replayed[: len(states)] == states, text
    if run.outcome is None or run.outcome.end != "deadlock":
        reasons = [run.outcome.report.message] if run.outcome and run.outcome.failed else []
        assert [each.message for each in result.failures] == reasons, text
    return text


@QUICK
@given(lively_models(), st.integers(0, 99))
def test_a_saved_run_replays_to_the_same_states(model, seed):
    round_trip({"main.lip": model}, "main.lip", seed)


@pytest.mark.parametrize("example", examples())
def test_a_saved_run_of_each_example_replays_to_the_same_states(example):
    template = examples()[example]
    assert "step" in round_trip(template.texts, template.main, 3, steps=6)


def test_strings_undef_and_first_choices_survive():
    model = r"""
        monitored word: {"a \"quoted\"; word\n", "back\\slash", undef}
        function first initially [pick n in [1..1000], word, random]
        rule Main = said := [word, random]
    """
    text = round_trip({"main.lip": model}, "main.lip", 1, steps=20)
    assert "set word := undef;" in text
    assert "decide initially" in text


def test_an_asmetal_run_is_saved_in_plain_avalla():
    text = round_trip({"tank.asm": TANK.replace("inflow: Integer", "inflow: Level")}, "tank.asm", 2)
    assert "pick $n in r_draw := " in text
    assert {line.split()[0] for line in text.splitlines() if line} <= {
        *("scenario", "load", "set", "pick", "step", "check", "//"),
    }


def test_generated_scenarios_cover_what_random_runs_reach_and_list_the_rest():
    model = """
        monitored go: BOOLEAN
        rule Main =
          if side = undef then
            choose s in {1, 2} do side := s
          else if side = 1 then
            if go then n := 1 else n := 2
          else if side = 2 then n := 3
          else n := 4
    """
    files = Files(TextLoader({"m.lip": model}), DEFAULT_LIMITS)
    made = generate(files.runnable("m.lip"), files, DEFAULT_LIMITS, Effort(20, 10), "m.lip")
    assert [point.place.line for point in made.coverage if not point.is_covered] == [8]
    players = [player_of(each.text, {"m.lip": model}) for each in made.scenarios]
    assert [player.play().steps for player in players] == [3, 2]
    assert merged(p for each in players for p in each.coverage.report()) == merged(made.coverage)


def test_a_saved_failure_passes_once_the_model_is_mended():
    model = """
        function cans initially 2
        function sold initially 0
        invariant InStock: cans >= 0
        rule Main =
          sold := sold + 1
          cans := cans - 1
    """
    text = round_trip({"main.lip": model}, "main.lip", 0)
    mended = model.replace("cans := cans - 1", "if sold = 0 then cans := cans - 1")
    assert player_of(text, {"main.lip": mended}).play().verdict == "passed"
