"""The explorer and the simulator must agree about any model."""

from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.explorer.machine import Machine
from tests.support.explorations import explored
from tests.support.models import simulate
from tests.support.random_models import QUICK, lively_models

ENDS = {"deadlock": "deadlock", "clash": "clash", "error": "error", "invariant": "invariant"}


@settings(QUICK, max_examples=25)
@given(lively_models())
def test_remembering_evaluations_changes_nothing(text):
    remembering = explored(text, depth=2, states=40)
    with patch.object(Machine, "slots_read", return_value=None):
        forgetting = explored(text, depth=2, states=40)
    assert (forgetting.verdict, forgetting.depth) == (remembering.verdict, remembering.depth)
    assert forgetting.distinct_states == remembering.distinct_states


@settings(QUICK, max_examples=30)
@given(lively_models(), st.integers(0, 99))
def test_what_a_run_reaches_is_found_by_a_run_that_is_no_longer(text, seed):
    simulation = simulate(text, steps=4, seed=seed)
    wanted = {name: simulation.state[name] for name in "abc"}
    goal = " and ".join(f"{name} = {value}" for name, value in wanted.items())
    goal = goal.replace("None", "undef")
    outcome = explored(text, reach=goal, states=200)
    if outcome.verdict == "incomplete":
        return
    run, states = outcome.played()
    assert outcome.traces[0].states <= len(simulation.states)
    if outcome.verdict == "reachable":
        assert {name: states[-1].get(name) for name in "abc"} == wanted
    else:
        assert run.outcome.end == ENDS[outcome.verdict]


@settings(QUICK, max_examples=25)
@given(lively_models())
def test_a_counterexample_is_a_run_that_fails_alike(text):
    outcome = explored(text + "invariant Small: a + b + c != 5\n", depth=4, states=40)
    if outcome.traces:
        run, _ = outcome.played()
        assert run.outcome.end == ENDS[outcome.verdict]
        assert run.outcome.report.message == outcome.message
