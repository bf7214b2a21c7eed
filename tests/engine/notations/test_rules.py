import pytest

from tests.engine.notations.support import casm, lip, loaded, shape

A, B, C = "Assign(a 1)", "Assign(b 1)", "Assign(c 1)"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a := 1\nb := 1", f"Parallel([{A} {B}])"),
        ("a := 1  b := 1", f"Parallel([{A} {B}])"),
        ("if p then\n  a := 1\nb := 1", f"Parallel([If(p {A}) {B}])"),
        ("if p then a := 1\n          b := 1", f"If(p Parallel([{A} {B}]))"),
        ("if p then\n  if q then a := 1\nelse b := 1", f"If(p If(q {A}) {B})"),
        ("if p then\n  if q then a := 1\n  else b := 1", f"If(p If(q {A} {B}))"),
        ("if p then if q then a := 1\nelse b := 1", f"If(p If(q {A}) {B})"),
        ("if p then if q then a := 1 else b := 1", f"If(p If(q {A} {B}))"),
        ("if p\n  then a := 1\n  else b := 1", f"If(p {A} {B})"),
        (
            "if p then\n  a := 1\nelse if q then\n  b := 1\nelse\n  c := 1\nendif",
            f"If(p {A} If(q {B} {C}))",
        ),
        ("if p or\n   q then\n  a := 1\nend", f"If(Logical(or p q) {A})"),
        ("a := p\n  + q", "Assign(a (+ p q))"),
        ("a := [\n1,\n2,\n]", "Assign(a Collection(list [1 2]))"),
        ("a := p\n(f)(1) := 1", "Parallel([Assign(a p) Assign(Apply(f [1]) 1)])"),
        ("{ if p then a := 1  b := 1 }", f"Parallel([If(p {A}) {B}])"),
        ("if p then {\n  a := 1\n} else {\n  b := 1\n}", f"If(p Parallel([{A}]) Parallel([{B}]))"),
        ("par\na := 1\nb := 1\nendpar", f"Parallel([{A} {B}])"),
        ("seq\n  a := 1\n  b := 1", f"Sequence([{A} {B}])"),
        ("seq a := 1\nnext b := 1\nnext c := 1", f"Sequence([{A} {B} {C}])"),
        ("seq\n  a := 1\n  b := 1\nnext\n  c := 1", f"Sequence([Parallel([{A} {B}]) {C}])"),
        ("a := 1 seq b := 1", f"Sequence([{A} {B}])"),
        ("let x = 1 in\na := x\nb := 1", f"Let([Binding(x 1)] Parallel([Assign(a $x) {B}]))"),
        ("let x = new(Item) in a := x", "Import([x] Item Assign(a $x))"),
        ("choose s ⊆ t do a := 1\nifnone b := 1", f"Choose([Range(s t True)] {A} {B})"),
        ("forall x with x ∈ s and x > 0 do skip", "Forall([Range(x s)] (> $x 0) Skip)"),
        ("forall x in s do\n  a := 1\nenddo", f"Forall([Range(x s)] {A})"),
        ("foreach x in s do a := 1", f"Forall([Range(x s)] {A} True)"),
        (
            "case p of\n  1 : a := 1\n  -1 :\n    b := 1\n  otherwise : c := 1",
            f"Case(p [CaseArm(1 {A}) CaseArm(-1 {B})] {C})",
        ),
        ("while p\n  a := 1", f"Iterate(p {A})"),
        ("local a := 1, d in b := 1", f"Local([a d] {A} {B})"),
        ("local a [a := 1]\nb := 1", f"Local([a] {A} {B})"),
        ("try a := 1 catch a, f(1) b := 1", f"Try({A} [a f(1)] {B})"),
        ("try a := 1 catch a b := 1", f"Try({A} [a] {B})"),
        ("try\n  a := 1\ncatch a\n  b := 1", f"Try({A} [a] {B})"),
        ("try a := 1 catch b := 1", f"Try({A} [] {B})"),
        ("a ← 1 + p", "Assign(a (+ 1 p))"),
        ("add p to Agents", "Assign(IsMember(Agents p) true)"),
        ("dequeue a from q", "Parallel([Assign(a (taken-first q)) Assign(q (without-first q))])"),
        ("push 1 into s", "Assign(s (pushed s 1))"),
    ],
)
def test_lipari_rules(text, tree):
    assert lip(text) == tree


@pytest.mark.parametrize(
    "word",
    ["data", "answer", "match", "reset", "state", "next", "end", "step", "wait", "diff", "module"],
)
def test_a_keyword_is_a_name_where_it_cannot_be_mistaken(word):
    tree = lip(f"do in sequence\n  a := {word}\n  {word}(1) := {word} + 1\n  {word} ← 1")
    assert f"[Assign(a {word}) Assign({word}(1) (+ {word} 1)) Assign({word} 1)]" in tree


def test_a_rule_may_be_named_like_a_keyword():
    assert lip("push(1)\npush 1 into s", "rule push(x) = skip") == (
        "Parallel([Call(push [1]) Assign(s (pushed s 1))])"
    )


def test_an_arrow_calls_a_parameter_only_if_a_rule_is_passed_for_it():
    rules = loaded("""
        rule Get = result := 1
        rule Copy(value) = result ← value
        rule Run(task) = result ← task
        rule Main =
          a ← Copy(1)
          b ← Run(Get)
    """).rules
    assert shape(rules["Copy"].body) == "Assign(Result $value)"
    assert shape(rules["Run"].body) == "Call($task Result)"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("{ if p then\n  a := 1\n  b := 1 }", f"Parallel([If(p {A}) {B}])"),
        ("if p then if q then a := 1 endif else b := 1", f"If(p If(q {A}) {B})"),
        ("{ seq a := 1 next b := 1 c := 1 }", f"Parallel([Sequence([{A} {B}]) {C}])"),
        ("[ a := 1 b := 1 ]", f"Sequence([{A} {B}])"),
        ("let [x = 1, y = x] in skip", "Let([Binding(x 1)] Let([Binding(y $x)] Skip))"),
        ("let x <- Main in a := x", "LetResult([ResultBinding(x Call(Main))] Assign(a $x))"),
        ("call f()(1)", "Call(f [1])"),
        ("{ f := @Main  f }", "Parallel([Assign(f RuleReference(Main)) Call(f)])"),
        ("{ push := 1 perform := push }", "Parallel([Assign(push 1) Assign(perform push)])"),
        ("case p of 1 : a := 1 2 : b := 1 endcase", f"Case(p [CaseArm(1 {A}) CaseArm(2 {B})])"),
    ],
)
def test_coreasm_rules(text, tree):
    assert casm(text) == tree


def test_tab_blocks_nest_by_tabs():
    tree = casm("\n\tif p then\n\t\ta := 1\n\t\tb := 1\n\tc := 1", "use TabBlocks")
    assert tree == f"Parallel([If(p Parallel([{A} {B}])) {C}])"


def test_only_an_active_channel_prints():
    options = 'use DebugInfo option DebugInfo.activeChannels "on, more"'
    assert casm("debuginfo on 1", options) == "Print((double+ 'DEBUG INFO (on): ' 1) True)"
    assert casm("debuginfo off 1", options) == "Skip"


def test_steps_make_one_block():
    tree = casm("step a := 1 then step b := 1 then c := 1", "use Step")
    assert tree == f"Control([{A} {B} {C}] call nested)"


@pytest.mark.parametrize(
    ("body", "declarations"),
    [
        ("Missing", ""),
        ("Main(1)", ""),
        ("d := 1", "derived d = 1"),
        ("s := 1", "function static s : -> NUMBER"),
        ("m := 1", "function monitored m : -> NUMBER"),
        ("head := 1", ""),
        ("x := 1", "option Signature.NoUndefinedId strict"),
    ],
)
def test_what_coreasm_fails_on_when_reached_still_loads(body, declarations):
    assert casm(body, declarations).startswith("Assert(false ")


def test_coreasm_lets_a_static_function_with_a_first_value_change():
    assert casm("s := 2", "function static s : -> NUMBER initially 1") == "Assign(s 2)"
