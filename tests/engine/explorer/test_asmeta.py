"""AsmetaL's specifications, from their text."""

import pytest

from tests.engine.advice.support import checked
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


def test_a_property_expands_the_functions_that_are_defined_with_temporal_operators():
    text = """
        asm main
        import StandardLibrary
        import CTLLibrary
        signature:
          domain Level subsetof Integer
          controlled s: Level
          derived reachable: Level -> Boolean
          derived leadsTo: Prod(Boolean, Boolean) -> Boolean
          derived allReachable: Boolean
          derived endless: Boolean
        definitions:
          domain Level = {0 : 3}
          function reachable($n in Level) = ef(s = $n)
          function leadsTo($p in Boolean, $q in Boolean) = ag($p implies af($q))
          function allReachable = (forall $n in Level with reachable($n))
          function endless = ag(endless and endless)
          CTLSPEC reachable(2)
          CTLSPEC allReachable
          CTLSPEC (forall $q in {0, 1} with leadsTo(s = $q, s = $q + 1))
          CTLSPEC leadsTo(s = 2, reachable(0))
          CTLSPEC endless
          main rule r_Main = if s < 2 then s := s + 1 endif
        default init s0:
          function s = 0
    """
    assert checked(text, "main.asm").diagnostics == ()
    statuses = explored(text, file="main.asm").statuses
    assert statuses == ["holds", "broken", "holds", "broken", "unchecked"]
