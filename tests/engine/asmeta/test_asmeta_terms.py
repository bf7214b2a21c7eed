"""Terms, the standard library, and what people type about a machine."""

import re

import pytest

from lipari.debugging.terms import Terms
from lipari.notations.asmeta import standard_library
from lipari.notations.phrases import spell_value
from lipari.recording.answers import AnswerError
from lipari.values.text import spelled
from tests.engine.asmeta.machines import machine, run
from tests.support.stored_runs import StoredRun

VALUES = """
(1 + 2 * 3 ^ 2, -2 ^ 2, 2 - 3 - 4, 1+idiv(4, 2), +3)           => (19,4,-5,3,3)
(not true or true, false implies undef, true xor true, true iff true)
  => (true,true,false,true)
(undef or true, false or undef, not undef, undef < 1, a<-1)    => (true,undef,undef,undef,false)
false and 1 / 0 = 1                                            => false
(eq(1, 1.0), neq(RED, GREEN), isDef(digit), isUndef(digit))    => (true,true,false,true)
(plus(1, 2), minus(1n, 2n), mult(2, 3), div(1, 2), pwr(2, 64)) => (3,-1,6,0.5,18446744073709551616)
(mod(7, -3), abs(-2), min(1, 2), max(1, 2.5), lt(1, 2))        => (1,2,1,2.5,true)
(le(1, 1), gt('a', 'b'), ge(1, 2), and(true, false))           => (true,false,false,false)
(floor(-1.5), round(1.5), sqrt(9.0), rtoi(-1.5), rton(1.5))    => (-2,2,3.0,-1,1)
(itor(1), iton(1), ntoi(1n), ntor(1n), range(1n, 3n))          => (1.0,1,1,1.0,{1,2})
(re(-2+i3), im(-2+i3), norm(3+i4), iszero(i - i), -i2)         => (-2.0,3.0,5+i0,true,0-i2)
(concat("a", "b") + "\\n", size("ab"), toUpper("a"), toLower("B")) => (ab\\n,2,A,b)
(subString("hello", 1, 3), contains("ab", "b"), split("a,b,,", ",")) => (el,true,[a,b])
(toInteger("-4"), toNatural("4"), toReal("2"), toChar("xy"))   => (-4,4,2.0,x)
(toComplex("1-i2"), toString(2.0), toString(RED))              => (1-i2,2.0,RED)
(isEmpty({}), notEmpty({}), sum(Digit), notin({1}, 2), size(Colour)) => (true,false,45,true,2)
(allin({1, 2}, {1}), notallin({1}, {2}), equality({1}, {1}))   => (true,true,true)
(including({1}, 2), excluding({1}, 1), union({1}, {2}))        => ({1,2},{},{1,2})
(difference({1, 2}, {2, 3}), symmetricDifference({1, 2}, {2, 3})) => ({1},{1,3})
(intersection({1, 2}, {2}), asSequence({2, 1}), chooseone({4})) => ({2},[1,2],4)
(count(union(<1, 1>, <1>), 1), asSet(<2, 2>), asBag([1, 2]) = <2, 1>) => (3,{2},true)
(length([1]), first([1, 2]), last([1, 2]), tail([1, 2]), indexOf([1], 5)) => (1,1,2,[2],-1)
(append([1], 2), prepend(0, [1]), excluding([1, 2, 1], 1))     => ([1,2],[0,1],[2,1])
(insertAt([1], 1n, 5), replaceAt([1], 0n, 5), subSequence([1 : 5], 1n, 3n)) => ([1,5],[5],[2,3])
(at({1 -> 2}, 3), merge({1 -> 2}, {1 -> 3}), assign({->}, 1, 2)) => (undef,{1->3},{1->2})
let ($t = (1, 2, 3, 4, 5, 6, 7, 8, 9)) in [second($t), third($t), fourth($t), fifth($t),
  sixth($t), seventh($t), eighth($t), ninth($t)] endlet => [2,3,4,5,6,7,8,9]
({$x in Digit | $x > 7 : $x -> a}, <$x in [1, 2] : $x mod 1> = <0, 0>) => ({8->1,9->1},true)
(exists unique $x in {1, 2}, $y in {1, 2} with $x < $y)        => true
(size(Prod(Colour, Boolean)), size(Powerset(Colour)))          => (4,4)
switch b case 1: RED case a + 1: GREEN case 2: RED endswitch   => GREEN
(id(ann), getAgent("ann") = ann, print(1, 2) > 0 or true, result) => (ann,true,true,undef)
currTimeSecs <= currTimeMillisecs and currTimeMillisecs <= currTimeNanosecs => true
"""
ROWS = [
    tuple(part.strip() for part in row.split("=>")) for row in re.split(r"\n(?! )", VALUES.strip())
]


@pytest.mark.parametrize(("term", "text"), ROWS, ids=[term[:30] for term, _ in ROWS])
def test_a_term_has_its_value(term, text):
    assert run(f"print({term})", signature="static ann: Agent").output[-1] == text


def test_every_function_of_the_library_is_tried():
    assert standard_library.NAMES - set(re.findall(r"\w+", VALUES)) == {"pre", "program", "self"}


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("digit + 1", "`+` needs two numbers, but got undef and 1."),
        ("1 / 0", "1 cannot be divided by zero."),
        ("at([1], 1n)", "`at` finds no position 1 in [1]."),
        ("if digit > 1 then 1 endif", "A condition must be true or false, but this is undef."),
        ("size(Integer)", "Integer has endlessly many members, which cannot all be visited."),
        ("vague", "`vague` is declared, but has no definition."),
    ],
)
def test_a_fault_in_a_term_is_an_error_of_the_run(term, message):
    assert run(f"print({term})", signature="static vague: Integer").message == message


def test_overloading_takes_the_nearest_domain_and_may_extend_an_operator():
    signature = """
        static kind: Integer -> String  static kind: Digit -> String  static kind: Real -> String
        static lt: Prod(Colour, Colour) -> Boolean
    """
    definitions = """
        function kind($x in Integer) = "whole"  function kind($x in Digit) = "digit"
        function kind($x in Real) = "real"
        function lt($x in Colour, $y in Colour) = $x = RED
    """
    rule = "print(kind(1), kind(1n), kind(digit), kind(0.5), RED < GREEN, 2 < 1)"
    assert run(rule, definitions, signature).output == ["whole whole digit real true false"]


def test_a_tuple_stands_for_several_arguments():
    signature = "static both: Prod(Integer, Integer) -> Integer"
    definition = "function both($p in Prod(Integer, Integer)) = first($p) - second($p)"
    rule = "let ($t = (5, 3)) in print(both($t), both(9, 1)) endlet"
    assert run(rule, definition, signature).output == ["2 8"]


@pytest.mark.parametrize(
    ("domain", "options", "is_number", "good", "bad"),
    [
        ("Boolean", ("false", "true"), False, "not false", "1"),
        ("Colour", ("RED", "GREEN"), False, "GREEN", "BLUE"),
        ("Digit", tuple("0123456789"), True, "3n", "10"),
        ("Natural", None, True, "0", "-1"),
        ("Seq(Colour)", None, False, "[RED, RED]", "[RED, 1]"),
        ("Prod(Integer, Char)", None, False, "(1, 'c')", '(1, "long")'),
    ],
)
def test_an_input_is_asked_for_in_its_domain(domain, options, is_number, good, bad):
    text = machine("if isDef(m) then a := a + 1 endif", signature=f"monitored m: {domain}")
    stored = StoredRun(text, file="main.asm").advance(1)
    question = stored.run.question
    assert (question.domain, question.options, question.is_number) == (domain, options, is_number)
    with pytest.raises(AnswerError):
        stored.run.answer(bad)
    for answer in (good, "undef"):
        stored.run.answer(answer)
        stored.advance(2)
    assert (stored.run.step, stored.run.run.state["a"]) == (2, 2)


def test_a_watch_is_a_term_of_asmetal_and_reads_values_as_they_are_shown():
    init = 'function odd = {(1, "x\\y") -> <2.0, 2.0>}'
    signature = "controlled odd: Map(Prod(Natural, String), Bag(Real))"
    machine_run = run("extend Item with $x do f(3) := 4", "", signature, init).run
    watches = Terms(machine_run)
    assert watches.value("sum({$x in Digit | isDef(f($x)) : f($x)})") == 4
    assert spelled(watches.value("contains(Item, Item#1) and <<1, 1>> = <1, 1>")) == "true"
    assert watches.key("f(a + 2)") == ("f", 3)
    written = spell_value(machine_run.linker.main.specification, machine_run.state["odd"], "odd")
    assert written == '{(1n, "x\\y") -> <2.0, 2.0>}'
