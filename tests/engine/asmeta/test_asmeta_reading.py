"""Files, imports, the type checker's errors, older spellings and temporal properties."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.core import temporal
from lipari_backend.projects.gallery import examples
from tests.engine.asmeta.machines import machine, problems, reading_of
from tests.support.models import simulate
from tests.support.random_models import QUICK

ERRORS = """
a = 1                     | syntax | = | An update is written with `:=`; `=` compares.
skip skip                 | syntax | skip | Several rules need `par … endpar`
par skip                  | unclosed-block | default | The `par` of line 15 needs its `endpar`
a := "open                | unclosed-string | "open | This string does not end on its line.
a := 1 ? 2                | unexpected-character | ? | `?` has no meaning in AsmetaL.
r_put                     | syntax | default | With none, write `r_put[]`.
a := digits               | unknown-name | digits | `digits`. Did you mean `digit`?
a := $x                   | unknown-name | $x | Nothing binds `$x` here.
r_putt[1]                 | unknown-rule | r_putt | Did you mean `r_put`?
r_put[]                   | wrong-arity | r_put | `r_put` takes 1 argument, not 0.
r_put[RED]                | wrong-domain | RED | The argument of `r_put` must be an Integer
a := f(1, 2)              | wrong-arity | f | `f` takes 1 argument, not 2.
a := a + true             | wrong-domain | + | `+` cannot be applied to an Integer and a Boolean.
a := size(a)              | wrong-domain | size | It takes (Powerset(T)) or (Seq(T))
if a = RED then skip endif | wrong-domain | = | An Integer and a Colour can never be equal.
if a and true then skip endif | wrong-domain | a | An operand of `and` must be a Boolean
switch a case RED: skip endswitch | wrong-domain | RED | This case must be an Integer
a := if true then RED else 1 endif | wrong-domain | RED | must be an Integer, but this is a Colour
forall $x in a do skip    | wrong-domain | a | A variable ranges over a domain or a collection
m := 1                    | not-assignable | m | `m` is monitored, so it cannot be updated.
extend Colour with $x do skip | not-a-universe | Colour | so it cannot grow
a                         | not-a-value | a | `a` is an Integer, not a rule.
a := 1 / 2                | wrong-domain | 1 / 2 | `idiv` and `rtoi` give an Integer.
"""
ROWS = [[part.strip() for part in row.split("|")] for row in ERRORS.strip().splitlines()]


@pytest.mark.parametrize(("rule", "code", "marked", "words"), ROWS, ids=[row[0] for row in ROWS])
def test_a_problem_is_named_and_placed(rule, code, marked, words):
    text = machine(rule, "rule r_put($x in Integer) = skip", "monitored m: Integer")
    first = problems(text)[0]
    assert first[:2] == (code, marked)
    assert words in first[2]


def test_one_broken_declaration_hides_neither_other_errors_nor_the_other_rules():
    text = machine("a := ", "rule r_one = if then\nrule r_two = skip", "monitored n: Natural")
    assert [marked for _, marked, _ in problems(text)] == ["then", "default"]
    assert list(reading_of(text).specification.rules) == ["r_one", "r_two", "r_Main"]


@pytest.mark.parametrize(
    ("old", "marked"),
    [
        ("size({1..3}) = 3", ".."),
        ("(exist $x in Digit with $x = 1)", "exist"),
        ("not a = 0", "not"),
    ],
)
def test_an_older_spelling_runs_with_a_hint(old, marked):
    text = machine(f"print({old})")
    assert [each[:2] for each in problems(text)] == [("older-spelling", marked)]
    assert simulate(text, 1, file="main.asm").output == ["true"]


def test_a_function_of_the_wrong_kind_gets_a_hint():
    text = machine("skip", "function s = a function d = 1", "static s: Integer derived d: Integer")
    assert [each[:2] for each in problems(text)] == [
        ("older-spelling", "s"),
        ("older-spelling", "d"),
    ]


LIBRARY = """
module counting import ../any/where/standardLIBRARY export n, r_tick
signature: controlled n: Integer controlled hidden: Integer
definitions: rule r_tick = par n := n + 1 hidden := 1 endpar invariant inv_low over n: n < 3
"""


def importing(clause, rule):
    return f"""asm main {clause} signature: definitions: main rule r_Main = {rule}
        default init s: function n = 0"""


@pytest.mark.parametrize("path", ["lib/counting", r"lib\counting", '"./lib/counting.asm"', "relay"])
def test_a_module_is_loaded_once_with_its_invariants(path):
    others = {
        "lib/counting.asm": LIBRARY,
        "relay.asm": "module relay import lib/counting import main",
    }
    text = importing(f"import {path} import lib/counting", "r_tick[]")
    simulation = simulate(text, file="main.asm", others=others)
    assert (simulation.end, simulation.state["n"]) == ("invariant", 3)


def test_an_address_in_a_registry_is_given_to_the_loader_as_it_is():
    text = importing("import ann/counting@1", "r_tick[]")
    assert problems(text, {"ann/counting@1": LIBRARY}) == []


@pytest.mark.parametrize(
    ("clause", "rule", "code"),
    [
        ("import lib", "hidden := 1", "unknown-name"),
        ("import lib (n)", "r_tick[]", "unknown-rule"),
        ("import absent", "r_tick[]", "unavailable-file"),
    ],
)
def test_only_what_is_exported_and_imported_is_seen(clause, rule, code):
    assert [each[0] for each in problems(importing(clause, rule), {"lib.asm": LIBRARY})] == [code]


def shape(formula):
    if isinstance(formula, temporal.Holds):
        return "p"
    parts = [getattr(formula, name, None) for name in ("operand", "left", "right", "body")]
    words = (getattr(formula, name, None) for name in ("quantifier", "operator", "connective"))
    return f"{next(filter(None, words), 'not')}({', '.join(map(shape, filter(None, parts)))})"


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("CTLSPEC ag(a = 1 implies ef(b = 2))", "all(always(implies(p, some(eventually(p)))))"),
        ("ctlspec ctlSpec_old: e(a = 1, b = 1)", "some(until(p, p))"),
        ("CTLSPEC axN(a = 1, 2n)", "all(next(all(next(p))))"),
        ("CTLSPEC ap(a = 1, b = 1)", "all(weak until(not(p), p))"),
        ("LTLSPEC g(f(f(1) = 1))", "always(eventually(p))"),
        ("LTLSPEC (forall $d in Digit with s(a = $d, y(b = 1)))", "forall(since(p, previous(p)))"),
        ("invariant over a: not eg(a = 1)", "not(some(always(p)))"),
    ],
)
def test_a_temporal_property_is_kept(written, kept):
    reading = reading_of(machine("skip", written))
    assert not reading.has_errors
    assert [shape(each.formula) for each in reading.specification.properties] == [kept]


def test_constraints_are_kept_and_a_run_ignores_them():
    text = machine("a := a + 1", "INVAR a < 2 JUSTICE a = 0 COMPASSION (a = 1, b = 0)")
    specification = reading_of(text).specification
    assert [each.kind for each in specification.constraints] == ["assumption"]
    assert [each.trigger is None for each in specification.fairness] == [True, False]
    assert simulate(text, 3, file="main.asm").state["a"] == 4


def test_deep_nesting_is_refused_but_a_long_chain_is_read():
    assert problems(machine("a := " + "(" * 500 + "1" + ")" * 500))[0][0] == "nested-too-deeply"
    chain = " else ".join(f"if a = {n} then b := {n}" for n in range(400, 0, -1)) + " endif" * 400
    assert simulate(machine(chain), 1, file="main.asm").state["b"] == 1


WORDS = (
    examples()["ticket-office"].texts["office.asm"].split("\n", 1)[1].replace("(", " ( ").split()
)


@QUICK
@given(st.lists(st.tuples(*[st.integers(0, len(WORDS) - 1)] * 2), min_size=1, max_size=2))
def test_a_garbled_model_is_refused_or_runs_but_never_raises(swaps):
    words = list(WORDS)
    for target, source in swaps:
        words[target] = WORDS[source]
    text = " ".join(words)
    reading = reading_of(text)
    if reading.specification.agents and not reading.has_errors:
        assert simulate(text, 2, file="main.asm").end


def test_a_variable_outside_its_scope_is_a_warning_since_asmeta_loads_it():
    text = machine("par forall $x in Digit do skip if a = 0 then b := $x endif endpar")
    assert [each.severity for each in reading_of(text).diagnostics] == ["warning"]
    assert simulate(text, 1, file="main.asm").end == "fixpoint"
