from hypothesis import given
from hypothesis import strategies as st

from tests.support.models import start
from tests.support.random_models import QUICK, lively_models
from tests.support.stored_runs import StoredRun

STEPS = 14


@QUICK
@given(lively_models(), st.integers(0, 99))
def test_a_run_resumed_after_every_step_equals_the_run_that_never_stopped(model, seed):
    whole = StoredRun(model, seed=seed).advance(STEPS)
    broken = StoredRun(model, seed=seed)
    while broken.run.step < STEPS and broken.run.ending is None:
        broken.resume().advance(1)
    assert broken.states() == whole.states()
    assert (broken.output, broken.run.ending) == (whole.output, whole.run.ending)


@QUICK
@given(lively_models(), st.integers(0, 99))
def test_the_stored_states_are_the_runs_own(model, seed):
    run, states = start(model, seed=seed), {}
    while run.outcome is None and run.steps < STEPS:
        if run.step():
            states[run.steps] = dict(run.state)
    assert StoredRun(model, seed=seed).advance(STEPS).states() == list(states.values())


def test_steps_reached_backwards_across_checkpoints_equal_those_reached_forwards():
    model = """
        function n initially 0
        function seen initially {}
        rule Main =
          n := n + 1
          add n * n to seen
    """
    stored = StoredRun(model).advance(5000).advance(1).advance(999)
    assert sum(segment.checkpoint is not None for segment in stored.store) > 3
    cursor = stored.playback().cursor
    for step in [6000, 5999, 0, 5001, 5000, 1, 2, 1729, 1728, 4000]:
        cursor.go_to(step)
        assert (cursor.state["n"], len(cursor.state["seen"])) == (step, step)
        assert cursor.step.number == step


def test_asking_for_an_input_does_not_change_what_the_seed_draws():
    model = """
        monitored gift: [1..3]
        invariant Given: gift > 0
        rule Main = print (pick x in [1..999]) + " " + gift + " " + (pick x in [1..999])
    """
    asked = StoredRun(model)
    for _ in range(4):
        assert asked.run.question.options == ("1", "2", "3")
        asked.run.answer("2")
        asked.advance(9)
    fixed = StoredRun(model.replace("monitored gift: [1..3]", "derived gift = 2")).advance(3)
    assert asked.output == fixed.output
