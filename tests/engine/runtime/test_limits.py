import sys
from itertools import count

import pytest

from lipari.core.limits import Limits
from lipari.runtime.leaps import Leaps
from lipari.values.errors import ModelError
from tests.support.models import simulate, start

SMALL = Limits(loop_iterations=50, call_depth=40, agents=10, fetch_depth=3)


@pytest.mark.parametrize(
    "loop",
    [
        "while n < {} do n := n + 1",
        "iterate if n < {} then n := n + 1",
        "do while n < {}\n    n := n + 1",
        "do {} times\n    n := n + 1",
        "perform while n < {}\n    n := n + 1",
        "forall i in [1..{}] do f(i) := 0",
    ],
)
def test_a_loop_may_go_round_as_often_as_the_limit_and_no_more(loop):
    model = "function n initially 0\nrule Main =\n  halt\n  " + loop
    assert simulate(model.format(50), limits=SMALL).end == "halted"
    run = simulate(model.format(51), limits=SMALL)
    assert run.end == "error"
    assert "50 (LIPARI_MAX_LOOP_ITERATIONS)" in run.message
    assert run.blamed[0] in loop.format(51)


@pytest.mark.parametrize(
    "model",
    [
        "rule Down(n) = if n > 1 then Down(n - 1)\nrule Main = Down({})",
        "derived down(n) = if n > 1 then down(n - 1) else 0\nrule Main = x := down({})",
        "rule Down(r, n) = if n > 1 then r(r, n - 1)\nrule Main = Down(@Down, {})",
    ],
)
def test_calls_may_nest_as_deep_as_the_limit_and_no_deeper(model):
    assert simulate(model.format(40), limits=SMALL).end == "fixpoint"
    run = simulate(model.format(41), limits=SMALL)
    assert "40 (LIPARI_MAX_CALL_DEPTH)" in run.message
    assert run.blamed


def test_the_usual_depth_of_calls_can_be_reached_with_an_argument_that_reads_the_state():
    run = simulate(
        """
        function top initially 10000
        rule Down(n) = if n > 1 then Down(n - 1) else bottom := n
        rule Main = Down(top)
        """
    )
    assert run.state["bottom"] == 1


def test_endless_recursion_ends_at_the_call():
    run = simulate("rule Again = seq skip next Again\nrule Main = Again")
    assert (run.end, run.blamed[0]) == ("error", "Again")


def test_agents_are_limited():
    model = """
        rule Wait = skip
        rule Main =
          forall i in [1..{}] do extend Agents with a do program(a) := @Wait
          program(self) := undef
    """
    assert simulate(model.format(10), limits=SMALL).end == "fixpoint"
    assert "10 (LIPARI_MAX_AGENTS)" in simulate(model.format(11), limits=SMALL).message


def test_a_module_that_fetches_itself_as_it_starts_is_stopped():
    module = """
        function inner initially fetch from "m.lip"
        module M with
          entry e
          do
            accept e do print inner
    """
    run = simulate('rule Main = m := fetch from "m.lip"', others={"m.lip": module}, limits=SMALL)
    assert "LIPARI_MAX_FETCH_DEPTH" in run.message


def struck_at(moment, text):
    """A run after a limit's timer has gone off at that line of the engine, counted from step 1."""
    run, lines = start(text), count()
    run.step()
    leaps = Leaps(run)

    def strike(frame, event, _):
        if event == "line" and next(lines) == moment:
            raise ModelError("Too much.")
        return strike

    earlier = sys.gettrace()
    try:
        sys.settrace(strike)
        while run.outcome is None:
            leaps.next(1000)
    except ModelError as error:
        run.fail(error)
    finally:
        sys.settrace(earlier)
    return run


@pytest.mark.parametrize("others", ["", "agent B = m := n\n"], ids=["sprint", "relay"])
def test_a_limit_has_a_place_at_whatever_moment_it_strikes(others, monkeypatch):
    monkeypatch.setattr("lipari.runtime.leaps._STEPS_BETWEEN_SHORT_RELAYS", 0)
    text = f"function n initially 0\nagent A = n := n + 1\n{others}"
    for moment in [*range(0, 300, 10), *range(3000, 3150, 2)]:
        report = struck_at(moment, text).outcome.report
        assert report.message == "Too much."
        assert report.remarks[0].site.span.start >= text.index("agent A")
