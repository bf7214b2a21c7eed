"""People on different web servers, with separate workers."""

import pytest
from sqlalchemy import func, select

from lipari_backend.storage.tables import EditRow
from tests.backend.test_explorations import RACE, Exploring
from tests.backend.test_presence import arrive, next_move
from tests.backend.test_registry import locked, printed, publish
from tests.backend.test_scenarios import MODEL, SCENARIO, post
from tests.support.client import Project, Run, close_code
from tests.support.modules import asker
from tests.support.server import eventually

COUNTER = "function n initially 0\nagent A = n := n + 1\n"


@pytest.fixture
def sides(people, at):
    """One project, as Ada has it on the first server and Bob on the second."""

    def open_project(files):
        ada = people.add("Ada")
        project = at(0, ada).project(files)
        bob = people.add("Bob", project=project, role="editor")
        project.bob = bob
        return project, Project(at(1, bob), project.id)

    return open_project


def test_typing_on_both_at_once_gives_one_text_and_one_short_history(sides, people):
    here, there = sides({"main.lip": "|"})
    ada, bob = here.tab(), there.tab()
    for _ in range(200):
        ada.type("a", at=0)
        bob.type("∈")
    ada.saved().type("\r\n", at=0).saved()
    bob.saved()
    text = "\n" + "a" * 200 + "|" + "∈" * 200
    assert here.text() == there.tab().text == text
    for tab in (ada, bob):
        tab.wait_for(text)
    with people.database.reading() as session:
        assert session.scalar(select(func.count()).where(EditRow.file_id == ada.file)) <= 301

    # Too large to go through Redis.
    bob.type("x" * 60_000)
    ada.wait_for(bob.text)


def test_presence_news_and_a_lost_right_cross_over(sides):
    here, there = sides({"main.lip": COUNTER})
    ada = arrive(here.client, here)
    bob = arrive(there.client, there, step=7)
    assert next_move(ada, bob)["at"]["step"] == 7
    here.client.ok("PATCH", here.path, json={"name": "Renamed"})
    while bob.expect("project")["project"]["name"] != "Renamed":
        pass
    here.client.ok("DELETE", f"{here.path}/members/{here.bob.id}")
    assert close_code(bob.socket) == 4404
    ada.expect("peers", left=[bob.first["you"]])


def test_either_side_drives_a_run_and_both_see_the_same(sides):
    here, there = sides(
        {"main.lip": "monitored a\nfunction x\nagent A = x := a\n", "n.lip": COUNTER}
    )
    ada = here.start("n.lip")
    bob = Run(there.client, ada.id)
    for _ in range(10):
        ada.send("step")
        bob.send("step", count=2)
    for run in (ada, bob):
        run.until(step=30, status="paused")
    for one, other in ((ada, bob), (bob, ada)):
        one.send("play", speed=5)
        other.until(status="running", speed=5)
        other.send("pause")
        one.until(status="paused")
    assert bob.state(30)["n"] == "30"

    ada = here.start()
    bob = Run(there.client, ada.id)
    ada.send("play")
    for step, (one, other) in enumerate(((ada, bob), (bob, ada))):
        one.until(step=step, status="asking")
        one.send("answer", text="(")
        for run in (one, other):
            run.expect("refused", code="bad-answer")
        one.send("answer", text="5")
    assert ada.until(step=2, status="asking")["question"]["previous"] == "5"


def test_a_persons_runs_are_counted_over_both(people, at):
    ada = people.add()
    project = ada.project({"main.lip": COUNTER})
    runs = [Project(at(n % 2, ada), project.id).start() for n in range(4)]
    for run in runs:
        run.send("play", speed=1)
        if run is not runs[-1]:
            run.until(step=1, status="running")
    runs[-1].until(status="queued")
    runs[0].send("pause")
    runs[-1].until(step=1, status="running")
    ada.ok("DELETE", project.path)


def test_workers_explore_play_scenarios_and_share_out_seeds(cluster, sides):
    here, there = sides({"main.lip": MODEL, "t/s.avalla": SCENARIO, "race.lip": RACE})
    assert post(there, "t/s.avalla", "scenario/result")["result"]["verdict"] == "failed"
    search = Exploring(here.client, here)
    search.file = here.files["race.lip"]
    assert search.start().until()["result"]["verdict"] == "invariant"

    def all_have_tried_seeds():
        body = {"seeds": [{"first": 0, "count": 6}], "steps": 5}
        assert post(here, "main.lip", "seeds", json=body)["ends"].keys() <= {"limit"}
        return all('"job": "try-seeds"' in worker.log for worker in cluster.workers)

    eventually(all_have_tried_seeds)


def test_a_module_published_on_one_is_fetched_and_locked_on_the_other(people, at):
    ada = people.add()
    name = f"{ada.handle}/teller"
    publish(at(0, ada), f"{name}@1.0.0")
    project = at(1, ada).project({"main.lip": asker(f'"{name}@1"')})
    assert printed(project.start()) == ["1.0.0"]
    assert locked(project) == {f"{name}@1": "1.0.0"}


def test_wrong_passwords_are_counted_over_both(people, at):
    body = {"handle": people.add().handle, "password": "not the right one"}
    doors = [at(web, people.stranger()) for web in (0, 1)]
    statuses = [doors[n % 2].post("/entrance/sign-in", json=body).status_code for n in range(11)]
    assert statuses == [401] * 10 + [429]
