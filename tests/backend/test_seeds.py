"""Rounds of seeds on the server, and opening one as a run."""

from collections import Counter

from lipari.core.limits import Limits
from lipari.loading import Files
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.seeds.trying import try_seeds
from tests.support.models import TextLoader

TANK = """
monitored inflow : [0 .. 5]
function level initially 0
invariant NoOverflow: level ≤ 10
rule Main = level := level + inflow
"""


def tried_here(seeds, steps, **options):
    files = Files(TextLoader({"main.lip": TANK}), Limits())
    reading = files.runnable("main.lip")

    def new_run(seed):
        return Run(reading, files, SeededOracle(seed), Limits())

    return try_seeds(new_run, seeds, steps, lambda: False, **options)


def test_a_run_that_is_out_of_time_counts_as_cut_short():
    tally = tried_here(range(3), 2, seconds_each=-1)
    assert (tally.ends, tally.cut_short) == ({"limit": 3}, 3)


def test_rounds_try_each_seed_once_and_a_failure_opens_as_a_run(owner):
    project = owner.project({"main.lip": TANK})
    route = f"{project.path}/files/{project.files['main.lip']}/seeds"
    # More stretches than a round has batches, so that some are left for the next.
    body = {"seeds": [{"first": first, "count": 8} for first in range(1, 41, 8)], "steps": 3}
    ends, failed, rounds = Counter(), [], 0
    while body["seeds"]:
        answer = owner.ok("POST", route, json=body)
        body |= {"seeds": answer["rest"], "edition": answer["edition"]}
        ends, rounds = ends + Counter(answer["ends"]), rounds + 1
        failed += [run["seed"] for cause in answer["causes"] for run in cause["runs"]]
    expected = tried_here(range(1, 41), 3)
    assert rounds > 1
    assert (ends, sorted(failed)) == (expected.ends, [each.seed for each in expected.failures])
    assert owner.ok("GET", f"{project.path}/runs") == []

    failure = expected.failures[0]
    project.start(seed=failure.seed, drawn_steps=3)
    (run,) = owner.ok("GET", f"{project.path}/runs")
    assert (run["step"], run["ending"]["finding"]["message"]) == (3, failure.finding.message)

    shorter = project.start(seed=failure.seed, drawn_steps=2)
    shorter.send("step")
    assert shorter.until(status="asking", step=2)["question"]["location"] == "inflow"

    body["seeds"] = [{"first": 0, "count": 1}]
    tab = project.tab().type("// Edited.\n").saved()
    assert owner.post(route, json=body).json()["code"] == "conflict"
    tab.type("rule (\n").saved()
    assert owner.post(route, json=body).json()["code"] == "does-not-load"
    body["seeds"] = [{"first": 2**53 - 1, "count": 2}]
    assert "the largest seed" in owner.post(route, json=body).json()["message"]
