"""What each command of a scenario does, and how one fails."""

import pytest

from lipari.scenarios.results import Mismatch
from tests.engine.asmeta.machines import machine
from tests.engine.scenarios.stage import TANK, play, player_of

PASSING = {
    "an input stays": "set inflow := 2; check isUndef(open(1)); step step check level = 4;",
    "sets come first": "set inflow := 1; step check inflow = 5; set inflow := 5; step",
    "sets see one another": "set level := 7; set inflow := level; step check level = 14;",
    "the first sets are initial": "set level := 3; check twice = 6;",
    "until": "set inflow := 3; step until level > 7; step until true; check level = 9;",
    "exec": "exec par level := 7 inflow := 2 endpar; check level = 7; step check level = 9;",
    "pick": "set inflow := 1; pick $n := 7; pick $m in r_draw := 100; step check lucky = 107;",
    "a part of a pick": "set inflow := 1; pick $n := 7; step check lucky mod 100 = 7;",
    "blocks": "begin a set inflow := 1; begin b step end end execblock b; check level = 2;",
    "another file's block": "execblock other:fill; check level = 20;",
    "signs in strings": 'check "a;:=" != "//" /* ; */;',
}


@pytest.mark.parametrize("commands", PASSING.values(), ids=PASSING)
def test_a_scenario_passes(commands):
    other = "scenario other load tank.asm check false; begin fill set inflow := 20; step end"
    result = play(commands, others={"other.avalla": other})
    assert (result.verdict, result.failures) == ("passed", ())


FAILING = """
set inflow := 20; step step step                  | 2 | The invariant `inv_low` does not hold
set inflow := 1; step set level := 40;            | 1 | The invariant `inv_low` does not hold
set inflow := 1; step set inflow := -1;           | 1 | The invariant `inv_sane` does not hold
invariant few: level < 2; set inflow := 1; step until false; | 2 | The invariant `few` does not hold
set open(1) := true; step until level = 1;        | 1 | the model has come to rest
step                                              | 0 | `+` needs two numbers, but got 0 and undef.
set inflow := 1; step set level := 51;            | 1 | `level` takes a value in Level, not 51.
set inflow := 1; pick $n := 13; step              | 0 | `$n` cannot be 13
set inflow := 1; pick $k := 3; step               | 1 | `$k` cannot be 3
exec par level := 1 level := 2 endpar;            | 0 | This gives `level` two different values.
check 1 / level = 1;                              | 0 | 1 cannot be divided by zero.
"""


@pytest.mark.parametrize("row", FAILING.strip().splitlines(), ids=lambda row: row[:45].strip())
def test_a_scenario_fails(row):
    commands, step, words = (part.strip() for part in row.split("|"))
    result = play(commands)
    (failure,) = result.failures
    assert (result.verdict, failure.step) == ("failed", int(step))
    assert words in failure.message


def test_each_false_check_shows_its_first_false_part_and_its_step_in_the_run():
    result = play(
        "set inflow := 3; step exec lucky := 0;\ncheck level = 3 and 4 = level + lucky and false;\n"
        "check level > 5; check not (level = 3);"
    )
    assert [
        (each.place.line, each.step, each.run_step, each.mismatch) for each in result.failures
    ] == [
        (3, 1, 2, Mismatch("level + lucky", "4", "3")),
        (4, 1, 2, Mismatch("level", "> 5", "3")),
        (4, 1, 2, Mismatch("level = 3", "false", "true")),
    ]


@pytest.mark.parametrize(
    ("commands", "column", "words"),
    [
        ("check levle = 1;", 7, "Did you mean `level`?"),
        ("chek level = 1;", 1, "Did you mean `check`?"),
        ("check level = 1\nstep\n", 7, "This needs `;` after it."),
        ("set 1 := 2;", 5, "is no location"),
        ("pick $z := 1;", 6, "No `choose` in the model has the variable `$z`."),
        ("execblock nothing;", 11, "has no block `nothing`"),
        ("begin a execblock a; end", 19, "runs itself"),
        ("begin a", 7, "needs its `end`"),
    ],
)
def test_a_scenario_with_an_error_does_not_load(commands, column, words):
    result = play(commands)
    (failure,) = result.failures
    assert (result.verdict, failure.place.line, failure.place.column) == ("broken", 2, column)
    assert words in failure.message


NATIVE = """
schedule one
module Tally with
  entry bump
  do accept bump do count := 1
function tally initially fetch from Tally
agent A =
  do one of reset on true
    side := "left"
    side := "right"
agent B = request tally to bump
"""


def test_a_scenario_pins_schedules_and_selections_and_looks_into_instances():
    commands = """
        schedule A; decide := 2; step check side = "right";
        schedule A; decide for A := 1; step check side = "left";
        schedule B; step schedule Tally#1; step check Tally#1.count = 1;
        exec side := {1}
             other := 2;
        check 1 ∈ side ∧ other = 2;
    """
    assert play(commands, NATIVE, "main.lip").failures == ()
    assert (
        "not among the options"
        in play("schedule A; decide := 3; step", NATIVE, "main.lip").failures[0].message
    )
    assert "no agent C" in play("schedule C; step", NATIVE, "main.lip").failures[0].message


def test_a_scenario_names_fresh_elements_overloaded_rules_and_the_time():
    rules = """
        rule r_pick = choose $x in Digit do a := $x
        rule r_pick($c in Colour) = choose $x in Digit do b := $x
    """
    main = """par r_pick[] r_pick[RED]
        extend Item with $i do f(mCurrTimeSecs) := mCurrTimeMins endpar"""
    model = machine(
        main, rules, "monitored mCurrTimeSecs: Integer monitored mCurrTimeMins: Integer"
    )
    commands = """
        set mCurrTimeSecs := 120; pick $x in r_pick := 3; pick $x in r_pick(Colour) := 4; step
        check a = 3 and b = 4 and isDef(f(120)) and Item = {item!1} and Item#1 = Item!1;
        step check f(120) = 2;
    """
    assert play(commands, model).failures == ()


def test_a_scenario_drives_a_coreasm_model():
    model = """CoreASM M use Standard init R
        rule R = choose x in {1, 2} do par n := x said := input("?") endpar"""
    commands = 'set input("?") := "hi"; pick x := 2; step check n = 2 and said = "hi";'
    assert play(commands, model, "main.casm").verdict == "passed"


def test_coverage_counts_what_was_run_and_not_what_was_only_supposed():
    # A step that changes nothing makes the engine try every input, to see if any could.
    player = player_of("scenario s load t.asm set open(1) := true; step", {"t.asm": TANK})
    player.play()
    points = player.coverage.report()
    assert [(each.kind, each.label) for each in points if each.is_covered] == [
        ("rule", "r_Main"),
        ("branch", "then"),
    ]
    assert [each.label for each in points if not each.is_covered] == [
        *("r_draw", "choose", "r_never", "choose", "else"),
    ]
