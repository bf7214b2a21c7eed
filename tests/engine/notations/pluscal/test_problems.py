"""Faults of a model are reported at the user's text, and terms can be typed about it."""

import random

import pytest

from lipari.notations.reader import read_term
from tests.engine.notations.pluscal.support import module, problems, read
from tests.engine.notations.pluscal.test_algorithms import C_SYNTAX, P_SYNTAX, single
from tests.support.explorations import explored


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        (single("a: x := 1 y := 2"), "syntax", "y"),
        (single("a: x = 1"), "syntax", "="),
        (single("a: x := (1 + 2"), "unclosed-block", "}"),
        (single('a: x := "open'), "unclosed-string", '"'),
        (single("a: x := 1 ? 2"), "unexpected-character", "?"),
        (single("a: x := " + "(" * 300 + "1"), "nested-too-deeply", "("),
        (
            module("--algorithm A begin a: if TRUE then skip end while end algorithm"),
            "unclosed-block",
            "while",
        ),
        (single("a: x := yy"), "unknown-name", "yy"),
        (single("a: z := 1"), "unknown-name", "z"),
        (single("a: x := self"), "unknown-name", "self"),
        (single("a: goto b"), "unknown-name", "goto b"),
        (single("a: call P()"), "unknown-rule", "call P()"),
        (single("a: m()"), "unknown-rule", "m()"),
        (single("a: return"), "syntax", "return"),
        (single("a: x := Len(x, y)"), "wrong-arity", "Len(x, y)"),
        (single("a: x := D", after="D(n) == n"), "wrong-arity", "D"),
        (single("a: D := 1", after="D == 1"), "not-assignable", "D"),
        (single('a: pc := "a"'), "not-assignable", "pc"),
        (single("a: m(1 + 1)", declarations="macro m(p) { p := 1 }"), "not-assignable", "1 + 1"),
        (single("a: skip; a: skip"), "duplicate-declaration", "a"),
        (single("a: skip", "x, x = 1"), "duplicate-declaration", "x = 1"),
        (single("a: goto a; skip"), "missing-label", "skip"),
        (single("a: if (x = 0) { b: skip }; print x"), "missing-label", "print x"),
        (single("a: with (k = 1) { x := 1; x := 2 }"), "misplaced-label", "x := 2"),
        (single("Done: skip"), "misplaced-label", "Done"),
        (single("a: await x' = 1"), "unsupported-feature", "x'"),
        (single(r"a: await \E k : k = 1"), "unsupported-feature", "k"),
        (single("a: print N", after="CONSTANT N"), "missing-constant", "N"),
        (single("a: skip", after="EXTENDS M"), "syntax", "M"),
        (single("a: skip", after="EXTENDS Elsewhere"), "module-unavailable", "Elsewhere"),
        (single("a: skip", after="Unused == xx"), "unknown-name", "xx"),
        ("---- MODULE M ----\nVARIABLE x\n====", "no-algorithm", "M"),
    ],
)
def test_a_fault_is_reported_once_at_its_place(text, code, marked):
    assert problems(text) == [(code, marked)]


@pytest.mark.parametrize(
    ("config", "code", "marked"),
    [
        ("INVARIANT Missing", "unknown-name", "Missing"),
        ("SPECIFICATION Missing", "unknown-name", "Missing"),
        ("CONSTANT K = 1", "unknown-name", "K"),
        ("CONSTANT K 1", "syntax", "1"),
        ("INVARIENT x", "syntax", "INVARIENT"),
        ("ALIAS x", "unsupported-feature", "x"),
    ],
)
def test_a_fault_of_the_configuration(config, code, marked):
    assert problems(single("a: skip"), config) == [(code, marked)]


def test_a_comparison_with_two_signs_says_what_to_write():
    (problem,) = read(single("a: await x == 1")).diagnostics
    assert problem.message.endswith("To compare, write `=`.")


def test_one_broken_definition_does_not_hide_the_next():
    found = problems(single("a: skip", after="A == 1 +\nB == {1, 2\nC == 3"))
    assert found == [("syntax", "B"), ("unclosed-block", "C")]


def test_macros_that_double_and_double_are_refused():
    macros = "".join(f"macro m{n + 1}() {{ m{n}(); m{n}() }}" for n in range(40))
    text = single("a: m40()", declarations="macro m0() { skip }" + macros)
    assert [code for code, _ in problems(text)] == ["nested-too-deeply"]


@pytest.mark.parametrize("algorithm", [P_SYNTAX, C_SYNTAX])
def test_a_mangled_algorithm_never_raises(algorithm):
    chance, words = random.Random(1), module(algorithm).split(" ")
    refused = 0
    for _ in range(60):
        mangled = [word for word in words if word]
        mangled[chance.randrange(len(mangled))] = chance.choice(words)
        refused += read(" ".join(mangled)).has_errors
    assert refused > 30


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [
        (r'\E p \in ProcSet : pc[p] = "Adding" /\ k[p] = Limit', "reachable"),
        ("k = <<3, 3>> /\\ Len(stack[1]) = 0", "reachable"),
        ("k[1] > Limit + 1", "unreachable"),
        ('pc(1) = "Done" and seen = true', "reachable"),
    ],
)
def test_a_typed_term_is_in_either_syntax(condition, verdict):
    assert explored(module(C_SYNTAX), file="M.tla", reach=condition).verdict == verdict


@pytest.mark.parametrize("typed", ["totl = 1", "total = Limt"])
def test_a_misspelt_name_in_a_typed_term_is_an_error(typed):
    term, (problem,) = read_term(typed, read(module(C_SYNTAX)).specification)
    assert term is None
    assert "Did you mean" in problem.message
