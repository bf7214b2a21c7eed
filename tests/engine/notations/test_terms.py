import pytest

from lipari.core.nodes import Binder
from lipari.core.source import Span
from lipari.notations.reader import read_term
from lipari.values.atoms import Constant
from tests.engine.notations.support import casm, casm_term, lip, lip_term, loaded, shape


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a + b * c - d", "(- (+ a (* b c)) d)"),
        ("a ^ b ^ c", "(^ (^ a b) c)"),
        ("-a ^ 2 * b", "(* (negate (^ a 2)) b)"),
        ("-2 ^ -a", "(negate (^ 2 (negate a)))"),
        ("(-2) ^ -1", "(^ -2 -1)"),
        ("a mod 3 div 2", "(div (mod a 3) 2)"),
        ("not a = b and c", "Logical(and (not (= a b)) c)"),
        ("a ⊆ b ∪ c \\ d", "(subset a (diff (union b c) d))"),
        ("a in s or a ∉ s", "Logical(or (memberof a s) (notmemberof a s))"),
        ("||a| - 1|", "(cardinality (- (cardinality a) 1))"),
        ("12345678901234567891", "12345678901234567891"),
        ("2.0", "2"),
        ("[1..9 step 2]", "(interval 1 9 2)"),
        ("[1..9 : 2]", "(interval 1 9 2)"),
        ("{ -> }", "Collection(map [])"),
        ("{1 -> 2 * 3, 4 → 5}", "Collection(map [1 (* 2 3) 4 5])"),
        ("<<1, 1>>", "Collection(bag [1 1])"),
        ("∅", "Collection(set [])"),
        ("[x | x in s with x > 1]", "Comprehension(list [Range(x s)] (> $x 1) [$x])"),
        ("{x ∈ s | x > 1}", "Comprehension(set [Range(x s)] (> $x 1) [$x])"),
        ("{y is x | x in s}", "Comprehension(set [Range(x s)] [$x])"),
        (
            "{y is -x | x in s with y > 0}",
            "Comprehension(set [Range(x s) Range(y Collection(list [(negate $x)]))] (> $y 0) [$y])",
        ),
        ("∀ x ∈ s, y ∈ f(x) : y", "Quantified(forall [Range(x s) Range(y f($x))] $y)"),
        ("∃ x ∈ s : x", "Quantified(exists [Range(x s)] $x)"),
        ("let a = 1, b = a in a + b", "LetTerm([Binding(a 1) Binding(b a)] (+ $a $b))"),
        ("pick x in s", "Pick(Range(x s))"),
        ("f(1)(2)", "Apply(f(1) [2])"),
        ("if a then 1 else if b then 2 else 3", "Conditional(a 1 Conditional(b 2 3))"),
        (r'"\d\n"', repr("\\d\n")),
        ("a<-1", "(< a -1)"),
        ("random", "Environment(random)"),
        ("NUMBER(a)", "(memberof a TypeValue(name='NUMBER'))"),
        ("a ∈ Integer", "(memberof a TypeValue(name='INTEGER'))"),
        ("a as string", "Cast(a TypeName(STRING))"),
        ("completed r and a", "Logical(and Completed(r) a)"),
        ("completed and a", "Logical(and completed a)"),
        ("eval f(1) in global", "Eval(global f(1))"),
        ("set eval f", "Eval(sorted f)"),
        ('fetch from base + "m.lip"', "Fetch((+ base 'm.lip'))"),
    ],
)
def test_lipari_terms(text, tree):
    assert lip_term(text) == tree


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a + 1 div b % c", "(double+ a (% (doublediv 1 b) c))"),
        ("not a = b", "(= (not a) b)"),
        ("9007199254740993", "9007199254740992"),
        ("a and f(1)", "(strict-and a f(1))"),
        ("a and b = 1", "Logical(and a (= b 1))"),
        ("if a and b then 1 else 2", "Conditional(Logical(and a b) 1 2)"),
        ("[x | x in s with x or b]", "Comprehension(list [Range(x s)] (strict-or $x b) [$x])"),
        ("Idle", "Idle"),
        ("Main", "RuleReference(Main)"),
        ('"a\nb\\d"', repr("a\nbd")),
        ('"" + Agents', "(double+ '' (toList Members(Agents)))"),
        ("max(1, 2)", "max(1 2)"),
    ],
)
def test_coreasm_terms(text, tree):
    assert casm_term(text) == tree


def test_a_capitalised_name_is_a_constant_unless_something_assigns_it():
    specification = loaded("""
        rule Bump(n) = Set(n)
        rule Set(n) = n := 1
        rule Main =
          Bump(Count)
          Total := [Idle, Count, Total]
    """)
    idle, count, total = specification.rules["Main"].body.members[1].value.items
    assert idle.value is Constant("Idle")
    assert (count.function, total.function) == ("Count", "Total")


def test_own_names_hide_the_library():
    assert lip_term("size(s)") == "(size s)"
    assert lip_term("size(s)", "rule Other = size(1) := 2") == "size(s)"
    assert lip_term("size(s)", "rule Other(size) = size := 2") == "(size s)"
    assert lip_term("size(s)", "derived size(x) = 0") == "Derived(size [s])"


def test_a_coreasm_variable_does_not_hide_a_function_with_arguments():
    assert "Assign(mode(1) $mode)" in casm("let mode = 2 in mode(1) := mode")
    assert "(max $max 1)" in casm("let max = 2 in print max(max, 1)", "use Math")
    assert "Apply($table [1])" in casm("let table = m in print table(1)")


def test_types_as_terms():
    types = "enum E = {b, a}\nuniverse U\ndata D is Leaf"
    assert lip_term("U", types) == "Members(U)"
    assert lip_term("x ∉ U", types) == "(not IsMember(U x))"
    assert lip_term("D(x)", types) == lip_term("x ∈ D", types) == "HasType(x TypeName(D))"
    assert lip_term("pick e in E", types) == "Pick(Range(e (b, a)))"


def test_a_tag_may_share_its_name_with_a_rule_or_function():
    names = "data T is Add | Neg\nrule Add(x) = result := x\nderived Neg(x) = -x"
    assert lip_term("[Add, Neg, Add(1), Neg(1)]", names) == (
        "Collection(list [Add Neg ResultOf(Call(Add [1])) Derived(Neg [1])])"
    )


def test_rules_as_terms():
    rules = "rule Get = result := 1\nrule Act = skip\nabstract rule Later\nrule Run(r) = r"
    assert lip_term("Get", rules) == "ResultOf(Call(Get))"
    assert lip_term("{Act, Later}", rules) == (
        "Collection(set [RuleReference(Act) RuleReference(Later)])"
    )
    assert lip("Run(Get)", rules) == "Call(Run [RuleReference(Get)])"
    assert lip("program(self) := Get", rules) == "Assign(program(Self) RuleReference(Get))"


def test_a_lone_term_has_the_names_of_its_specification():
    specification = loaded("derived twice(n) = 2 * n\nrule Main = Total := 1")
    binder = Binder(Span("main.lip", 0, 1), "k")
    term, problems = read_term("[twice(k), Total, Idle]", specification, variables=[binder])
    assert (shape(term), problems) == ("Collection(list [Derived(twice [$k]) Total Idle])", ())
    assert (term.items[1].function, term.items[2].value) == ("Total", Constant("Idle"))


@pytest.mark.parametrize(
    "text", ["", "1 +", "1 2", "twice(1, 2)", '"open', "module M with do skip"]
)
def test_a_bad_lone_term_is_one_located_error(text):
    term, problems = read_term(text, loaded("derived twice(n) = 2 * n"), file="<watch>")
    assert term is None
    assert [problem.span.file for problem in problems] == ["<watch>"]
