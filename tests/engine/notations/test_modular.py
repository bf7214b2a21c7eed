import pytest

from lipari.core.nodes import descendants
from tests.engine.notations.support import casm, lip, loaded, shape

A, B = "Assign(a 1)", "Assign(b 1)"
EXTENSIONS = "use DoBlock use Modules use Ambient use ADT use Await use UniversalControl"


@pytest.mark.parametrize(
    ("heading", "clauses"),
    [
        ("do", "place"),
        ("do always in parallel all of", "place"),
        ("do if p stepwise", "place stepwise p"),
        ("do in sequence while p", "place sequence while p"),
        ("do until fixpoint", "place until LastIteration(fixpoint)"),
        ("do until no updates any of", "place any until LastIteration(no updates)"),
        ("do |s| + 1 times", "place times (+ (cardinality s) 1)"),
        ("do once", "place at most 1"),
        ("do forever one of", "place one True forever"),
        ("do any of reset on p", "place any True p"),
        ("perform", "call"),
        ("perform rulebyrule any nonempty fixed selection", "call rulebyrule nonempty True"),
        ("perform at most 2 times resetting on p in sequence", "call sequence at most 2 p"),
        ("perform until no change single variable selection if p", "call one p no change"),
        ("perform until noupdates iterate", "call iterate no updates"),
    ],
)
def test_headings_in_both_notations(heading, clauses):
    tree = f"Control([{A} {B}] {clauses})"
    closer = "doend" if heading.startswith("do") else "end"
    assert lip(f"{heading}\n  a := 1\n  b := 1") == tree
    assert lip(f"{heading}\n  a := 1\n  b := 1\n{closer}") == tree
    assert lip(f"{heading} a := 1, b := 1") == tree
    assert casm(f"{heading} a := 1 b := 1 {closer}", EXTENSIONS) == tree.replace("+", "double+")


def test_an_if_with_then_is_a_member_and_no_condition():
    assert lip("do if p then a := 1") == f"Control([If(p {A})] place)"


def test_reset_and_closing_word_go_to_the_block_in_their_column():
    tree = lip("do any of\n  do once\n    a := 1\nreset on p\ndoend\nb := 1")
    assert tree == f"Parallel([Control([Control([{A}] place at most 1)] place any True p) {B}])"


def test_one_do_serves_a_loop_and_its_block():
    assert lip("forall x in s do in sequence\n  a := 1\n  b := 1") == (
        f"Forall([Range(x s)] Control([{A} {B}] place sequence))"
    )


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("await p", "Await(p)"),
        ("await p do a := 1", f"Await(p {A})"),
        ("wait r", "Await(Completed(r))"),
        ("request m to match(1)into answer, b", "Request(Send(m match [1]) [answer b])"),
        ("asynch request m to init in r", "Assign(r Send(m init []))"),
        ("r := asynch request m to e(1)", "Assign(r Send(m e [1]))"),
        ("asynch request m to e into x when done a := 1", f"WhenDone(Send(m e []) [x] {A})"),
        ("answer r into data", "Answer(r [data])"),
        ("accept e(x) with x > 0 do a := x", "Accept(e [x] (> $x 0) Assign(a $x))"),
        ("amb p in a := 1", f"Ambient(set p {A})"),
        ("ambient push p for a, b in a := 1", f"Ambient(push p [a b] {A})"),
        ("eval a in global := 1", "Assign(Eval(global a) 1)"),
        (
            "match v with { | 1 : a := 1 | _ -> b := 1 }",
            f"Match(v [MatchArm(Equals(1) {A}) MatchArm(Wildcard {B})])",
        ),
    ],
)
def test_services_in_both_notations(text, tree):
    assert lip(text) == casm(text, EXTENSIONS) == tree


def test_a_general_closing_word_goes_to_an_open_block_first():
    match = f"Match(v [MatchArm(Wildcard {A})])"
    assert casm("match v with | _ : a := 1 end", EXTENSIONS) == match
    assert casm("{ perform match v with | _ : a := 1 end b := 1 }", EXTENSIONS) == (
        f"Parallel([Control([{match}] call) {B}])"
    )


def test_a_block_after_an_await_is_beside_it():
    tree = f"Parallel([Await(p) Control([{A}] place)])"
    assert lip("await p\ndo\n  a := 1") == casm("{ await p\ndo a := 1 doend }", EXTENSIONS) == tree


@pytest.mark.parametrize(
    ("pattern", "tree"),
    [
        ("x", "Capture(x)"),
        ("red", "Equals(red)"),
        ("(x)", "Equals(x)"),
        ("-1", "Equals(-1)"),
        ("[Top, _]", "ListPattern([Equals(Top) Wildcard])"),
        ("1 : [x] : t", "ListPattern([Equals(1) ListPattern([Capture(x)])] Capture(t))"),
        ("h : t when h", "ListPattern([Capture(h)] Capture(t)) $h"),
        ("{}", "Equals(Collection(set []))"),
        ("{[x, 1]}", "Singleton(ListPattern([Capture(x) Equals(1)]))"),
        ("{1, 2}", "Equals(Collection(set [1 2]))"),
        ('"plain"', "Equals('plain')"),
        ('("a.b")', "Equals('a.b')"),
        (r'"(?P<n>\d+)"', r"Regex((?P<n>\d+) [n])"),
    ],
)
def test_patterns(pattern, tree):
    text = f"match v with\n  | {pattern} → skip"
    assert lip(text, "enum Colour = {red}") == f"Match(v [MatchArm({tree} Skip)])"


def test_an_arm_goes_to_the_match_in_whose_column_it_is():
    tree = lip("match v with\n| x :\n  match x with\n    | 1 : a := 1\n| y : b := 1")
    inner = f"Match($x [MatchArm(Equals(1) {A})])"
    assert tree == f"Match(v [MatchArm(Capture(x) {inner}) MatchArm(Capture(y) {B})])"


def test_a_name_twice_in_a_pattern_is_one_variable():
    body = loaded("rule Main = match v with | [x, x] : a := x").rules["Main"].body
    first, second = body.arms[0].pattern.items
    assert first.binder is second.binder is body.arms[0].body.value.binder


def test_a_module_is_the_same_in_both_notations():
    heading = "module Cell with\n  entry get into value\n  entry reset\n  do\n"
    body = "    accept get do value := 1\n    accept reset do skip\n  doend\n"
    ours = loaded(heading + body)
    theirs = loaded(f"CoreASM Cell use Standard use Modules\n{heading}{body}", "cell.casm")
    assert (ours.exported_module, ours.agents) == (theirs.exported_module, ()) == ("Cell", ())
    assert (
        shape(ours.modules["Cell"])
        == shape(theirs.modules["Cell"])
        == (
            "ModuleDeclaration(Cell [Entry(get [] [value]) Entry(reset [] [])] "
            "Parallel([Accept(get [] Assign(value 1)) Accept(reset [] Skip)]))"
        )
    )


def test_an_inline_module_captures_the_variables_that_it_uses():
    specification = loaded("""
        rule Main =
          forall n in s, unused in s do
            outer(n) := module Outer with
              do
                inner := module Inner with
                  do a := n
    """)
    *_, creation = (
        node for node in descendants(specification.rules["Main"]) if hasattr(node, "captured")
    )
    assert shape(creation) == "Instantiate(Outer [Binding(n $n)])"
    outer, inner = specification.modules["Outer"], specification.modules["Inner"]
    assert shape(outer.body) == "Assign(inner Instantiate(Inner [Binding(n n)]))"
    assert shape(inner.body) == "Assign(a n)"
    assert specification.exported_module is None
