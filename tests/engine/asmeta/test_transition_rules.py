"""What each rule of AsmetaL does."""

import pytest

from tests.engine.asmeta.machines import changes, run

CLASH = "par a := 5 a := 6 endpar"
CASES = {
    "skip": ("skip", {}),
    "update": ("f(a) := b", {"f(1)": 2}),
    "block": ("par a := b b := a endpar", {"a": 2, "b": 1}),
    "conditional": ("if a > b then a := 7 else b := 7 endif", {"b": 7}),
    "case": ("switch a case 2: a := 7 case 1: b := 7 otherwise b := 8 endswitch", {"b": 7}),
    "only the first case": ("switch 1 case a: b := 7 case 1: b := 8 endswitch", {"b": 7}),
    "otherwise": ("switch 5 case a: b := 7 otherwise b := 8 endswitch", {"b": 8}),
    "let": ("let ($x = a + b, $y = $x * 2) in a := $y endlet", {"a": 6}),
    "an updated variable": ("let ($x = 3) in seq $x := $x + 1 a := $x endseq endlet", {"a": 4}),
    "forall": ("forall $i in Digit with $i > 7 do f($i) := $i", {"f(8)": 8, "f(9)": 9}),
    "a range sees the one before": ("forall $i in {2}, $j in {$i : 2} do f($i) := $j", {"f(2)": 2}),
    "choose": ("choose $i in Digit with $i * $i = 49 do a := $i", {"a": 7}),
    "ifnone": ("choose $i in Digit with $i > 9 do a := $i ifnone b := 0", {"b": 0}),
    "extend": ("extend Item with $x do a := size(Item) + 5", {"Item(Item#1)": True, "a": 5}),
    "seq": ("seq a := a + 1 a := a * 10 endseq", {"a": 20}),
    "iterate": ("iterate if a < 10 then a := a * 2 endif enditerate", {"a": 16}),
    "iterate with no update": ("iterate skip enditerate", {}),
    "while": ("while a < 4 do par a := a + 1 b := b * 2 endpar", {"a": 4, "b": 16}),
    "whilerec": ("whilerec a < 4 do a := a + 1", {"a": 4}),
    "local state": ("local n: Integer [n := 5] seq n := n + b a := n endseq", {"a": 7}),
    "local state hides": (
        "par local a: Integer [a := 9] b := a f(0) := a endpar",
        {"b": 9, "f(0)": 1},
    ),
    "local state with arguments": (
        "local g: Digit -> Integer [g(1) := 4] dynamic local n: Integer [n := g(1)] a := n",
        {"a": 4},
    ),
    "try without a clash": ("try a := 5 catch a b := 0", {"a": 5}),
    "try with a clash": (f"try par {CLASH} f(0) := 0 endpar catch b, a b := 0", {"b": 0}),
    "catch a whole function": ("try par f(1) := 1 f(1) := 2 endpar catch f b := 0", {"b": 0}),
}


@pytest.mark.parametrize(("rule", "expected"), CASES.values(), ids=CASES)
def test_a_rule_makes_its_updates(rule, expected):
    assert changes(rule) == expected


@pytest.mark.parametrize(
    "rule",
    [CLASH, f"try {CLASH} catch b skip", f"iterate {CLASH} enditerate", f"seq {CLASH} skip endseq"],
)
def test_a_clash_that_nothing_catches_ends_the_run(rule):
    assert run(rule).end == "clash"


def test_local_state_starts_afresh_in_each_step():
    rule = "local n: Integer [skip] par if isUndef(n) then a := a + 1 endif n := 1 endpar"
    assert run(rule, steps=3).state["a"] == 4


def test_a_macro_takes_its_arguments_by_name_and_a_turbo_rule_by_value():
    body = "($x in Integer, $i in Integer) = seq a := a + 1 f($i) := $x endseq"
    rules = f"macro rule r_late{body} turbo rule r_early{body}"
    assert changes("par r_late[a, 0] r_early(a, 1) endpar", rules) == {"a": 2, "f(0)": 2, "f(1)": 1}


def test_a_macro_updates_the_location_or_variable_that_it_is_given():
    rule = "par r_bump[b] let ($x = 7) in seq r_bump[$x] a := $x endseq endlet endpar"
    assert changes(rule, "rule r_bump($n in Integer) = $n := $n + 1") == {"a": 8, "b": 3}


def test_a_turbo_rule_returns_its_result_through_recursion_and_macros():
    rules = """
        macro rule r_give($v in Integer) = result := $v
        turbo rule r_factorial($n in Integer) in Integer =
          if $n = 0 then r_give[1]
          else let ($r = 0) in seq $r <- r_factorial($n - 1) result := $n * $r endseq endlet
          endif
    """
    assert changes("a <- r_factorial(5)", rules) == {"a": 120}


def test_a_variable_or_a_function_is_a_rule():
    rules = """
        rule r_put($v in Integer) = f($v) := $v
        rule r_with($r in Rule(Integer)) = $r[3]
    """
    parts = rules, "controlled next: Rule(Integer)", "function next = <<r_put(Integer)>>"
    assert changes("par r_with[<<r_put(Integer)>>] next[4] endpar", *parts) == {
        "f(3)": 3,
        "f(4)": 4,
    }


def test_an_agent_runs_the_program_of_its_narrowest_domain_even_when_new():
    signature = """
        domain Worker subsetof Agent domain Boss subsetof Worker
        static ann: Worker static bo: Boss controlled did: Agent -> Integer
    """
    made = changes(
        "par forall $x in Agent do program($x) extend Boss with $y do program($y) endpar",
        "rule r_do($n in Integer) = self.did := $n",
        signature,
        "agent Boss: r_do[2] agent Worker: r_do[1]",
    )
    assert {key: made[key] for key in made if "did" in key} == {
        "did(ann)": 1,
        "did(bo)": 2,
        "did(Boss#1)": 2,
    }
    assert made["Agent(Boss#1)"] is made["Worker(Boss#1)"] is True


@pytest.mark.parametrize(
    "rule", ["digit := 10", "seq digit := 10 digit := 1 endseq", "r_set[digit]"]
)
def test_a_value_outside_the_domain_is_an_error(rule):
    simulation = run(rule, "rule r_set($l in Integer) = $l := 10")
    assert (simulation.end, simulation.message) == (
        "error",
        "`digit` takes a value in Digit, not 10.",
    )


def test_choose_draws_from_endless_domains():
    rule = "choose $n in Natural, $r in Real, $c in Colour do par a := $n real := $r endpar"
    state = run(rule, signature="controlled real: Real").state
    assert state["a"] > 1
    assert state["real"] != round(state["real"])


def test_initial_values_come_after_those_that_they_read():
    init = "function early = late + f(7) function late = a function f($x in Integer) = $x * b"
    signature = "controlled early: Integer controlled late: Integer"
    assert run("skip", "", signature, init).states[0]["early"] == 15


def test_overloaded_locations_keep_their_name():
    signature = "controlled f: Integer controlled f: Colour -> Colour"
    rule = "par f := 1 f(1) := 2 f(RED) := GREEN endpar"
    assert changes(rule, signature=signature) == {"f": 1, "f(1)": 2, "f(RED)": "GREEN"}


def test_an_invariant_about_an_input_sees_the_state_before_the_step():
    parts = "invariant over m: m != a", "monitored m: Integer"
    assert run("a := m", *parts, steps=2, inputs={"m": [5, 6]}).end == "limit"
    broken = run("a := m", *parts, steps=2, inputs={"m": [5, 5]})
    assert (broken.end, broken.run.steps) == ("invariant", 1)
    assert broken.message.endswith("with the next step's inputs: `a` is 5, `m` is 5.")


def test_a_shared_location_is_asked_for_and_then_updated():
    rule = "seq s := s + 1 a := s endseq"
    simulation = run(rule, signature="shared s: Integer", steps=2, inputs={"s": [10, 20]})
    assert [(state["s"], state["a"]) for state in simulation.states[1:]] == [(11, 11), (21, 21)]


def test_the_clock_moves_only_in_steps_that_read_it():
    rule = "par a := a + 1 if a != 2 then b := mCurrTimeSecs + mCurrTimeMillisecs endif endpar"
    signature = "monitored mCurrTimeSecs: Integer monitored mCurrTimeMillisecs: Integer"
    states = run(rule, signature=signature, steps=3).states
    assert [state["b"] for state in states[1:]] == [1001, 1001, 2002]
