"""Each lesson starts as a model that runs and fails its check, and its solution passes."""

import pytest

from lipari.loading import load
from lipari.scenarios.playing import Player, load_scenario
from lipari_backend.projects.tutorial import lessons
from tests.support.explorations import explored
from tests.support.models import DEFAULT_LIMITS, TextLoader, simulate


def check(texts):
    loader = TextLoader(texts)
    scenario = load_scenario("check.avalla", loader, DEFAULT_LIMITS)
    return Player(scenario, loader, DEFAULT_LIMITS).play().verdict


def texts_of(key):
    lesson, template = lessons()[key]
    # The last lesson is played against a real registry in the browser's tests.
    published = {"your-handle/tally@1": template.texts.get("tally.lip", "")}
    return template.texts, template.texts | lesson.solution | published


def test_the_lessons_are_numbered_from_one():
    assert [lesson.number for lesson, _ in lessons().values()] == list(range(1, 9))


@pytest.mark.parametrize("key", lessons())
def test_the_start_runs_and_fails_the_check_and_the_solution_passes(key):
    start, solved = texts_of(key)
    assert simulate(start["main.lip"], 2, others=start).end in ("limit", "fixpoint")
    assert start["check.avalla"] == solved["check.avalla"]
    assert (check(start), check(solved)) == ("failed", "passed")
    for texts in (start, solved):
        for file in (name for name in texts if name.endswith(".lip")):
            assert load(file, TextLoader(texts), DEFAULT_LIMITS).diagnostics == ()


def test_the_explorer_finds_the_race_and_proves_its_fix():
    verdicts = [explored(texts["main.lip"]).verdict for texts in texts_of("lesson-every-run")]
    assert verdicts == ["invariant", "ok"]
