"""Properties, constraints, fairness and sets of agents, in a `.lip` file."""

import pytest

from lipari.loading import LoadError
from tests.support.explorations import explored
from tests.support.models import simulate

# From 0 to 1 or 2. It stays at 1, and goes back from 2.
FORK = """
    function n initially 0
    rule Main =
      if n = 0 then
        choose k ∈ {1, 2} do n := k
      if n = 2 then n := 0
"""


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("always(n < 3)", "always(n < 2)"),
        ("eventually(n > 0)", "eventually(n = 1)"),
        ("next(n > 0)", "next(n = 1)"),
        ("until(n = 0, n > 0)", "until(n ≠ 1, n = 1)"),
        ("unless(n ≠ 1, n = 1)", "unless(n = 0, n = 1)"),
        ("leadsto(n = 2, n = 0)", "leadsto(n = 0, n = 2)"),
        ("always(step(after(n) ≠ 0 or n = 2))", "always(step(after(n) ≥ n))"),
        ("∃ k ∈ {0, 5} with eventually(n = k)", "∀ k ∈ {0, 5} holds eventually(n = k)"),
        ("eventually(n = 1) = eventually(always(n = 1))", "not eventually(n = 0)"),
        ("ag(n < 3) and af(n > 0)", "ag(n < 2) or af(n = 1)"),
        ("ax(n > 0) and au(n = 0, n > 0)", "ax(n = 1) or au(n ≠ 1, n = 1)"),
        ("eg(n ≠ 1) and ef(n = 1)", "eg(n = 0) or ef(n = 3)"),
        ("ex(n = 2) and eu(n = 0, n = 2)", "ex(n = 0) or eu(n = 1, n = 2)"),
    ],
)
def test_an_operator_where_it_holds_and_where_not(true, false):
    assert explored(f"{FORK}    property {true}").statuses == ["holds"]
    assert explored(f"{FORK}    property {false}").statuses == ["broken"]


def test_the_new_words_stay_usable_as_names():
    text = """
        derived always(x) = x
        rule Main =
          deadlock := always(1)
          constraint := 2
          let lazy = 3 in fairness := lazy
    """
    assert simulate(text).state.items() >= {"deadlock": 1, "constraint": 2, "fairness": 3}.items()


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("property always(n = 0, n = 1)", "wrong-arity"),
        ("property [always(n = 0)]", "syntax"),
        ("fairness sometimes", "syntax"),
        ("deadlock stuck\n    deadlock unchecked", "duplicate-declaration"),
    ],
)
def test_a_faulty_claim_does_not_load(line, code):
    with pytest.raises(LoadError) as refusal:
        simulate(f"{FORK}    {line}")
    assert [each.code for each in refusal.value.reading.diagnostics] == [code]


@pytest.mark.parametrize(
    ("agents", "message"),
    [
        ("agent A ∈ 3 = skip", "`A` needs a set of agents, not 3."),
        ("agent A ∈ {1} = skip\nagent B ∈ {1, 2} = skip", "1 cannot run both `A` and `B`."),
    ],
)
def test_a_set_of_agents_is_checked_at_the_start(agents, message):
    assert simulate(agents).message == message
