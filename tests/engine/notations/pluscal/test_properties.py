"""Fairness and temporal properties."""

import pytest

from tests.engine.notations.pluscal.support import explore, module, problems

# `Waiter` can move only every other state, so weak fairness does not help it.
BLINKING = r"""
    --{0} algorithm A {{
      variable on = FALSE;
      {1} process (Blinker = 0) {{ blink: while (TRUE) on := ~on }}
      {2} process (Waiter \in {{1}}) {{ wait:{3} await on }}
    }}
"""
CLAIMS = r"""
    Served == <>(pc[1] = "Done")
    Blinks == []<>on /\ []<>~on
    Again(P) == []<>P
    Both == \A b \in BOOLEAN : Again(on = b)
    Answers == on ~> ~on
    Flips == [][on' = ~on]_on
    Rises == [][on']_on
    Moves == []<><<TRUE>>_on
    Settles == <>[]on \/ <>[]~on
    Able == []ENABLED Next
    Vague == []ENABLED (on' = on)
    Strong == Spec /\ \A p \in {1} : SF_vars(Waiter(p))
    Labelled == Init /\ [][Next]_vars /\ WF_vars(blink) /\ SF_vars(on /\ wait(1))
    Assuming == Spec /\ []<>on
    Narrow == Spec /\ on
"""


def blinking(whole="", blinker="fair", waiter="fair", mark="", options=""):
    algorithm = BLINKING.format(whole, blinker, waiter, mark).replace("-- ", "--")
    return module(algorithm, CLAIMS) + f"PlusCal options ({options})"


@pytest.mark.parametrize(
    ("text", "blinks", "served"),
    [
        (blinking(blinker="", waiter=""), "broken", "broken"),
        (blinking("fair", "", ""), "holds", "broken"),
        (blinking(), "holds", "broken"),
        (blinking(waiter="fair+"), "holds", "holds"),
        (blinking(mark="+"), "holds", "holds"),
        (blinking(waiter="fair+", mark="-"), "holds", "broken"),
        (blinking(blinker="", waiter="", options="wf"), "holds", "broken"),
        (blinking(blinker="", waiter="", options="-sf"), "holds", "holds"),
        (blinking(options="nof"), "broken", "broken"),
    ],
)
def test_fairness_is_as_declared(text, blinks, served):
    assert explore(text, "SPECIFICATION Spec PROPERTY Blinks").statuses == [blinks]
    assert explore(text, "PROPERTY Served").statuses == [served]


@pytest.mark.parametrize(
    ("specification", "status"),
    [
        ("SPECIFICATION Strong", "holds"),
        ("SPECIFICATION Labelled", "holds"),
        ("SPECIFICATION Assuming", "unchecked"),
        ("INIT Init NEXT Next", "broken"),
    ],
)
def test_a_specification_may_have_fairness_of_its_own(specification, status):
    assert explore(blinking(), f"{specification} PROPERTY Served").statuses == [status]


def test_a_specification_may_not_change_the_algorithm():
    assert problems(blinking(), "SPECIFICATION Narrow") == [("unsupported-feature", "on")]


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        *((name, "ok") for name in ("Both", "Answers", "Flips", "Moves")),
        *((name, "property") for name in ("Rises", "Settles", "Termination")),
        ("Able", "ok"),
        ("Vague", "incomplete"),
    ],
)
def test_a_form_of_property(name, verdict):
    assert explore(blinking(), f"PROPERTY {name}").verdict == verdict


def test_a_fair_process_is_fair_inside_its_procedures():
    algorithm = """--algorithm A {
        procedure Inner() { i:MARK return }
        procedure Outer() { o: call Inner(); r: return }
        fair process (P = 1) { p: call Outer() } }"""
    for mark, verdict in (("", "ok"), ("-", "property")):
        text = module(algorithm.replace("MARK", mark))
        assert explore(text, "PROPERTY Termination").verdict == verdict
