"""The examples in AsmetaL, and their scenarios."""

import pytest

from lipari.values.atoms import FALSE, Constant
from lipari_backend.projects.gallery import examples
from tests.engine.scenarios.stage import player_of
from tests.examples.gallery import history, play

SCENARIOS = [
    (example, file)
    for example, template in examples().items()
    for file in template.texts
    if file.endswith(".avalla")
]


def verdict(example, file, edit=("", "")):
    texts = {name: text.replace(*edit) for name, text in examples()[example].texts.items()}
    texts |= {name.removeprefix("scenarios/"): text for name, text in texts.items()}
    return player_of(texts[file].replace("load ../", "load "), texts).play().verdict


@pytest.mark.parametrize(("example", "file"), SCENARIOS)
def test_each_scenario_passes(example, file):
    assert verdict(example, file) == "passed"


def test_the_edits_that_the_notes_suggest_make_a_scenario_fail():
    assert verdict("lift", "scenarios/tie.avalla", ("r_setOff := 1", "r_setOff := 3")) == "failed"
    assert verdict("ticket-office", "scenarios/rush.avalla", ("program(ben)", "")) == "failed"


def test_the_turnstile_rings_until_it_is_reset():
    actions = [Constant(name) for name in ("PUSH", "COIN", "RESET", "COIN")]
    run = play("turnstile", 4, inputs={"action": actions})
    assert history(run, "gate") == ["LOCKED", "RINGING", "RINGING", "LOCKED", "OPEN"]


def test_the_lift_goes_to_its_call():
    run = play("lift", 5, inputs={"pressed": [0, None], "blocked": [FALSE]})
    assert history(run, "position") == [2, 2, 2, 1, 0, 0]
    assert run.state["isOpen"]


def test_every_ticket_is_served():
    run = play("ticket-office", 9, inputs={"arrivals": [3, 2, 0]})
    assert (run.state["served(ada)"], run.state["served(ben)"]) == (3, 2)
