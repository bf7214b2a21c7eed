"""What the other features show of a private module, as its readers come and go."""

import time
from dataclasses import asdict

import pytest

from tests.support.client import close_code
from tests.support.modules import asker, package
from tests.support.server import PATIENCE


@pytest.fixture
def ada(people):
    return people.add("Ada")


@pytest.fixture
def bob(people):
    return people.add("Bob")


@pytest.fixture
def team(people, ada, bob):
    return people.team(admin=ada, members=[bob])


@pytest.fixture
def project(ada, bob, team):
    """Bob's own. It fetches his team's private module, once it has made a step."""
    ada.ok("POST", "/modules", json=asdict(package(f"{team.handle}/teller@1.0.0")))
    return bob.project({"main.lip": asker(f'"{team.handle}/teller" + "@1"')})


def test_an_exploration_is_lost_with_the_right_to_its_module(bob, team, project):
    path = f"{project.path}/exploration"
    bob.ok("PUT", path, json={"file": project.files["main.lip"], "reach": 'x = "1.0.0"'})
    deadline = time.monotonic() + PATIENCE
    while (found := bob.ok("GET", path))["status"] in ("queued", "running"):
        assert time.monotonic() < deadline, found
        time.sleep(0.02)
    trace = f"{path}/{found['id']}/traces/0/run"
    bob.ok("POST", trace)
    bob.ok("POST", f"/teams/{team.id}/leave")
    assert bob.post(trace).status_code == 404
    assert bob.ok("GET", path) is None
    assert bob.ok("GET", f"{project.path}/runs") == []


def test_a_step_that_fetches_the_module_is_not_described_to_its_maker(people, bob, project):
    run, cy = project.start(), people.add("Cy", project=project, role="editor")
    assert cy.get(run.path).status_code == 200
    assert cy.post(f"{run.path}/steps", json={"step": 0, "plan": {}}).status_code == 404
    assert run.info["step"] == 1


def test_comments_on_a_step_are_only_for_those_who_see_its_run(people, ada, bob, team, project):
    run, cy = project.start(), people.add("Cy", project=project, role="editor")
    run.finish()
    threads, anchor = f"{project.path}/threads", {"kind": "step", "run": run.id, "step": 1}
    thread = bob.ok("POST", threads, json={"anchor": anchor, "text": f"@{cy.handle} It says 1.0.0"})
    replies = f"{threads}/{thread['id']}/comments"
    assert cy.ok("GET", threads) == cy.ok("GET", "/inbox") == []
    assert cy.post(replies, json={"text": "Does it?"}).status_code == 404

    ada.ok("PUT", f"/teams/{team.id}/members", json={"handle": cy.handle, "role": "member"})
    assert len(cy.ok("GET", threads)) == len(cy.ok("GET", "/inbox")) == 1
    cy.ok("POST", replies, json={"text": "So it does."})


@pytest.mark.parametrize("way", ["leaving", "removal", "deletion"])
def test_losing_a_team_closes_a_run_that_holds_a_module_which_it_read(ada, bob, team, way):
    audience = {"visibility": "teams", "teams": [team.handle]}
    draft = asdict(package(f"{ada.handle}/teller@1.0.0")) | {"audience": audience}
    ada.ok("POST", "/modules", json=draft)
    run = bob.run(asker(f'"{ada.handle}/teller@1"'))
    client, method, path = {
        "leaving": (bob, "POST", "/leave"),
        "removal": (ada, "DELETE", f"/members/{bob.id}"),
        "deletion": (ada, "DELETE", ""),
    }[way]
    client.ok(method, f"/teams/{team.id}{path}")
    assert close_code(run.socket) == 4404


def test_a_team_that_has_published_stays(ada, team, project):
    refused = ada.delete(f"/teams/{team.id}")
    assert (refused.status_code, f"{team.handle}/teller" in refused.text) == (409, True)
    assert project.start().finish()["end"] == "halted"
