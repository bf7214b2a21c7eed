"""Setting states aside before a condition is tested must not change what is found."""

from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.explorer.machine import Machine
from lipari.explorer.screening import Screen
from tests.support.explorations import explored
from tests.support.random_models import QUICK

COUNTERS = """\
schedule one
function at(p) initially 0
function limit initially 2
derived All = {{1, 2, 3, 4}}
agent P in All = choose d in {{1, 2}} do at(self) := (at(self) + d) mod {size}
agent Q = if at(1) = 3 then limit := 3
"""

indices = st.sampled_from(["p", "q", "1", "limit", "at(p) + 1"])
numbers = st.one_of(st.builds("at({})".format, indices), st.sampled_from(["p", "q", "2", "limit"]))
comparisons = st.builds("{} {} {}".format, numbers, st.sampled_from(["!=", "<=", "="]), numbers)
conditions = st.recursive(
    st.one_of(comparisons, st.just("at(p) + at(q) < 6"), st.just("at(p) * at(q) != 6")),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from(["or", "and"]), inner),
    max_leaves=4,
)
domains = st.sampled_from(["All", "[1..limit]", "{at(2) + 1}", "[2..3]"])
claims = st.builds(
    "forall p in {} holds forall q in {} holds {}".format,
    domains,
    st.one_of(domains, st.just("[p + 1 .. 4]")),
    conditions,
)


@settings(QUICK, max_examples=40)
@given(st.sampled_from(["invariant", "constraint"]), claims)
def test_screening_changes_nothing(kind, claim):
    text = f"{COUNTERS.format(size=4)}{kind} {claim}\n"
    screened = explored(text)
    with patch.object(Screen, "suspects", lambda _, states: list(states)):
        plain = explored(text)
    for field in ("verdict", "distinct_states", "depth", "traces"):
        assert getattr(screened, field) == getattr(plain, field)


def evaluations(claim):
    with patch.object(Machine, "value", autospec=True, side_effect=Machine.value) as value:
        outcome = explored(f"{COUNTERS.format(size=7)}invariant {claim}\n")
    assert outcome.verdict == "ok"
    return value.call_count


def test_a_claim_about_all_is_evaluated_for_each_and_not_for_every_combination():
    assert evaluations("forall p in All holds at(p) < 7") < 100


def test_cases_that_each_read_everything_are_given_up():
    whole = 7**4
    claim = "forall p in [1..20] holds at(1) + at(2) + at(3) + at(4) + p > 0"
    assert whole <= evaluations(claim) < 3 * whole
