"""Steps in time: durations, waking, resources, and the composition of machines."""

import pytest

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.values.atoms import TRUE
from tests.support.models import start
from tests.support.timed import model, timed

TWO = "Integer n := 0; Integer m := 0;"


def once(annotations, name="n", effect=None):
    return f"R1: {{ {annotations} if {name} = 0 then {effect or f'{name} := 1;'} }}"


def sub(name, annotations):
    return f"SUB MACHINE: {name} RULES: R1: {{ {annotations} if True then skip; }}"


def test_a_rule_reads_at_its_start_and_writes_at_its_end():
    run = timed(model(once("t := 5;", effect="n := m + 10;"), once("t := 2;", "m"), variables=TWO))
    assert (run.changes, run.end) == ([(2, "m", "1"), (5, "n", "10")], "halted")


def test_instants_are_exact():
    thrice = "R1: { t := 0.1; if n < 3 then n := n + 1; }"
    run = timed(model(thrice, once("t := 0.3;", "m"), variables=TWO))
    assert (run.run.steps, run.time) == (3, 0.3)
    assert timed(model("R1: { t := 1 / 3; if n < 3 then n := n + 1; }")).time == 1


def test_expressions_follow_their_types():
    effect = "n := -7 / 2 * 10 + 7 % 4; x := 7.0 / 2 + now; result := K;"
    variables = "Integer n := 0; Float x := 0; const Integer K := 9 / 2; Integer result := 0;"
    run = timed(model(once("t := K / 8;", effect=effect), variables=variables))
    assert (run.state["n"], run.state["x"], run.state["result"], run.time) == (-27, 3.5, 4, 0.5)


def test_intervals_are_drawn_at_random_or_at_an_end():
    text = model(once("t := [2, 3]; power := [10, 20];"))
    runs = [timed(text, seed=seed) for seed in range(5)]
    assert len({run.time for run in runs}) == 5
    assert all(2 <= run.time <= 3 and 10 <= run.resources["power"][0][1] <= 20 for run in runs)
    assert timed(text, draws=("least", "greatest")).resources == {"power": [[0, 20], [2, 0]]}
    assert timed(text, draws=("greatest", "least")).resources == {"power": [[0, 10], [3, 0]]}


def test_one_enabled_rule_is_picked_and_else_only_without_one():
    text = model(
        "R1: { if n = 0 then n := 1; } R2: { if n = 0 then n := 2; }"
        "R3: { t := 1; else then n := 9; }"
    )
    assert {timed(text, 1, seed=seed).state["n"] for seed in range(12)} == {1, 2}
    assert timed(text, 2).state["n"] == 9


@pytest.mark.parametrize(
    ("own", "first", "second", "time", "power"),
    [
        ("", "t := 3; power := 10;", "t := 6; power := 20;", 6, 30),
        ("t := 1;", "t := 3; power := 10;", "", 1, 10),
        ("power := 5;", "t := 3; power := 10;", "power := 20;", 3, 5),
        ("", "t := [1, 9]; power := [1, 2];", "t := [4, 5]; power := 20;", 4, 21),
        ("", "t := next;", "t := 2; power := 1;", 2, 1),
    ],
)
def test_children_run_side_by_side_and_their_parent_overrides(own, first, second, time, power):
    more = sub("S", first) + sub("T", second)
    run = timed(model(once(own, effect="S(); T(); n := 1;"), more=more), draws=("least", "least"))
    assert run.resources == {"power": [[0, power], [time, 0]]}


def test_a_function_machine_costs_in_an_effect_but_not_in_a_guard():
    function = """FUNCTION MACHINE: f INPUT VARIABLES: Integer i; OUTPUT VARIABLE: Integer result;
        RULES: R1: { t := 4; power := 7; if i < 5 then result := i + 1; }"""
    run = timed(model(once("", effect="n := f(f(n));"), more=function))
    assert (run.changes, run.resources) == ([(4, "n", "2")], {"power": [[0, 14], [4, 0]]})
    assert timed(model("R1: { if f(n) = 1 then n := 1; }", more=function)).time == 0
    run = timed(model(once("", effect="n := f(5);"), more=function))
    assert (run.end, run.blamed[-1]) == ("error", "f(5)")


def test_a_resource_is_free_again_at_the_end_and_a_rule_of_no_time_holds_none():
    later = (
        "R1: { t := 2; if m = 0 then m := 1; } R2: { t := 1; power := 100; if m = 1 then m := 2; }"
    )
    text = model(once("t := 2; power := 100;"), later, once("power := 500;", "k"))
    run = timed(text.replace("Integer n := 0;", TWO + "Integer k := 0;"))
    assert (run.end, run.resources) == ("halted", {"power": [[0, 100], [3, 0]]})


def test_a_waiting_rule_holds_its_resources_too():
    run = timed(
        model(once("t := next; power := 60;"), once("t := 1; power := 60;", "m"), variables=TWO)
    )
    assert (run.end, run.time, run.resources) == ("exhausted", 0, {"power": [[0, 120]]})


def test_idle_machines_do_not_wake_one_another_for_ever():
    idle = "R1: { t := next; if True then skip; }"
    run = timed(model(idle, idle, once("t := 3;")))
    assert (run.end, run.time, run.run.steps) == ("halted", 3, 2)


def test_a_signal_in_the_step_that_frees_a_machine_is_not_missed():
    watcher = once("t := 3;", "m") + "R2: { t := next; if m = 1 and n >= 0 then m := 2; }"
    assert timed(model(once("t := 3;"), watcher, variables=TWO)).changes[-1] == (3, "m", "2")
    deaf = watcher.replace(" and n >= 0", "")
    assert timed(model(once("t := 3;"), deaf, variables=TWO)).state["m"] == 1


def test_an_edit_is_a_signal():
    text = model("R1: { t := 2; if go then n := 1; } R2: { t := next; else then skip; }")
    run = timed(text.replace("VARIABLES:", "VARIABLES: Boolean go := False;")).run
    run.outcome = None
    run.edit({"go": TRUE})
    run.step(), run.step()
    assert run.state["n"] == 1


def test_rules_clash_only_if_they_end_together():
    run = timed(model(once("t := 2;"), once("t := 2;", effect="n := 2;")))
    assert (run.end, run.blamed) == ("clash", ["n := 1", "n := 2"])
    assert timed(model(once("t := 2;"), once("t := 3;", effect="n := 2;"))).state["n"] == 2
    assert timed(model(once("t := 2;", effect="n := 1; n := 2;"))).end == "clash"


def test_time_that_never_passes_is_an_error_at_the_rule():
    spinning = "R1: Spin { if True then n := 1 - n; }"
    run = timed(model(once("t := 1;", "m"), spinning, variables=TWO), 5_000)
    assert (run.end, run.blamed) == ("error", [spinning])
    assert run.message.startswith("Time never passes beyond 0")
    counting = model("R1: { if True then n := n + 1; }")
    assert "LIPARI_MAX_LOOP" in timed(counting, limits=Limits(loop_iterations=50)).message
    assert timed(model("R1: { if n < 2500 then n := n + 1; }"), 5_000).end == "halted"


def test_a_run_that_is_taken_up_again_equals_one_that_never_stopped():
    text = model(
        "R1: { t := [1, 4]; power := [1, 9]; if True then n := n + 1; }",
        "R1: { t := 3; if n > m then m := n; } R2: { t := next; else then skip; }",
        variables=TWO,
    )
    whole, resumed = start(text, file="main.tasm"), start(text, file="main.tasm")
    reading = resumed.linker.main.specification
    for _ in range(30):
        whole.step(), resumed.step()
        oracle = SeededOracle(1, resumed.evaluation.oracle.draws)
        loaded = Reading(reading, (), resumed.linker.sources)
        resumed = Run(
            loaded, None, oracle, Limits(), state=dict(resumed.state), steps=resumed.steps
        )
        assert resumed.state == whole.state
