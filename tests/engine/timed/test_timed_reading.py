"""What a `.tasm` file may not say, and where it is told so."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.core.limits import Limits
from lipari.loading import load
from lipari_backend.projects.gallery import examples
from tests.support.models import loader_for
from tests.support.timed import model

FUNCTION = "FUNCTION MACHINE: f INPUT VARIABLES: Integer i; OUTPUT VARIABLE: Integer o; RULES: "
TYPES = "USER-DEFINED TYPES: Switch := {on, off}; Mode := {on, idle};"


def problems(text):
    reading = load("main.tasm", loader_for(text, "main.tasm"), Limits())
    whole = reading.sources["main.tasm"].text
    return [(each.code, whole[each.span.start : each.span.end]) for each in reading.diagnostics]


@pytest.mark.parametrize(
    ("rule", "code", "place"),
    [
        ("t := -1; if True then skip;", "bad-quantity", "-1"),
        ("t := [3, 2]; if True then skip;", "bad-quantity", "t := [3, 2]"),
        ("t := [1, next]; if True then skip;", "bad-quantity", "next"),
        ("t := n; if True then skip;", "bad-quantity", "n"),
        ("t := 1 / 0; if True then skip;", "bad-quantity", "1 / 0"),
        ("t := True; if True then skip;", "wrong-type", "True"),
        ("t := 1; t := 2; if True then skip;", "repeated-clause", "t := 2"),
        ("power := [-2, 1]; if True then skip;", "bad-quantity", "-2"),
        ("powr := 1; if True then skip;", "unknown-resource", "powr"),
        ("if n then skip;", "wrong-type", "n"),
        ("if n = True then skip;", "wrong-type", "n = True"),
        ("if idle = off then skip;", "wrong-type", "idle = off"),
        ("if on < off or True then skip;", "wrong-type", "on"),
        ("if True then n := 1.5;", "wrong-type", "1.5"),
        ("if True then n := now;", "wrong-type", "now"),
        ("if True then m := 1;", "unknown-name", "m"),
        ("if True then power := 1;", "unknown-name", "power"),
        ("if True then on := off;", "not-assignable", "on"),
        ("if True then B();", "unknown-rule", "B"),
        ("if True then f(1);", "wrong-machine", "f(1)"),
        ("if True then n := f();", "wrong-arity", "f()"),
        ("if True then n := f(on);", "wrong-type", "on"),
        ("n := 1;", "syntax", "}"),
    ],
)
def test_a_wrong_rule_is_refused_at_its_place(rule, code, place):
    more = f"{TYPES} {FUNCTION} R1: {{ if True then o := i; }}"
    assert problems(model(f"R1: Its title {{ {rule} }}", more=more))[0] == (code, place)


@pytest.mark.parametrize(
    ("more", "code", "place"),
    [
        (FUNCTION + "R1: { if True then o := 1; n := 2; }", "writes-environment", "n"),
        (FUNCTION + "R1: { if True then o := n; }", "reads-environment", "n"),
        (FUNCTION + "R1: { if True then skip; }", "missing-output", "R1"),
        (FUNCTION + "R1: { if True then o := f(i); }", "recursive-machine", "f"),
        (
            "SUB MACHINE: S RULES: R1: { if True then T(); }"
            "SUB MACHINE: T RULES: R1: { if True then S(); }",
            "recursive-machine",
            "S",
        ),
        ("R2: { else then skip; } R3: { else then skip; }", "repeated-clause", "R3"),
        ("R1: { else then skip; }", "duplicate-declaration", "R1"),
        ("MONITORED VARIABLES: ; CONTROLLED VARIABLES: ;", "unlisted-variable", "n"),
        ("VARIABLES: Integer a := b; Integer b := 1;", "not-a-value", "b"),
        ("VARIABLES: Integr a := 1;", "unknown-type", "Integr"),
        ("RESOURCES: t := [0, 1];", "duplicate-declaration", "t"),
        ("SUB MACHINE: S", "syntax", "S"),
    ],
)
def test_a_wrong_declaration_is_refused_at_its_place(more, code, place):
    assert problems(model("R1: { if n = 0 then skip; }", more=more)) == [(code, place)]


def test_reading_goes_on_after_an_error():
    text = model("R1: { if then skip; } R2: { if True then skip; R3: { if True skip; }")
    assert problems(text) == [("syntax", "then"), ("unclosed-block", "R3"), ("syntax", "skip")]


def test_a_title_is_free_text_and_a_member_may_have_two_types():
    rule = "R1: Don't wait: 30° (if you can) // or so\n { if s = on then m := on; }"
    assert problems(model(rule, variables="Switch s := on; Mode m := idle;", more=TYPES)) == []


CROSSING = examples()["level-crossing"].texts["crossing.tasm"].split("\n\n", 1)[1]
WORDS = CROSSING.replace(";", " ;").split(" ")
PLACES = st.integers(0, len(WORDS) - 1)


@settings(max_examples=150)
@given(st.lists(st.tuples(PLACES, PLACES), min_size=1, max_size=4), PLACES)
def test_a_garbled_file_is_read_without_a_traceback(swaps, end):
    words = list(WORDS)
    for target, source in swaps:
        words[target] = WORDS[source]
    for text in (" ".join(words), " ".join(words[:end]) + "x"):
        reading = load("main.tasm", loader_for(text, "main.tasm"), Limits())
        assert reading.has_errors or reading.specification.agents
