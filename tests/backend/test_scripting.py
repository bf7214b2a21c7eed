"""The Python API, beyond what its page shows."""

import json
import pickle
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import lipari

EXAMPLES = Path(__file__).parents[2] / "examples"
ECHO = """
monitored given
rule Main =
  got := given
  if given = Red then isConstant := true
"""


@pytest.mark.parametrize(
    "value",
    [
        None,
        True,
        10**30,
        0.5,
        "some text",
        [1, [False, "a"], {"k": {1, 2}}],
        {(1, 2), frozenset({3})},
        Counter("aab"),
        list(range(600)),
        set(range(600)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_value_comes_out_as_it_went_in(value):
    got = lipari.loads(ECHO).run(1, inputs={"given": value}).state.get("got")
    assert (got, type(got)) == (value, type(value))


def test_a_text_is_a_constant_where_the_model_or_the_domain_says_so():
    assert lipari.loads(ECHO).run(1, inputs={"given": "Red"}).state["isConstant"] is True
    model = lipari.loads("""
        enum Colour = {Red, Green}
        monitored colour : Colour
        monitored name : STRING
        monitored door(n) : BOOLEAN
        rule Main = seen := [colour ∈ Colour, colour ≠ Red, name = "Red", door(1), door(2)]
    """)
    inputs = {"colour": "Green", "name": "Red", "door": True, "door( 2 )": False}
    assert model.run(1, inputs=inputs).state["seen"] == [True, True, True, True, False]


def test_a_run_goes_on_unharmed_after_a_wrong_input():
    model = lipari.loads("""
        monitored m : [0 .. 1]
        rule Main = choose n ∈ [1 .. 1000] do print n + m
    """)
    run = model.run(2, seed=3, inputs={"m": 0})
    for wrong, error in [({"m": 2}, ValueError), ({"n": 0}, ValueError), ({"m": ...}, TypeError)]:
        with pytest.raises(error):
            run.step(inputs=wrong)
    run.step(3, inputs={"m": 0})
    assert run.output == model.run(5, seed=3, inputs={"m": 0}).output
    assert repr(run) == "<Run paused after 5 steps (seed 3)>"


@pytest.mark.parametrize(
    "file",
    [
        "lift/lift.asm",
        "philosophers/philosophers.casm",
        "fast-mutex-pluscal/FastMutex.tla",
        "level-crossing/crossing.tasm",
    ],
)
def test_each_notation_runs_as_at_a_terminal(file, monkeypatch, capsys):
    from lipari_backend.cli.main import main

    options = ["--steps", "9", "--seed", "2", "--json"]
    monkeypatch.setattr(sys, "argv", ["lipari", "run", str(EXAMPLES / file), *options])
    main()
    report = json.loads(capsys.readouterr().out)
    run = lipari.load(EXAMPLES / file).run(9, seed=2)
    assert (run.steps, run.output) == (report["steps"], report["output"])
    assert run.time == report.get("time")
    atoms = {key: value for key, value in run.state.items() if isinstance(value, int | str)}
    assert atoms and atoms.items() <= report["state"].items()


def test_a_text_is_recognised_and_may_fetch_modules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert lipari.loads("CoreASM A use Standard init R\r\nrule R = x := 1").run(1).state == {"x": 1}
    run = lipari.loads("""
        rule Main = seq
          s := fetch from "std/stack@1"
          request s to push(4)
          request s to pop into top
          halt
    """).run(20)
    assert (run.end, run.failed, run.state["top"], run.state["s"]) == (
        "halted",
        False,
        4,
        "Stack#1",
    )
    assert list(tmp_path.iterdir()) == []


def test_a_models_problems_include_advice():
    model = lipari.loads("function n initially 0\nrule Main = n := null")
    ((code, message),) = [(each.code, each.message) for each in model.problems]
    assert code == "never-written"
    assert message.endswith("Did you mean `undef`?")


def test_what_cannot_be_done_is_explained(tmp_path):
    with pytest.raises(lipari.LoadError, match="There is no file") as raised:
        lipari.load(tmp_path / "missing.lip")
    assert pickle.loads(pickle.dumps(raised.value)).problems == raised.value.problems != ()
    with pytest.raises(ValueError, match="is for PlusCal"):
        lipari.load(EXAMPLES / "lift/lift.asm", config="a.cfg")
    model = lipari.loads("function n initially 0\nrule Main = n := n + 1")
    for call in (
        lambda: model.run(-1),
        lambda: model.run(seed="1"),
        lambda: model.explore(max_states=0),
        lambda: model.explore(reach="n +"),
    ):
        with pytest.raises(ValueError, match=r"must be a whole number|is no condition"):
            call()
    assert model.explore(max_depth=3).verdict == "incomplete"


def test_a_broken_property_has_its_loop():
    found = lipari.loads("""
        function n initially 0
        property Ends: eventually(n = 5)
        rule Main = n := if n = 2 then 1 else n + 1
    """).explore()
    assert (found.verdict, found.distinct_states) == ("property", 3)
    values = [state["n"] for state in found.trace]
    assert (values[0], set(values[found.loop :])) == (0, {1, 2})


def test_importing_the_package_loads_nothing_until_a_name_is_used():
    script = "import sys, lipari; print(sorted(m for m in sys.modules if m.startswith('lipari')))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "['lipari']\n"
