"""Schemathesis makes requests from our own schema, and none may find a fault in the server.

`FUZZ_EXAMPLES=50 FUZZ_SEED=2` in the environment makes it look deeper. Whatever is generated, the
server and its workers can contact nobody, and Schemathesis only that server.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from lipari_backend.openapi import schema
from tests.support.furnished import furnish
from tests.support.people import People
from tests.support.server import PATIENCE, Server, environment

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "2"))
SEED = int(os.environ.get("FUZZ_SEED", "1"))
HERE = Path(__file__).parent
SETTINGS = {
    "log_level": "info",
    "log_format": "json",
    "max_runs": 1,
    "max_run_steps": 1_000,
    "max_exploration_seconds": 20,
    "max_failed_sign_ins": 1,
}


@pytest.fixture
def people(tmp_path, monkeypatch):
    monkeypatch.setenv(
        "PYTHONPATH", str(HERE.parents[1] / "support" / "isolated"), prepend=os.pathsep
    )
    with Server(tmp_path / "data", **SETTINGS) as server, People(server) as people:
        yield people


def plan_for(world):
    ids = world.ids
    return {
        "schema": schema(),
        "url": world.ada.server.url,
        "seed": SEED,
        "examples": EXAMPLES,
        "patience": PATIENCE,
        "ids": ids,
        "names": {"file": ids["file_id"], "run": ids["run_id"], "person": ids["person_id"]},
        "details": {"step": 2, "index": 0, "handle": "bob", "location": "n", "version": "1.0.0"},
        "cookies": [
            ("/api/v1/server/", dict(world.owner.cookies)),
            ("/api/v1/entrance", {}),
            ("/", dict(world.ada.cookies)),
        ],
    }


def test_no_generated_request_finds_a_fault(people, tmp_path):
    server, world = people.server, furnish(people)
    plan = plan_for(world)
    itself = f'rule Main = m := fetch from "http://localhost:{server.port}/m.lip"'
    assert world.ada.project({"main.lip": itself}).analysis()["problems"]
    assert "Isolation has refused" in server.log

    before = len(server.log)
    done = subprocess.run(
        [sys.executable, HERE / "fuzzing.py"],
        input=json.dumps(plan),
        env=environment() | {"ISOLATED_EXCEPT": f"127.0.0.1:{server.port}"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=PATIENCE * (EXAMPLES + 5),
    )
    server.stop()
    records = [json.loads(line) for line in server.log[before:].splitlines() if line[:1] == "{"]
    traces = {each["exception"][-1_000:] for each in records if "exception" in each}
    assert not (done.returncode or traces), "\n".join([done.stdout, done.stderr, *traces])

    operations = {
        o["operationId"] for each in plan["schema"]["paths"].values() for o in each.values()
    }
    assert operations <= {each.get("route") for each in records}
    succeeded = {each["route"] for each in records if each.get("status", 400) < 300}
    assert len(succeeded & operations) > len(operations) / 2
