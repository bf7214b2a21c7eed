"""The limits' values, and both sides of those that their own features' tests do not try.

| Limit | Also in |
|---|---|
| A file, a project, an upload | backend/test_imports.py |
| Loops, calls and agents in `.lip` | engine/runtime/test_limits.py |
| A stored run's steps, runs at once, real time and memory | backend/test_run_limits.py |
| A fetched module | registry/test_fetching.py, registry/test_resolving.py |
| Failed sign-ins, guests and sign-ups | backend/people/ |
| Quotas, retention and stopping | backend/operations/ |
"""

import asyncio
import signal
import sys
from datetime import timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import update

from lipari.core.limits import Limits
from lipari.loading import LoadError
from lipari.values.errors import ModelError
from lipari_backend.runs.turns import Turns
from lipari_backend.settings import Settings
from lipari_backend.sharing.bin import destroy_overdue
from lipari_backend.storage.tables import ProjectRow, RunRow, now
from lipari_backend.workers import confinement
from tests.support.models import simulate
from tests.support.people import People
from tests.support.server import Server

DEFAULTS = {
    "source_bytes": 2_000_000,
    "project_files": 2_000,
    "project_bytes": 100_000_000,
    "nesting": 200,
    "loop_iterations": 1_000_000,
    "call_depth": 10_000,
    "agents": 100_000,
    "step_seconds": 10,
    "worker_bytes": 2_000_000_000,
    "run_steps": 10_000_000,
    "run_bytes": 1_000_000_000,
    "runs_per_person": 4,
    "fetch_bytes": 10_000_000,
    "fetch_seconds": 10,
    "fetch_redirects": 5,
    "fetch_depth": 20,
    "failed_sign_ins": 10,
}
COUNTER = "function n initially 0\nagent A = n := n + 1\n"
# STEP is the one rule of each, and MORE a further declaration.
MODELS = {
    "lip": "function x initially 0\nMORE\nrule Main = STEP",
    "casm": "CoreASM A use Standard init R function x: -> NUMBER initially 0 MORE rule R = STEP",
    "asm": "asm main import StandardLibrary signature: controlled x: Integer "
    "derived down: Integer -> Integer definitions: MORE main rule r_Main = STEP "
    "default init s: function x = 0",
    "tla": "---- MODULE main ----\nEXTENDS Integers\nMORE\n"
    "(* --algorithm a variables x = 0; begin L: STEP; end algorithm *)\n====",
    "tasm": "ENVIRONMENT: VARIABLES: Integer x := 0; "
    "MAIN MACHINE: A RULES: R1: Go { t := 1; if x = 0 then STEP; }",
}
NO_MORE = {"asm": "function down($n in Integer) = 0"}


def model(notation, rule, more=None):
    return MODELS[notation].replace("STEP", rule).replace("MORE", more or NO_MORE.get(notation, ""))


def x_after(notation, rule, more=None, **limits):
    """The value of `x` after the step, or else why there is none."""
    try:
        text = model(notation, rule, more)
        run = simulate(
            text, 2 if notation == "tasm" else 1, file=f"main.{notation}", limits=Limits(**limits)
        )
    except LoadError as error:
        return str(error)
    return run.message if run.end == "error" else run.state["x"]


def test_the_defaults_are_those_that_are_promised():
    assert {name: Settings.model_fields[f"max_{name}"].default for name in DEFAULTS} == DEFAULTS


@pytest.mark.parametrize("notation", MODELS)
def test_a_file_may_have_as_many_bytes_as_the_limit_and_no_more(notation):
    size = len(model(notation, "x := 1").encode())
    assert x_after(notation, "x := 1", source_bytes=size) == 1
    assert "(LIPARI_MAX_SOURCE_BYTES)" in x_after(notation, "x := 1", source_bytes=size - 1)


@pytest.mark.parametrize("notation", MODELS)
def test_terms_nest_as_deep_as_the_limit_and_a_chain_is_no_nesting(notation):
    # The innermost term is a level too, and in AsmetaL so is the rule.
    most = 198 if notation == "asm" else 199
    deepest, deeper = (f"x := {'(' * depth}1{')' * depth}" for depth in (most, most + 1))
    assert x_after(notation, deepest) == 1
    assert "the limit is 200 (LIPARI_MAX_NESTING)" in x_after(notation, deeper)
    assert x_after(notation, "x := " + " + ".join(["1"] * 500)) == 500


@pytest.mark.parametrize(
    ("notation", "opening", "closing", "most"),
    [
        ("lip", "if true then ", "", 199),
        ("casm", "par ", " endpar", 199),
        ("asm", "if true then ", " endif", 198),
        ("tla", "if TRUE then ", "; end if", 199),
    ],
)
def test_rules_nest_as_deep_as_the_limit_and_no_deeper(notation, opening, closing, most):
    deepest, deeper = (f"{opening * depth}x := 1{closing * depth}" for depth in (most, most + 1))
    assert x_after(notation, deepest) == 1
    assert "(LIPARI_MAX_NESTING)" in x_after(notation, deeper)


@pytest.mark.parametrize(
    ("notation", "loop"),
    [
        ("casm", "while x < {} do x := x + 1"),
        ("asm", "while x < {} do x := x + 1"),
        ("asm", "iterate if x < {} then x := x + 1 endif enditerate"),
    ],
)
def test_a_loop_may_go_round_as_often_as_the_limit_in_other_notations_too(notation, loop):
    assert x_after(notation, loop.format(50), loop_iterations=50) == 50
    assert "(LIPARI_MAX_LOOP_ITERATIONS)" in x_after(notation, loop.format(51), loop_iterations=50)


@pytest.mark.parametrize(
    ("notation", "down"),
    [
        ("casm", "derived down(n) = if n > 1 then down(n - 1) else 1"),
        ("asm", "function down($n in Integer) = if $n > 1 then down($n - 1) else 1 endif"),
        ("tla", "RECURSIVE down(_)\ndown(n) == IF n > 1 THEN down(n - 1) ELSE 1"),
    ],
)
def test_calls_may_nest_as_deep_as_the_limit_in_other_notations_too(notation, down):
    assert x_after(notation, "x := down(40)", down, call_depth=40) == 1
    assert "(LIPARI_MAX_CALL_DEPTH)" in x_after(notation, "x := down(41)", down, call_depth=40)


def test_instances_of_modules_count_as_agents():
    making = "seq forall i in [1..{}] do m(i) := fetch from M next x := 1"
    module = "module M with\n  entry e\n  do\n    accept e do skip"
    assert x_after("lip", making.format(9), module, agents=10) == 1
    assert "(LIPARI_MAX_AGENTS)" in x_after("lip", making.format(10), module, agents=10)


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
def test_each_step_has_its_whole_time_and_a_worker_its_whole_memory(monkeypatch):
    world = SimpleNamespace(seconds=0, step=0, memory=DEFAULTS["worker_bytes"])
    monkeypatch.setattr(confinement, "time", SimpleNamespace(monotonic=lambda: world.seconds))
    monkeypatch.setattr(confinement, "memory_in_use", lambda: world.memory)
    monkeypatch.setattr(signal, "setitimer", lambda *_: None)
    before = signal.getsignal(signal.SIGALRM)

    def tick(**changes):
        vars(world).update(changes)
        signal.getsignal(signal.SIGALRM)(signal.SIGALRM, None)

    try:
        with confinement.watched(Settings(), lambda: world.step):
            tick(seconds=10)
            tick(step=1)
            tick(seconds=20)
            with pytest.raises(ModelError, match=r"10 seconds \(LIPARI_MAX_STEP_SECONDS\)"):
                tick(seconds=20.1)
            tick(seconds=30, step=2)
            with pytest.raises(ModelError, match="LIPARI_MAX_WORKER_BYTES"):
                tick(memory=world.memory + 1)
    finally:
        signal.signal(signal.SIGALRM, before)


def test_four_of_a_persons_runs_move_at_once_and_the_fifth_waits():
    settings = Settings()
    turns = Turns(settings.max_runs_per_person, settings.max_runs)
    asked = [turns.request("ada", asyncio.Event()) for _ in range(5)]
    assert [turn.has_come for turn in asked] == [True] * 4 + [False]


def test_a_runs_bytes_and_a_stay_in_the_bin_last_up_to_their_limits(people):
    ada = people.add()
    run, gone = ada.run(COUNTER), ada.project({})

    def change(table, key, **values):
        with people.database.writing() as session:
            session.execute(update(table).filter_by(id=key).values(values))
            destroy_overdue(session, Settings())

    change(RunRow, run.id, size=DEFAULTS["run_bytes"] - 10_000)
    assert run.step()["ending"] is None
    change(RunRow, run.id, size=DEFAULTS["run_bytes"] - 1)
    assert "(LIPARI_MAX_RUN_BYTES)" in run.finish()["finding"]["message"]
    assert run.state() == {"n": str(run.frame["step"])}

    month_ago, hour = now() - timedelta(days=30), timedelta(hours=1)
    change(ProjectRow, gone.id, deleted_at=month_ago + hour)
    assert len(ada.ok("GET", "/bin")) == 1
    change(ProjectRow, gone.id, deleted_at=month_ago - hour)
    assert ada.ok("GET", "/bin") == []


def test_a_query_that_takes_too_long_names_its_limit(tmp_path):
    settings = {"max_query_seconds": 1e-6, "metrics_token": "for-the-metrics"}
    with Server(tmp_path / "data", **settings) as server, People(server) as people:
        rules = "".join(f"rule R{number} = x := {number}\n" for number in range(10_000))
        project = people.add().project({"main.lip": rules})
        refused = project.client.get(f"{project.path}/files/{project.files['main.lip']}/analysis")
        assert refused.status_code == 413 and "(LIPARI_MAX_QUERY_SECONDS)" in refused.text
        bearer = {"Authorization": "Bearer for-the-metrics"}
        metrics = project.client.get(f"{server.url}/metrics", headers=bearer)
        assert 'lipari_lost_jobs_total{why="stuck"} 1' in metrics.text
