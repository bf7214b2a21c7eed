"""The expressions of TLA+ and its standard modules."""

import pytest

from lipari.library.tla import all_functions_from
from lipari.notations.pluscal.lowering import standard
from lipari.values.maps import make_map
from lipari.values.order import in_order, members
from lipari.values.sets import make_set
from tests.engine.notations.pluscal.support import evaluated, module, problems, run

SET = make_set([10, 9, "a", (1,), ()])
DEFINITIONS = r"""
    RECURSIVE Even(_), Odd(_), Fold(_, _, _)
    Even(n) == n = 0 \/ Odd(n - 1)
    Odd(n) == n # 0 /\ Even(n - 1)
    Fold(F(_, _), first, s) == IF s = <<>> THEN first ELSE Fold(F, F(first, Head(s)), Tail(s))
    Twice(F(_), x) == F(F(x))
    a \prec b == a[1] < b[1]
    s^+ == s \o s
    fact[n \in Nat] == IF n = 0 THEN 1 ELSE n * fact[n - 1]
    sum[x \in 1..2, <<y, z>> \in {<<3, 4>>}] == x + y + z
    Squares == [n \in Nat |-> n * n]
    Maybe(S) == S \cup {"none"}
    Message == [kind : {"a"}, body : Seq(Nat)] \cup [kind : {"b"}]
    Unless(test, value) == IF test THEN 0 ELSE value
    None == CHOOSE x : x \notin Nat
"""


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (
            r"<<1 + 2 * 3, 7 - 2 - 1, -2 ^ 2, (-7) \div 2, -7 % 3, 2 ^ 40>>",
            "<<7, 4, -4, -4, 2, 1099511627776>>",
        ),
        (r"<<\b101, \o17, \hFF>>", "<<5, 15, 255>>"),
        (
            r"<<~1 = 2, FALSE => 1 \div 0 = 0, TRUE <=> FALSE, 1 =< 1, 1 /= 1>>",
            "<<TRUE, TRUE, FALSE, TRUE, FALSE>>",
        ),
        (r"<<(TRUE \/ FALSE) => FALSE, TRUE \/ (FALSE => FALSE)>>", "<<FALSE, TRUE>>"),
        (r"∀ x ∈ 1‥3 : ∃ y ∈ {3} ∪ {} : x ≤ y ∧ ¬(⟨x⟩ = ⟨⟩)", "TRUE"),
        (r"{x + y : x, y \in 1..2}", "{2, 3, 4}"),
        (r"{<<x, y>> \in (1..2) \X (1..2) : x < y}", "{<<1, 2>>}"),
        (r"{(x \in {1}) : x \in 1..2}", "{FALSE, TRUE}"),
        (r"{1} \X {2} \X {3} \cup ({1} \X {2}) \X {3}", "{<<1, 2, 3>>, <<<<1, 2>>, 3>>}"),
        (r"UNION SUBSET {1, 2} \ {1}", "{2}"),
        (r"<<{-1, 1} \ Nat, Nat \cap {-1, 1}>>", "<<{-1}, {1}>>"),
        (r"[x \in {2, 1} |-> x * 2] = <<2, 4>> /\ [x \in {} |-> 1] = <<>>", "TRUE"),
        (r'[k \in {"a"} |-> 1] = [a |-> 1]', "TRUE"),
        (r"(1 :> 5) @@ (2 :> 6) @@ (1 :> 0)", "<<5, 6>>"),
        (r"[x, y \in 0..1 |-> x - y][0, 1]", "-1"),
        (r"[<<[a |-> 1]>> EXCEPT ![1].a = @ + 1, ![1].a = @ * 5, ![9].a = 0]", "<<[a |-> 10]>>"),
        (r"[{0} -> BOOLEAN]", "{(0 :> FALSE), (0 :> TRUE)}"),
        (r"[a : {1, 2}, b : {3}]", "{[a |-> 1, b |-> 3], [a |-> 2, b |-> 3]}"),
        (r"CASE 1 > 2 -> 1 [] 2 > 1 -> 2 [] OTHER -> 3", "2"),
        (r"CHOOSE x \in 1..9 : x * x > 20", "5"),
        (
            r'<<Len("ab" \o "c"), SubSeq(<<1, 2, 3>>, 2, 3), SubSeq(<<>>, 1, 0)>>',
            "<<3, <<2, 3>>, <<>>>>",
        ),
        (r"SelectSeq(<<1, 2, 3, 4>>, Even)", "<<2, 4>>"),
        (r"SortSeq(<<3, 1, 2, 1>>, <)", "<<1, 1, 2, 3>>"),
        (r"SortSeq(<<<<2>>, <<1>>>>, \prec)", "<<<<1>>, <<2>>>>"),
        (
            r"<<Cardinality(Permutations(1..4)), IsFiniteSet(Nat), IsFiniteSet({})>>",
            "<<24, FALSE, TRUE>>",
        ),
        (r'SetToBag({"a"}) (+) SetToBag({"a", "b"}) (-) SetToBag({"b"})', "[a |-> 2]"),
        (
            r"<<BagCardinality(<<2, 3>>), Cardinality(SubBag(<<2, 1>>)), "
            r"BagUnion({<<1>>, <<2>>})>>",
            "<<5, 6, <<3>>>>",
        ),
        (
            r"<<BagAdd(<<1>>, 1), BagRemove(<<1, 1>>, 2), Restrict(<<7, 8>>, {1})>>",
            "<<<<2>>, <<1>>, <<7>>>>",
        ),
        (r"<<Max({1, 3}), Min({1, 3}), SumSet(1..4), Quantify(1..5, Even)>>", "<<3, 1, 10, 2>>"),
        (
            r"<<FoldLeft(-, 0, <<1, 2>>), FoldRight(-, <<1, 2>>, 0), FoldSeq(+, 0, <<2, 2>>)>>",
            "<<-3, -1, 4>>",
        ),
        (r"Cons(0, Reverse(Front(SetToSeq(ToSet(<<3, 1, 2>>)))))", "<<0, 2, 1>>"),
        (r"<<Remove(<<1, 2, 1>>, 1), RemoveAt(<<4, 5>>, 1), Last(<<6>>)>>", "<<<<2>>, <<5>>, 6>>"),
        (
            r"<<IsInjective(<<1, 1>>), Contains(<<1>>, 1), IsPrefix(<<1>>, <<>>)>>",
            "<<FALSE, TRUE, FALSE>>",
        ),
        (r"BoundedSeq({0}, 2)", "{<<>>, <<0>>, <<0, 0>>}"),
        (r"CHOOSE n \in {3, 2, 1} : <<7, 8>>[n] = 8", "2"),
        (r"BagOfAll(LAMBDA x : 1, <<2, 3>>)", "<<5>>"),
        (
            r"<<Twice(Tail, <<1, 2, 3>>), Twice(LAMBDA x : x^+, <<0>>)>>",
            "<<<<3>>, <<0, 0, 0, 0>>>>",
        ),
        (
            r"{Fold(LAMBDA a, b : a + b * k, 0, <<1, 2>>) : k \in 1..2} "
            r"\cup {Fold(+, 11, <<4, 5>>)}",
            "{3, 6, 20}",
        ),
        (r"<<fact[5], sum[1, <<3, 4>>], Squares[12]>>", "<<120, 8, 144>>"),
        (
            r"{LET k == j * 2 "
            r"f[n \in 0..3] == IF n = 0 THEN j ELSE k + f[n - 1] IN f[3] : j \in {1}}",
            "{7}",
        ),
        (
            r"LET RECURSIVE Up(_) "
            r"Up(n) == LET r == Up(n - 1) IN IF n = 0 THEN 0 ELSE r + r + 1 IN Up(40)",
            "1099511627775",
        ),
        (r"<<LET h == Head(<<>>) IN IF TRUE THEN 1 ELSE h, Unless(TRUE, Head(<<>>))>>", "<<1, 0>>"),
        (r"<<None = None, None = 0, None \in Nat>>", "<<TRUE, FALSE, FALSE>>"),
        (r'"say \"hi\"\\"', r'"say \"hi\"\\"'),
    ],
)
def test_a_value(expression, value):
    assert evaluated(expression, DEFINITIONS).output == [value]


@pytest.mark.parametrize(
    ("collection", "member", "other"),
    [
        ("Nat", "0", "-1"),
        (r"Int \ {0}", "-1", "0"),
        ("STRING", '"a"', "1"),
        ("0 .. 2 ^ 60", "2 ^ 59", "-1"),
        ("Seq(Seq(Nat))", "<<<<>>, <<1>>>>", "<<1>>"),
        ("SUBSET (1..99)", "{99}", "{100}"),
        ("[1..40 -> 1..40]", r"[n \in 1..40 |-> n]", "<<1>>"),
        ("[{0} -> Maybe(Nat)]", '0 :> "none"', '0 :> "some"'),
        (r"Nat \X BOOLEAN", "<<1, TRUE>>", "<<1, 1>>"),
        ("Message", '[kind |-> "a", body |-> <<1>>]', '[kind |-> "a"]'),
        (r"{n \in Nat : Even(n)}", "4", "3"),
        (r"UNION {[1..n -> Nat] : n \in 1..2}", "<<5, 6>>", "<<>>"),
        (r"IF TRUE THEN Nat ELSE Int", "1", "-1"),
    ],
)
def test_membership_is_decided_without_listing(collection, member, other):
    tests = (
        rf"LET S == {collection} IN <<({member}) \in S, ({other}) \in S, {{{other}}} \subseteq S>>"
    )
    assert evaluated(tests, DEFINITIONS).output == ["<<TRUE, FALSE, FALSE>>"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("/\\ FALSE\n/\\ TRUE \\/ TRUE", "FALSE"),
        ("\\/ /\\ FALSE\n   /\\ TRUE\n\\/ TRUE", "TRUE"),
        ("/\\ \\E x \\in {} : TRUE\n/\\ TRUE\n=> FALSE", "TRUE"),
        ("/\\ IF TRUE THEN TRUE ELSE TRUE\n/\\ FALSE", "FALSE"),
        ("(\n\t\\/ \\E x \\in {} : TRUE\n        \\/ TRUE)", "TRUE"),
    ],
)
def test_bulleted_lists_go_by_columns(expression, value):
    text = f"---- MODULE M ----\nIt ==\n{expression}\n(* --algorithm A {{ {{ print It }} }} *)"
    assert run(text).output == [value]


@pytest.mark.parametrize(
    ("expression", "message", "blamed"),
    [
        ("1 + <<7>>[2]", "2 is not in the domain of <<7>>.", "<<7>>[2]"),
        ("[a |-> 1].b", '"b" is not in the domain of [a |-> 1].', "[a |-> 1].b"),
        ("Head(<<>>)", "Head needs a sequence that is not empty", "Head(<<>>)"),
        (r"1 \div 0", "the second not 0", r"1 \div 0"),
        (r"CHOOSE x \in {1} : x > 1", "`CHOOSE` finds no value", r"CHOOSE x \in {1} : x > 1"),
        ("CASE FALSE -> 1", "No case of `CASE` holds.", "CASE FALSE -> 1"),
        (r"\A n \in Nat : TRUE", "`Nat` has no end", "Nat"),
        ("[1..9 -> 1..9]", "too many to list", "[1..9 -> 1..9]"),
        ('Assert(FALSE, "no")', "An assertion has failed: no", 'Assert(FALSE, "no")'),
    ],
)
def test_an_error_points_at_the_users_text(expression, message, blamed):
    failed = evaluated(expression)
    assert (failed.end, failed.blamed[0]) == ("error", blamed)
    assert message in failed.message


@pytest.mark.parametrize("ranges", [(SET, SET), make_map([("b", SET), (2, SET), ("a", SET)])])
def test_a_product_is_made_in_the_canonical_order(ranges):
    made = all_functions_from(ranges)
    assert members(made) == in_order(made)


def test_what_nothing_uses_may_be_anything():
    after = r"""
        Fair == Spec /\ \A p \in {1} : WF_vars(Next) /\ SF_<<x>>(ENABLED x' = TLCGet(1))
        Lively == [][x' > x]_x /\ <><<UNCHANGED x>>_vars /\ \EE y : x ~> y
        THEOREM Safe == ASSUME NEW n \in Nat,
                               CONSTANT k
                        PROVE  LET a == 1
                                   b == 2 IN a < b
        <1> DEFINE c == 3
                   Last == 0
        <1>1. c > 0 BY DEF c
        <1> QED
          <2>1. CASE TRUE OBVIOUS
          <2> QED BY <1>1,
                     <2>1
        Last == 42
    """
    text = 'Prose, with a lone " and (*.\n' + module(
        "--algorithm A { variable x; { print Last } }", after
    )
    assert problems(text + "More ? prose") == []
    assert run(text).output == ["42"]


def test_a_stale_translation_is_skipped():
    after = "\\* BEGIN TRANSLATION\nIt == 1 ? (\n\\* END TRANSLATION\nIt == 2"
    assert run(module("--algorithm A { { print It } }", after)).output == ["2"]


def test_modules_are_extended_and_instantiated():
    scale = "---- MODULE Scale ----\nCONSTANT k\nLOCAL Own == k\nTimes(n) == Own * n\n===="
    before = "EXTENDS Scale\nOwn == 0\nTen == INSTANCE Scale WITH k <- 5 + 5"
    found = evaluated("<<Times(2), Ten!Times(2), Own>>", before, "CONSTANT k = 3", Scale=scale)
    assert found.output == ["<<6, 20, 0>>"]


def test_the_configuration_gives_and_replaces_values():
    before = "CONSTANTS S, n, F(_)\nGone == 1 \\div 0\nSmall == 0..2\nDouble(x) == 2 * x"
    config = """CONSTANTS S = {a, "b", {TRUE}} n = -1 (* why *) F <- Double
        CONSTANT Gone = Gone Nat <- Small"""
    found = evaluated(r"<<S, F(n), Gone, {x \in Nat : TRUE}>>", before, config)
    assert found.output == ['<<{"b", a, {TRUE}}, -2, Gone, {0, 1, 2}>>']


def test_a_false_assumption_stops_the_run_at_its_start():
    failed = evaluated("1", "CONSTANT N\nASSUME Positive == N > 0", "CONSTANT N = 0")
    assert (failed.end, failed.output, failed.blamed[0]) == ("error", [], "N > 0")


def test_long_chains_are_no_nesting():
    chain = " + ".join(["1"] * 300)
    cases = " ".join(f"IF n = {k} THEN {k} ELSE" for k in range(210))
    text = module(f"--algorithm A {{ variable n = 209; {{ print <<{chain}, {cases} 0>> }} }}")
    assert run(text).output == ["<<300, 209>>"]


def test_each_standard_definition_is_found_without_parsing_the_others():
    assert [standard.definition_of(name).name for name in standard.defined()] == [
        *standard.defined()
    ]
