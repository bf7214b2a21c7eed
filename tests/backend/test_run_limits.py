import asyncio
from contextlib import suppress

import psutil
import pytest

from lipari_backend.runs.turns import Turns
from tests.support.server import eventually

COUNTER = "function n initially 0\nagent A = n := n + 1\n"
ENDLESS_LOOP = "function n initially 0\nagent A =\n  while true do n := n + 1\n"
ENDLESS_RECURSION = "function n\nagent A = n := deeper(0)\nderived deeper(k) = deeper(k + 1) + 1\n"
ENDLESS_START = f"{COUNTER}function x initially Spin\nrule Spin = while true do result := 1\n"
DOUBLING = 'function s initially "x"\nagent A =\n  while true do s := s + s\n'
HOARDING = (
    "function f(Number)\nagent A =\n  forall i in [1..900000] do f(i) := [i, {i}, [i, {i}]]\n"
)


def workers(owner, duty=None):
    """Without a duty, their template too."""
    found = []
    for each in psutil.Process(owner.server.process.pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            found += [each] * (is_alive(each) and (not duty or each.name() == f"lipari {duty}"))
    return found


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def assert_ends_at_line_3(owner, model, setting):
    ending = owner.run(model).finish()
    assert (ending["end"], ending["failed"]) == ("error", True)
    assert setting in ending["finding"]["message"]
    place = ending["finding"]["remarks"][0]["place"]
    assert (place["file"], place["line"]) == ("main.lip", 3)
    assert owner.run(COUNTER).step()["step"] == 1


@pytest.mark.parametrize(
    ("model", "setting"),
    [(ENDLESS_LOOP, "LIPARI_MAX_LOOP_ITERATIONS"), (ENDLESS_RECURSION, "LIPARI_MAX_CALL_DEPTH")],
    ids=["loop", "recursion"],
)
def test_an_endless_step_ends_at_its_source(serve, model, setting):
    assert_ends_at_line_3(serve(max_step_seconds=600), model, setting)


def test_a_slow_step_ends_at_its_source(serve):
    owner = serve(max_step_seconds=3, max_loop_iterations=10**12)
    assert_ends_at_line_3(owner, ENDLESS_LOOP, "(LIPARI_MAX_STEP_SECONDS)")
    ending = owner.run(ENDLESS_START).frame["ending"]
    assert "(LIPARI_MAX_STEP_SECONDS)" in ending["finding"]["message"]


@pytest.mark.parametrize("model", [DOUBLING, HOARDING], ids=["at-once", "bit-by-bit"])
def test_a_model_that_eats_memory_ends_at_its_source(serve, model):
    owner = serve(max_worker_bytes=200_000_000, max_step_seconds=600)
    assert_ends_at_line_3(owner, model, "200,000,000 bytes (LIPARI_MAX_WORKER_BYTES)")


def test_the_server_goes_on_answering_while_every_run_is_stuck(serve):
    owner = serve(max_step_seconds=600, max_loop_iterations=10**12, max_runs=1)
    project = owner.project({"main.lip": ENDLESS_LOOP})
    stuck = project.start()
    stuck.send("step")
    stuck.until(status="running")
    project.tab().type("rule R = skip\n").saved()
    assert project.analysis()["outline"][-1]["name"] == "R"
    assert stuck.state(0) == project.start().state(0) == {"n": "0"}
    assert stuck.info["status"] == "running"

    everyone = workers(owner)
    owner.server.kill()
    assert len(everyone) >= 4
    assert eventually(lambda: not any(map(is_alive, everyone)), "the workers to go")


def test_a_worker_that_does_not_stop_by_itself_is_killed(serve):
    owner = serve(max_step_seconds=3, max_query_seconds=3)
    run = owner.run(COUNTER)
    run.step(3)
    frozen = workers(owner, "runs")
    for worker in frozen:
        worker.suspend()
    assert "LIPARI_MAX_STEP_SECONDS" in run.finish()["finding"]["message"]
    assert run.state() == {"n": "3"}
    assert eventually(lambda: not all(map(is_alive, frozen)), "the worker to be killed")


def test_a_run_goes_on_when_its_worker_dies(serve):
    owner = serve()
    run = owner.run(f"{COUNTER}agent B = print n\n")
    run.send("play", speed=3_000)
    reached = run.until(lambda frame: frame["step"] > 100)["step"]
    run.state(1)
    for worker in workers(owner):
        with suppress(psutil.NoSuchProcess):
            worker.kill()
    died_at = run.info["step"]
    run.until(lambda frame: frame["step"] > died_at + 1_000)
    run.send("pause")
    last = run.until(status="paused")
    assert last["output_count"] == last["step"]
    for step in (reached, died_at, died_at + 1, last["step"]):
        assert run.state(step) == {"n": str(step)}


def test_runs_past_a_persons_limit_wait_their_turn(serve):
    owner = serve(max_runs_per_person=1)
    first, second, third = (owner.run(COUNTER) for _ in range(3))
    first.send("play", speed=20)
    first.until(status="running")
    for run in (second, third):
        run.send("step")
        run.until(step=0, status="queued")
    third.send("pause")
    third.until(step=0, status="paused")
    first.send("pause")
    assert second.until(status="paused")["step"] == 1


def test_one_persons_queue_holds_nobody_else_up():
    turns = Turns(per_person=1, in_all=2)
    asked = [turns.request(person, asyncio.Event()) for person in "aabc"]
    assert [turn.has_come for turn in asked] == [True, False, True, False]
    turns.give_back(asked[2])
    assert [turn.has_come for turn in asked] == [True, False, True, True]


def test_paused_runs_are_evicted_and_come_back(serve):
    # With so little memory, no worker keeps more than one.
    owner = serve(max_runs=1, max_worker_bytes=400_000_000)
    runs = [owner.run(COUNTER) for _ in range(4)]
    for _ in range(2):
        for count, run in enumerate(runs, 1):
            run.step(count)
    assert [run.state()["n"] for run in runs] == ["2", "4", "6", "8"]
    assert len(workers(owner, "runs")) == 2


def test_a_run_ends_at_the_most_steps_or_bytes_that_are_kept(serve):
    owner = serve(max_run_steps=1000, max_run_bytes=100_000)
    long = owner.run(COUNTER)
    long.step(999)
    ending = long.finish()
    assert (ending["end"], ending["failed"], long.state()) == ("limit", False, {"n": "1000"})
    assert "1,000 steps (LIPARI_MAX_RUN_STEPS)" in ending["finding"]["message"]
    wide = owner.run(
        "function f(Number)\n"
        "agent A = forall i in [1..2000] do choose k in [1..1000000] do f(i) := k\n"
    )
    assert "(LIPARI_MAX_RUN_BYTES)" in wide.finish()["finding"]["message"]
    assert wide.view()["location_count"] == 2000
