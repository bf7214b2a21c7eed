"""`ENABLED`, `SYMMETRY`, `VIEW`, and an `await` that becomes the guard of its `with`."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.core import rules
from lipari.notations.pluscal.lowering import steps
from tests.engine.notations.pluscal.support import explore, files, module, problems
from tests.support.explorations import explored
from tests.support.random_models import QUICK

guards = st.sampled_from(["x # 1", "x < y[self]", "y[self] = 0", "x + y[1] # 2", "x # self"])


def blocks(variables, depth=2):
    """Statements for one step, which assign each of the `variables` at most once."""
    if not variables:
        return guards.map("await {}".format)
    first = st.sampled_from(["(x + 1) % 3", "y[self]", "self"]).map(
        f"{variables[0]} := {{}}".format
    )
    if depth:
        inner = blocks(variables[:1], depth - 1)
        first = st.one_of(
            first,
            st.builds("await {}; {}".format, guards, inner),
            st.builds("if ({}) {{ {} }}".format, guards, inner),
            st.builds("either {{ {} }} or {{ {} }}".format, inner, inner),
            st.builds(
                f"with (v{depth} \\in 1..x) {{{{ await v{depth} # y[1]; {{}} }}}}".format, inner
            ),
            st.builds(
                f"with (w{depth} \\in {{{{0, x}}}}) {{{{ await w{depth} < 2; {{}} }}}}".format,
                inner,
            ),
        )
    rest = blocks(variables[1:], depth)
    return st.one_of(first, st.builds("{}; {}".format, first, rest))


algorithms = st.builds(
    """--algorithm A {{
      variables x = 0, y = [p \\in 1..2 |-> 0];
      procedure Help() {{ h: {}; r: return }}
      process (P \\in 1..2) {{ a: {}; b: call Help() }}
    }}""".format,
    blocks(["x", "y[self]"]),
    blocks(["y[self]", "x"]),
).map(lambda algorithm: module(algorithm, "Able == ENABLED Next"))


def searched(text, config="", **options):
    return explored(text, file="M.tla", others=files(config), **options)


def summary(outcome):
    return outcome.distinct_states, outcome.depth, outcome.verdict


@settings(QUICK, max_examples=25)
@given(algorithms)
def test_a_guard_means_what_its_await_did(text):
    def unguarded(span, ranges, body):
        return rules.Choose(span, ranges, None, body, steps.blocked(span))

    guarded = searched(text, "CHECK_DEADLOCK FALSE")
    with patch.object(steps, "_choice_or_wait", unguarded):
        assert summary(searched(text, "CHECK_DEADLOCK FALSE")) == summary(guarded)


@settings(QUICK, max_examples=25)
@given(algorithms)
def test_next_is_enabled_just_where_there_is_no_deadlock(text):
    stuck, unable = searched(text), searched(text, "INVARIANT Able CHECK_DEADLOCK FALSE")
    assert unable.verdict == {"ok": "ok", "deadlock": "invariant"}[stuck.verdict]
    assert unable.traces == stuck.traces


LOCK = module(
    r"""--algorithm Lock {
      variables holder = None, last = None, turns = 0;
      process (User \in Users) {
        idle: while (TRUE) {
          take: await holder = None; holder := self;
          give: holder := None; last := self; turns := (turns + 1) % 3;
        }
      }
    }""",
    r"""
    Free == \A u \in Users : (ENABLED take(u)) = (pc[u] = "take" /\ holder = None)
    Guarded == holder # None => ENABLED (\E u \in Users : u = holder /\ User(u))
    Everyone == \A u \in Users : ENABLED User(u)
    Primed == ENABLED (turns' = 1)
    Alike == Permutations(Users)
    Numbers == {<<2, 1>>}
    Essence == <<holder, pc>>
    Early == turns < 2
    Again == []<>(turns = 0)
    """,
    "CONSTANTS Users, None",
)
USERS = "CONSTANTS Users = {a, b, c} None = None "


def test_enabled_speaks_of_labels_processes_and_their_combinations():
    assert explore(LOCK, USERS + "INVARIANT Free Guarded").verdict == "ok"
    waiting = explore(LOCK, USERS + "INVARIANT Everyone")
    assert (waiting.verdict, waiting.traces[0].states) == ("invariant", 4)
    assert problems(LOCK, USERS + "INVARIANT Primed") == [("unsupported-feature", "turns' = 1")]


@pytest.mark.parametrize(
    ("config", "count"),
    [("", 200), ("SYMMETRY Alike", 46), ("VIEW Essence", 20), ("SYMMETRY Alike VIEW Essence", 7)],
)
def test_states_that_are_alike_count_once(config, count):
    outcome = searched(LOCK, USERS + config)
    assert (outcome.verdict, outcome.distinct_states) == ("ok", count)


def test_a_counterexample_under_symmetry_is_a_shortest_run():
    whole = searched(LOCK, USERS + "INVARIANT Early")
    reduced = searched(LOCK, USERS + "INVARIANT Early SYMMETRY Alike")
    assert reduced.traces == whole.traces
    assert reduced.played()[0].outcome.end == "invariant"


def test_what_needs_every_state_gets_it():
    config = USERS + "VIEW Essence"
    assert searched(LOCK, config, reach="turns = 2").verdict == "reachable"
    assert problems(LOCK, config + " PROPERTY Again") == [("unsupported-feature", "Essence")]


def test_a_symmetry_must_permute_model_values():
    outcome = searched(LOCK, USERS + "SYMMETRY Numbers")
    assert outcome.verdict == "error"
    assert "permutations of model values" in outcome.message
    assert LOCK.splitlines()[outcome.finding.remarks[0].place.line - 1].startswith("Numbers")
