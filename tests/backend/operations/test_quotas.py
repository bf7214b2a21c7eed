"""Quotas, retention for runs, and what the server's owner sees of them and does to them."""

from dataclasses import asdict
from datetime import timedelta

import pytest
from sqlalchemy import func, select, update

from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import FrozenTextRow, RunRow, SegmentRow, now
from lipari_backend.versions.listing import name_the_present, name_version
from tests.support.client import Project, Run
from tests.support.modules import package
from tests.support.people import People
from tests.support.server import eventually

COUNTER = "function n initially 0\nagent A = n := n + 1\n"


def limit_named(response):
    assert response.status_code == 413, response.text
    return response.json()["message"].partition("(")[2].partition(")")[0]


def try_to_start(project):
    return project.client.post(f"{project.path}/runs", json={"file": project.files["main.lip"]})


def set_size(people, run, size):
    with people.database.writing() as session:
        session.execute(update(RunRow).filter_by(id=run.id).values(size=size))


def test_a_person_has_projects_and_publishes_up_to_their_quotas(serve):
    first, second, third = (package(f"ada/teller@1.0.{patch}") for patch in range(3))
    owner = serve(max_projects=2, max_published_bytes=len(first.content + second.content))
    with People(owner.server) as people:
        ada = people.add("Ada")
        given, binned = (Project(ada, ada.ok("POST", "/projects", json={})["id"]) for _ in range(2))
        ada.ok("POST", f"{given.path}/transfer", json={"to": people.team(admin=ada).id})
        ada.ok("DELETE", binned.path)
        for path in ("/projects", f"{given.path}/fork"):
            assert limit_named(ada.post(path, json={"name": "More"})) == "LIPARI_MAX_PROJECTS"
        owner.ok("POST", "/projects", json={})
        ada.ok("DELETE", f"/bin/{binned.id}")
        ada.ok("POST", "/projects", json={})

        for each in (first, second):
            ada.ok("POST", "/modules", json=asdict(each))
        assert limit_named(ada.post("/modules", json=asdict(third))) == "LIPARI_MAX_PUBLISHED_BYTES"
        handle = owner.ok("GET", "/me")["person"]["handle"]
        owner.ok("POST", "/modules", json=asdict(package(f"{handle}/teller@1.0.0")))


def test_a_project_names_versions_up_to_its_quota(owner, database):
    project, settings = owner.project({"main.lip": COUNTER}), Settings(max_named_versions=2)
    owner.ok("POST", f"{owner.project({}).path}/versions", json={"name": "Elsewhere"})

    def name(naming, *arguments):
        with database.writing() as session:
            return naming(session, settings, project.id, *arguments).id

    first, second = (name(name_the_present, each) for each in ("One", "Two"))
    name(name_version, first, None)
    name(name_the_present, "Three")
    name(name_version, second, "Renamed")
    for refused in ((name_the_present, "Four"), (name_version, first, "Four")):
        with pytest.raises(RefusalError, match=r"2 \(LIPARI_MAX_NAMED_VERSIONS\)"):
            name(*refused)
    versions = owner.ok("GET", f"{project.path}/versions")["versions"]
    assert [each["name"] for each in versions[:3]] == ["Three", "Renamed", None]


def test_a_person_stores_runs_up_to_their_quota_and_goes_on_after_making_room(serve):
    owner = serve(max_stored_runs=2, max_stored_bytes=50_000, max_guest_bytes=10_000, max_runs=1)
    with People(owner.server) as people:
        ada = people.add("Ada")
        project = ada.project({"main.lip": COUNTER})
        old, new = project.start(), project.start()
        change = {"step": 0, "change": {"type": "value", "location": "n", "value": "5"}}
        for refused in (
            try_to_start(project),
            ada.post(f"{old.path}/copy"),
            ada.post(f"{old.path}/forks", json=change),
        ):
            assert limit_named(refused) == "LIPARI_MAX_STORED_RUNS"
        assert ada.ok("GET", "/account/runs")["runs"] == 2

        set_size(people, old, 40_000)
        new.send("play")
        assert "Ada’s runs take too much room" in new.expect("refused")["message"]
        reached = eventually(lambda: (run := new.info)["status"] == "paused" and run)
        assert ada.ok("GET", "/account/runs")["bytes"] >= 50_000

        ada.ok("DELETE", old.path)
        set_size(people, new, 50_000)
        assert limit_named(try_to_start(project)) == "LIPARI_MAX_STORED_BYTES"
        set_size(people, new, 49_999)
        assert Run(ada, new.id).step()["step"] == reached["step"] + 1
        assert new.state(reached["step"] + 1) == {"n": str(reached["step"] + 1)}

        link = ada.ok("POST", f"{project.path}/links", json={"role": "viewer"})
        visited = Project(people.stranger(), project.id)
        visited.client.ok("POST", "/entrance/share-link", json={"secret": link["secret"]})
        first = visited.start()
        set_size(people, first, 10_000)
        assert limit_named(try_to_start(visited)) == "LIPARI_MAX_GUEST_BYTES"
        set_size(people, first, 9_999)
        assert try_to_start(visited).status_code == 201


def test_runs_that_nobody_keeps_are_deleted_once_they_have_rested_too_long(serve):
    owner = serve(max_run_days=7, max_runs=1)
    project = owner.project({"main.lip": COUNTER})
    named, commented, shared, young, revived = (project.start() for _ in range(5))
    project.tab().type("// A text that only the next run has.\n").saved()
    old = project.start()
    owner.ok("PATCH", named.path, json={"name": "The race"})
    owner.ok("POST", f"{shared.path}/sharing", json={"people": []})
    thread = {"anchor": {"kind": "step", "run": commented.id, "step": 0}, "text": "Why?"}
    owner.ok("POST", f"{project.path}/threads", json=thread)

    with People(owner.server) as people:
        with people.database.writing() as session:
            week_ago, hour = now() - timedelta(days=7), timedelta(hours=1)
            session.execute(update(RunRow).values(changed_at=week_ago - hour))
            session.execute(
                update(RunRow).filter_by(id=young.id).values(changed_at=week_ago + hour)
            )
        revived.step()
        owner.server.restart()
        eventually(lambda: owner.get(old.path).status_code == 404, "the old run to go")
        left = {run["id"] for run in owner.ok("GET", f"{project.path}/runs")}
        assert left == {run.id for run in (named, commented, shared, young, revived)}
        with people.database.reading() as session:
            assert set(session.scalars(select(SegmentRow.run_id))) == left
            assert session.scalar(select(func.count()).select_from(FrozenTextRow)) == 1


def test_the_owner_sees_pauses_and_deletes_anyones_runs_but_cannot_read_them(owner, people):
    ada = people.add("Ada")
    project = ada.project({"main.lip": COUNTER})
    before = owner.ok("GET", "/server/storage")
    moving, resting, named = (project.start() for _ in range(3))
    ada.ok("PATCH", named.path, json={"name": "A private thought"})
    set_size(people, resting, 5_000_000_000)
    moving.send("play", speed=5)
    moving.until(status="running")

    def listed(selection):
        runs = owner.ok("GET", "/server/runs", params={"selection": selection})
        assert "private thought" not in str(runs)
        return {run["id"]: run for run in runs if run["started_by"]["id"] == ada.id}

    assert [*listed("moving")] == [moving.id] and next(iter(listed("largest"))) == resting.id
    assert [listed("latest")[run.id]["is_kept"] for run in (resting, named)] == [False, True]
    assert owner.get(moving.path).status_code == 404
    storage = owner.ok("GET", "/server/storage")
    assert storage["shares"][0]["count"] == before["shares"][0]["count"] + 3
    assert storage["shares"][0]["bytes"] > 5_000_000_000 and storage["bytes"] > 0
    assert (storage["consumers"][0]["id"], storage["consumers"][0]["runs"]) == (ada.id, 3)

    assert owner.ok("DELETE", f"/server/people/{ada.id}/runs") == {"runs": 1}
    owner.ok("POST", f"/server/runs/{moving.id}/pause")
    moving.until(status="paused")
    assert ada.ok("DELETE", "/account/runs") == {"runs": 1}
    owner.ok("DELETE", f"/server/runs/{named.id}")
    assert ada.ok("GET", f"{project.path}/runs") == []
