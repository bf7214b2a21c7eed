"""AsmetaL's specifications, from their text."""

import pytest

from tests.support.explorations import explored


def asmeta(claims):
    """`s` climbs from 0 to 2 while `up` is true, and stays there."""
    text = f"""
        asm main
        import StandardLibrary
        import CTLLibrary
        import LTLLibrary
        signature:
          domain Level subsetof Integer
          controlled s: Level
          monitored up: Boolean
        definitions:
          domain Level = {{0 : 2}}
          {claims}
          main rule r_Main = if up and s < 2 then s := s + 1 endif
        default init s0:
          function s = 0
    """
    return explored(text, file="main.asm")


@pytest.mark.parametrize(
    ("holding", "failing"),
    [
        ("ex(s = 1)", "ex(s = 2)"),
        ("ax(s < 2)", "ax(s = 1)"),
        ("ef(s = 2)", "ef(s = 3)"),
        ("ag(s = 1 and up implies af(s = 2))", "af(s = 2)"),
        ("eg(s = 0)", "eg(s = 1)"),
        ("ag(s <= 2)", "ag(s < 2)"),
        ("eu(s < 2, s = 2)", "eu(s = 0, s = 2)"),
        ("ag(s = 1 and up implies au(s = 1, s = 2))", "au(s = 0, s = 1)"),
        ("ew(s = 0, s = 2)", "ew(s = 1, s = 2)"),
        ("aw(s = 0, s = 1)", "aw(s = 0, s = 2)"),
    ],
)
def test_each_ctl_operator_where_it_holds_and_where_it_does_not(holding, failing):
    assert asmeta(f"CTLSPEC {holding} CTLSPEC {failing}").statuses == ["holds", "broken"]


@pytest.mark.parametrize(
    ("assumed", "status"), [("", "broken"), ("JUSTICE up", "holds"), ("INVAR up", "holds")]
)
def test_what_is_assumed_of_an_input_decides_whether_the_model_gets_on(assumed, status):
    assert asmeta(f"{assumed} CTLSPEC af(s = 2) LTLSPEC f(s = 2)").statuses == [status] * 2


def test_an_invariant_on_an_input_fails_in_the_step_that_is_given_it():
    outcome = asmeta("invariant inv_top over s: not (s = 2 and up)")
    run, _ = outcome.played()
    assert (outcome.verdict, outcome.values("s")) == ("invariant", [0, 1, 2])
    assert (run.outcome.end, run.outcome.report.message) == ("invariant", outcome.message)
