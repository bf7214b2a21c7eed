"""What the statements of an algorithm do, and how many states that makes."""

import pytest

from lipari.core import rules
from lipari.core.nodes import descendants
from tests.engine.notations.pluscal.support import explore, module, problems, read, run

P_SYNTAX = r"""
    --algorithm Both
    variables total = 0; seen \in BOOLEAN,
    define Limit == 2 end define
    macro raise(place, by) begin place := place + by end macro;
    procedure Add(n = 0) variable twice = 2 * n; begin
      Adding: raise(total, twice); return
    end procedure
    process Adder \in 1..2 variable k = 0 begin
      Loop: while k < Limit do
              either k := k + 1 or with j \in {1, 2}; m = j do k := k + m end with end either;
              if k = 1 then skip elsif k = 2 then call Add(self) else when seen; goto Done end if
            end while
    end process
    end algorithm
"""
C_SYNTAX = r"""
    --algorithm Both {
    variables total = 0; seen \in BOOLEAN;
    define { Limit == 2 }
    macro raise(place, by) { place := place + by }
    procedure Add(n = 0) variable twice = 2 * n; { Adding: raise(total, twice); return }
    process (Adder \in 1..2) variable k = 0; {
      Loop: while (k < Limit) {
              either k := k + 1 or with (j \in {1, 2}, m = j) { k := k + m };
              if (k = 1) skip else if (k = 2) call Add(self) else { await seen; goto Done }
            }
    } }
"""


def single(body, variables="x = 0, y = 0", declarations="", after=""):
    return module(f"--algorithm A {{ variables {variables}; {declarations} {{ {body} }} }}", after)


@pytest.mark.parametrize("algorithm", [P_SYNTAX, C_SYNTAX])
def test_both_syntaxes_mean_the_same(algorithm):
    # Each process is at k = 0, k = 1, in `Add`, back, or done; if `seen`, also done with k = 3.
    outcome = explore(module(algorithm))
    assert (outcome.verdict, outcome.distinct_states) == ("ok", 5 * 5 + 6 * 6)


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("a: x := 1; y := x + 1; print <<x, y>>", "<<1, 2>>"),
        ("a: x := 1; b: x := y || y := x; print <<x, y>>", "<<0, 1>>"),
        ("a: if (y = 0) x := 5; print x", "5"),
        ("a: if (TRUE) x := 1; if (x = 1) y := x + 1; if (y = 2) print <<x, y>>", "<<1, 2>>"),
        ("a: with (k = x) { x := 7; y := k }; print <<x, y>>", "<<7, 0>>"),
        ("a: with (h = Head(<<>>)) if (x = 1) y := h; print y", "0"),
        ("a: while (x < 2) x := x + 1; y := x; print y", "2"),
        ("a: either { x := 1; await FALSE } or y := 2; print <<x, y>>", "<<0, 2>>"),
        (r"a: either with (k \in {}) x := k or y := 2; print <<x, y>>", "<<0, 2>>"),
    ],
)
def test_a_statement_sees_the_earlier_ones_of_its_step(body, printed):
    assert run(single(body)).output == [printed]


@pytest.mark.parametrize("table", ["<<0, 0>>", r"[i \in 1..2 |-> 0]"])
@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("f[x] := 5 || x := 2; print <<f, f[1], f[x]>>", "<<<<5, 0>>, 5, 0>>"),
        ("f[x] := 5 || f[1] := 6 || f[2] := @ + 1; print f", "<<6, 1>>"),
        ("f[x + 7] := 5; b: print f", "<<0, 0>>"),
        ("f[1] := <<1, 2>>; b: f[x][1] := 8 || f[1][2] := 9; c: print f", "<<<<8, 9>>, 0>>"),
    ],
)
def test_parts_of_a_function_are_assigned_alike_in_one_location_or_many(table, body, printed):
    assert run(single(f"a: {body}", f"x = 1, f = {table}")).output == [printed]


def test_a_function_with_a_fixed_domain_has_a_location_for_each_argument():
    done = run(single("a: f[2] := 1; b: print f[x]", r"x = 3, f = [i \in 1..2 |-> 0]"))
    assert done.state.items() >= {"f(1)": 0, "f(2)": 1}.items()
    assert (done.message, done.blamed[0]) == ("3 is not in the domain, which is {1, 2}.", "f[x]")


def test_a_definition_reads_the_state_before_the_step_and_is_warned_of():
    body = "a: if (TRUE) x := 1; if (TRUE) y := 2; if (TRUE) print <<x, Old, Same(x)>>"
    text = single(body, declarations="define { Old == x  Same(v) == v }")
    assert run(text).output == ["<<1, 0, 1>>"]
    assert problems(text) == [("stale-read", "Old")]


def test_a_step_is_a_sequence_only_if_its_end_would_be_repeated_often():
    def sequences(body):
        (rule,) = read(single(body)).specification.rules.values()
        return sum(isinstance(part, rules.Sequence) for part in descendants(rule))

    assert sequences("a: x := 1; if (x = 1) y := x; print y") == 0
    assert sequences("a: if (y = 0) x := 1; if (x = 1) y := x") == 1


def test_macros_take_expressions_and_places_and_the_names_of_their_caller():
    macros = "macro set(p, v) { p := v * 2 } macro both(p) { set(p.a, k + 1); y := p.a }"
    text = single("a: with (k = 2) both(x[1]); print <<x, y>>", "x = <<[a |-> 0]>>, y", macros)
    assert run(text).output == ["<<<<[a |-> 6]>>, 6>>"]


def test_an_assertion_fails_even_if_the_step_would_then_block():
    outcome = explore(single("a: skip; b: assert FALSE; await FALSE"))
    assert (outcome.verdict, outcome.values("pc")) == ("assertion", ["a", "b"])


def test_labels_are_added_where_needed_and_nowhere_else():
    body = "x := 1; y := 1; x := 2; while (x < 3) x := x + 1; y := 2; with (k = 1) y := k"
    labels = [state["pc"] for state in run(single(body)).states]
    assert labels == ["Lbl_1", "Lbl_2", "Lbl_3", "Lbl_3", "Lbl_4", "Done"]


def test_an_option_asks_for_the_missing_labels():
    text = single("Lbl_1: x := 1; x := 2")
    assert problems(text) == [("missing-label", "x := 2")]
    states = run(text + "PlusCal options (label)").states
    assert [state["pc"] for state in states] == ["Lbl_1", "Lbl_2", "Done"]


def test_a_frame_keeps_the_values_from_before_the_call():
    procedure = """procedure Down(n) variable half = 0; {
        d: if (n > 0) { call Down(half); u: print <<n, half>> };
        r: return }"""
    done = run(single("a: call Down(2)", declarations=procedure))
    assert done.output == ["<<2, 0>>"]
    frames = [dict(frame["map"]) for frame in done.states[2]["stack"]]
    assert [(each["procedure"], each["pc"], each["n"]) for each in frames] == [
        ("Down", "u", 2),
        ("Down", "Done", "defaultInitValue"),
    ]
    assert (done.end, done.state["n"], done.state["stack"]) == ("halted", "defaultInitValue", [])


def test_a_tail_call_restores_the_callers_locals_but_not_its_parameters():
    procedures = """
        procedure P(p = 0) variable own = 0; { p1: own := 5; p2: call Q(own); return }
        procedure Q(q = 0) { q1: if (q < 6) { call Q(q + 1); return } else return }"""
    done = run(single("a: call P(1); goto c; b: print 0; c: print <<p, own, q>>", "x", procedures))
    assert done.output == ["<<1, 0, 0>>"]
    assert max(len(state["stack"]) for state in done.states) == 1


def test_running_off_a_procedure_is_a_deadlock():
    outcome = explore(single("a: call P()", declarations="procedure P() { p: skip }"))
    assert (outcome.verdict, outcome.values("pc")) == ("deadlock", ["a", "p", "Error"])


def test_processes_have_any_ids_and_their_own_variables():
    algorithm = r"""--algorithm A {
        process (P \in {<<1>>, "two"}) variables v \in {self, 0}, w = <<v>>; { a: skip }
        process (Q = 3) variable v = self; { a: v := v + 1 } }"""
    after = r"""Own == /\ \A p \in ProcSet \ {3} : w[p] = <<v_[p]>> /\ pc[p] \in {"a_", "Done"}
                       /\ v = IF pc[3] = "a" THEN 3 ELSE 4"""
    outcome = explore(module(algorithm, "\n" + " " * 16 + after), "INVARIANT Own")
    assert (outcome.verdict, outcome.distinct_states) == ("ok", 4 * 4 * 2)


@pytest.mark.parametrize(
    ("other", "config", "verdict"),
    [
        ("skip", "", "deadlock"),
        ("skip", "CHECK_DEADLOCK FALSE", "ok"),
        ("while (TRUE) skip", "", "ok"),
    ],
)
def test_a_deadlock_is_a_state_with_no_step_at_all(other, config, verdict):
    algorithm = (
        f"--algorithm A {{ process (P = 1) {{ a: await FALSE }} process (Q = 2) {{ b: {other} }} }}"
    )
    assert explore(module(algorithm), config).verdict == verdict


def test_constraints_bound_the_count_but_not_the_invariants():
    after = "Small == x < 3\nSmaller == x # 3\nSlow == x' <= x + 1"
    text = single("a: while (TRUE) either x := x + 1 or x := x + 9", after=after)
    assert explore(text, "CONSTRAINT Small").distinct_states == 3
    assert explore(text, "CONSTRAINT Small INVARIANT Smaller").verdict == "invariant"
    text = single("a: while (TRUE) either x := (x + 1) % 3 or x := x + 9", after=after)
    assert explore(text, "ACTION_CONSTRAINT Slow").distinct_states == 3


def test_a_label_does_not_hide_a_constant():
    assert run(single("N: print N", after="CONSTANT N"), "CONSTANT N = 4").output == ["4"]


def test_a_model_module_runs_the_algorithm_that_it_extends():
    inner = single("a: x := N", after="CONSTANT N").replace("MODULE M", "MODULE Inner")
    main = "---- MODULE M ----\nEXTENDS Inner\nTwo == 2\nLow == x < 2\n===="
    outcome = explore(main, "CONSTANT N <- Two INVARIANT Low", Inner=inner)
    assert (outcome.verdict, outcome.values("x")) == ("invariant", [0, 2])
