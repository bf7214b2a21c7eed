import re
from itertools import pairwise
from textwrap import dedent

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.advice.advising import advised
from lipari.core.diagnostics import edited
from lipari.core.limits import Limits
from lipari.loading import load
from tests.docs.manual import DOCS, blocks
from tests.engine.advice.support import assert_advice, checked, codes, fixed
from tests.support.models import loader_for, simulate
from tests.support.random_models import QUICK, lively_models

PAGE = DOCS / "advice.md"
BLOCKS = blocks(PAGE)


@pytest.mark.parametrize(
    ("example", "shown"), [*zip(BLOCKS[::2], BLOCKS[1::2], strict=True)], ids=lambda b: b.place
)
def test_an_example_in_the_manual(example, shown):
    reading = checked(example.text)
    (problem,) = reading.diagnostics
    line = reading.sources["main.lip"].position(problem.span.start).line
    assert f"{line}: {problem.message}\n" == shown.text
    above = PAGE.read_text("utf-8").partition(example.text)[0]
    assert re.findall(r"(?m)^### (.+)", above)[-1] == problem.code


def test_the_manual_explains_every_code():
    listed = (DOCS / "language" / "errors.md").read_text("utf-8").partition("## [Advice]")[2]
    headings = re.findall(r"(?m)^### (.+)", PAGE.read_text("utf-8"))
    assert sorted(headings) == sorted(re.findall(r"(?m)^\| `(.+?)`", listed))


def test_our_own_models_get_none():
    models = [
        path
        for folder in ("examples", "module_registry")
        for path in (DOCS.parent / folder).rglob("*.*")
        if path.suffix in (".lip", ".casm", ".asm", ".tla", ".tasm")
    ]
    assert len(models) > 40
    for path in models:
        beside = {each.name: each.read_text("utf-8") for each in path.parent.glob("*.*")}
        assert codes(beside[path.name], path.name, beside) == [], path


def test_a_location_may_get_its_value_in_many_ways():
    text = """
        function given initially 1
        monitored input
        rule Set(place) = place := 1
        rule Pass(place) = Set(place)
        rule Main =
          Pass(passed)
          let held = 1 in
            m := module Inner with entry e do accept e do print held
          other := fetch from "other.lip"
          request m to e into answered
          print [given, input, passed, answered, poked, program(self)]
        """
    assert codes(text, others={"other.lip": "module O with do eval poked in global := 1"}) == []
    assert codes(text, others={"other.lip": "module O with do skip"}) == ["never-written"]


def test_an_entry_may_be_accepted_in_a_rule_that_its_own_module_calls():
    assert_advice("""
        rule Serve = accept get do skip
        rule Work = Serve
        module Served with entry get do Work
        module Idle with entry get do skip
                               ^^^ entry-never-accepted: `Idle`
        """)


def test_a_library_and_a_broken_file_are_left_alone():
    library = "derived spare = unset\nrule Spare = if mode = On then mode := Off"
    assert codes(library) == []
    assert codes('include "lib.lip"\nrule Main = skip', others={"lib.lip": library}) == []
    broken = load("main.lip", loader_for("rule Spare = skip\nrule Main = ("), Limits())
    assert {each.severity for each in advised(broken).diagnostics} == {"error"}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "rule Main = forall item ∈ [1] do print itme + itme",
            ["rule Main = forall item ∈ [1] do print item + item"],
        ),
        (
            "// Top\n\n// Old\nrule Old =\n  if p then\n\n    x := (1)\n  endif\n\n"
            "rule Main = p := 1\n",
            ["// Top\n\nrule Main = p := 1\n"],
        ),
        ("function f initially {\n  1\n}\nrule Main = skip", ["rule Main = skip"]),
        ("function f function g\nrule Main = g := 1", []),
        (
            "rule Main =\n  do one of\n    skip",
            ["rule Main =\n  do one of reset on true\n    skip"],
        ),
        ("rule Main = x := x + 0", ["rule Main = skip"]),
        ("rule Main = iterate x := x", []),
        (
            "enum E = {A, B, C}\nmonitored e : E\nrule Main =\n  case e of\n"
            "    A: halt\n    B: halt",
            [
                "enum E = {A, B, C}\nmonitored e : E\nrule Main =\n  case e of\n"
                "    A: halt\n    C: skip\n    B: halt"
            ],
        ),
    ],
)
def test_a_quick_fix(before, after):
    assert fixed(before) == after


def test_control_states():
    assert_advice("""
        monitored go
        function mode initially Idle
        function phase initially One
        rule Enter(state) = mode := state
        rule Work =
          if phase = One then phase := Two
          if phase = Two then phase := Three
        rule Main =
          case mode of
            Idle: if go then Enter(Busy)
            Busy:
              Work
              mode := if go then Stuck else Idle
              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ dead-end-state: `Stuck`
            Island: mode := Shore
            ^^^^^^ unreachable-state: `Island` or `Shore`: no way
            Shore: mode := Island
        """)


@pytest.mark.parametrize(
    "meant",
    [
        "if m = C then halt",
        "if m = C then skip",
        "if m = C then { m := C, print 1 }",
        "if m ≠ A and m ≠ B then m := A",
        "if m = C then seq\n    m := D\n    m := A",
        "skip\ninvariant m ≠ C or true",
    ],
)
def test_a_last_state_that_is_meant_or_left(meant):
    machine = (
        "function m initially A\nrule Main =\n  if m = A then m := B\n  if m = B then m := C\n"
    )
    assert codes(machine) == ["dead-end-state"]
    assert codes(machine.replace("C", "AllDone")) == []
    assert codes(f"{machine}  {meant}") == []


states = st.sampled_from(["A", "B", "C", "D"])
tests = st.one_of(
    st.builds("m {} {}".format, st.sampled_from("==≠"), states),
    st.builds("m = {} {} m = {}".format, states, st.sampled_from(["or", "or not"]), states),
)
moves = st.one_of(
    st.builds("m := {}".format, states),
    st.builds("Go({})".format, states),
    st.builds("[m := {} if {} then m := {}]".format, states, tests, states),
)


@QUICK
@given(st.lists(st.builds("if {} then {}".format, tests, moves), min_size=2, max_size=5))
def test_what_is_said_of_states_is_true_of_runs(rules):
    members = "".join(f"    {rule}\n" for rule in rules)
    text = "function m initially A\nrule Go(s) = m := s\n"
    text += f"rule Main =\n  do one of reset on true\n{members}"
    visited = [
        state["m"]
        for seed in range(3)
        for state in [*simulate(text, 12, seed=seed).states, {"m": None}]
    ]
    left = {a for a, b in pairwise(visited) if b not in (a, None)}
    for problem in checked(text).diagnostics:
        named = set(re.findall(r"`([A-D])`", problem.message))
        if problem.code == "unreachable-state":
            assert named.isdisjoint(visited)
        if problem.code == "dead-end-state":
            assert named.isdisjoint(left)


@QUICK
@given(lively_models())
def test_a_model_still_loads_after_any_quick_fix(text):
    for problem in checked(text).diagnostics:
        for fix in problem.fixes:
            assert edited(text, fix.edits) != text
            checked(edited(text, fix.edits))


def test_arms_that_are_enough():
    assert not codes("""
        enum E = {A, B, C}
        data D is P | Q of NUMBER | R
        monitored e : E
        monitored f : E
        function d initially [P]
        rule Main =
          case e of
            A: skip
            B: skip
          if e = C then skip
          case f of
            A: skip
            B: skip
            otherwise skip
          match d with
            | [Q, n] → skip
          match d with
            | [P] → skip
            | [R] → skip
            | other → skip
        """)


def test_silencing():
    assert_advice("""
        rule Main =
          // lipari: allow never-written, clashing-updates (for a demonstration)
          // More words.
          x := [a]
          y := 1  // lipari: allow clashing-updates
          y := 2
          print b  // lipari: allow unused-rule
                ^ never-written
        // lipari: allow-file unused-function
        function spare
        """)
    broken = load("main.lip", loader_for("rule Main = Go // lipari: allow unknown-rule"), Limits())
    assert advised(broken).has_errors


def test_coreasm():
    assert_advice(
        """
        CoreASM Sample use Standard init Main
        enum Mode = {Low, Middle, High}
        function mode : -> Mode initially Low
        function spare : -> NUMBER
                 ^^^^^ unused-function
        rule Main = par
          count := cuont + 1
                   ^^^^^ never-written: `count`
          case mode of
          ^^^^^^^^^ incomplete-case: `High`
            Low: count := 0
                 ^^^^^^^^^^ possible-clash
            Middle: skip
          endcase
        endpar
        """,
        "main.casm",
    )


def test_asmetal():
    assert_advice(
        """
        asm main
        import StandardLibrary
        signature:
          enum domain Mode = {LOW | MIDDLE | HIGH}
          enum domain Phase = {FIRST | SECOND | THIRD | FOURTH}
          domain Small subsetof Integer
          monitored mode: Mode
          controlled phase: Phase
          controlled n: Integer
          controlled unset: Integer
        definitions:
          domain Small = {1 : 3}
          rule r_spare = n := n
               ^^^^^^^ unused-rule
                         ^^^^^^ update-changes-nothing
          main rule r_Main = par
            switch mode
            ^^^^^^^^^^^ incomplete-case: `HIGH`
              case LOW: n := n + 1
              case MIDDLE: n := unset
                                ^^^^^ never-written
            endswitch
            if mode = LOW and phase = FIRST then n := n - 1 endif
                                                 ^^^^^^^^^^ clashing-updates
            if phase = FIRST then phase := SECOND endif
            if phase = SECOND then phase := THIRD endif
                                   ^^^^^^^^^^^^^^ dead-end-state
            if phase = FOURTH then phase := FIRST endif
                       ^^^^^^ unreachable-state
          endpar
        default init s0:
          function phase = FIRST
        """,
        "main.asm",
    )


def test_a_truth_value_with_a_capital():
    assert fixed("rule Main = print FALSE") == ["rule Main = print false"]
    assert codes("enum Vote = {True, Unknown}\nrule Main = print True") == []
    assert codes("data Formula is True | Not of Formula\nrule Main = print [True]") == []


def test_names_from_other_languages():
    assert fixed("rule Main = print null") == ["rule Main = print undef"]
    assert fixed("rule Main = print len([1])") == ["rule Main = print size([1])"]


def test_pluscal():
    assert_advice(
        """
        ---- MODULE main ----
        (* --algorithm A
        variables x = 0, spare = 0;
                         ^^^^^ unused-function
        define Named == x < 5 end define;
        begin
          a: x := 1; goto c;
          b: x := 2;
          ^ unreachable-state: "b"
          c: while TRUE do x := 1 - x; end while;
        end algorithm *)
        ====
        """,
        "main.tla",
    )


def test_timed_asm():
    assert_advice(
        """
        ENVIRONMENT:
          USER-DEFINED TYPES: Phase := {idle, busy, stuck, lost};
          VARIABLES:
            Phase phase := idle;
            Integer level := 0;
            Integer spare := 0;
                    ^^^^^ unused-function
        MAIN MACHINE: Pump
          RULES:
            R1: Start { t := 1; if phase = idle then phase := busy; level := 1; }
            R2: Jam { t := 1; if phase = busy then phase := stuck;
                                                   ^^^^^^^^^^^^^^ dead-end-state
              level := level; }
              ^^^^^^^^^^^^^^ update-changes-nothing
            R3: Find { t := 1; if phase = lost then phase := idle; }
                                          ^^^^ unreachable-state
        MAIN MACHINE: Drain
          RULES:
            R1: Empty { t := 2; if True then level := 0; }
        SUB MACHINE: SPARE
                     ^^^^^ unused-rule
          RULES:
            R1: Twice { if True then level := 1; level := 2; }
                                                 ^^^^^^^^^^ clashing-updates
        """,
        "main.tasm",
    )


def test_the_work_is_bounded_however_calls_branch_and_chains_grow():
    doubling = "".join(f"rule R{n} =\n  R{n + 1}\n  R{n + 1}\n" for n in range(60))
    assert codes(f"rule Main = R0\n{doubling}rule R60 = x := 1") == []
    chain = "".join(f"  else if m = S{n} then m := S{(n + 1) % 2000}\n" for n in range(1, 2000))
    assert (
        codes(dedent("function m initially S0\nrule Main =\n  if m = S0 then m := S1\n") + chain)
        == []
    )
    assert len(codes("rule Main =\n" + "".join(f"  x := {n}\n" for n in range(500)))) == 100


def test_pluscal_gets_advice_in_its_own_words():
    text = """\
---- MODULE m ----
(* --algorithm m
variables x = 0, never;
macro set(a, b) begin a := b end macro;
macro spare() begin skip end macro;
procedure Idle(k) begin I: print k; return end procedure;
process P \\in 1..2 variable mine; begin
  A: x := x;
  B: set(x, x);
  C: print <<never, mine>>;
end process;
end algorithm *)
====
"""
    found = advised(load("m.tla", loader_for(text, "m.tla"), Limits())).diagnostics
    assert [each.message for each in found] == [
        "Nothing calls the macro `spare`.",
        "Nothing calls the procedure `Idle`.",
        "This changes nothing: `x` has that value already.",
        "`never` is read, but never gets a value, so it is always `defaultInitValue`.",
        "`mine` is read, but never gets a value, so it is always `defaultInitValue`.",
    ]
