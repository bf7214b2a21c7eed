"""Each fault strikes in a `Scene`, which at its end checks that nothing was lost or done twice."""

import secrets
import shlex
import socket

import pytest

from tests.backend.test_explorations import ENDLESS, exploring
from tests.backend.test_presence import arrive, next_move
from tests.cluster.scene import Scene
from tests.support.client import Client, Project, Run, Tab, close_code
from tests.support.server import LIPARI, Server, eventually
from tests.support.small_disk import as_seen_by, filled, on_small_disk, require_small_disks


@pytest.fixture
def scene(people, at):
    ada = people.add()
    return Scene(ada, [at(0, ada), at(1, ada)])


def jobs_of(cluster, kind):
    return [worker.log.count(f'"job": "{kind}"') for worker in cluster.workers]


def the_driving_server(cluster):
    """A run that another test has left moving pauses by itself, since nobody watches it."""

    def only_one():
        found = [web for web in cluster.webs if web.metric('lipari_moving_runs{status="running"}')]
        return len(found) == 1 and found[0]

    return eventually(only_one, "one server to drive runs")


def check_and_end(search):
    """It must be getting on."""
    before = search.until(lambda found: True)["progress"]
    search.until(lambda found: found["progress"] != before)
    search.client.ok("POST", f"{search.path}/cancel")
    assert search.until()["result"]["verdict"] == "incomplete"


def test_a_web_server_is_killed(cluster, at, scene):
    with scene:
        number = cluster.webs.index(the_driving_server(cluster))
        search = exploring(at(number, scene.ada), ENDLESS).start()
        search.client = scene.ada
        search.until(lambda found: found["status"] == "running")
        staying = arrive(at(1 - number, scene.ada), scene.project)
        leaving = arrive(at(number, scene.ada), scene.project)
        next_move(staying, leaving)
        searches = jobs_of(cluster, "explore")

        cluster.webs[number].kill()
        staying.expect("peers", left=[leaving.first["you"]])
        scene.all_go_on()
        assert scene.typists[number].reconnections
        scene.until(lambda: jobs_of(cluster, "explore") != searches, "the search to begin again")
        check_and_end(search)


def test_a_web_server_that_stops_hands_on_the_steps_that_are_owed(cluster, people):
    ada = people.add()
    slow = "function n initially 0\nagent A = n := n + |{x is x | x in [1..20000]}| / 20000\n"
    run = ada.run(slow)
    run.send("step", count=400)
    run.until(lambda frame: frame["step"] > 0)
    moving = 'lipari_moving_runs{status="running"}'
    assert max(cluster.webs, key=lambda web: web.metric(moving)).stop() == 0
    run = Run(ada, run.id)
    if run.frame["status"] != "paused":
        run.until(status="paused")
    assert run.frame["step"] == 400


def test_a_worker_is_killed_in_a_run_and_then_the_last_one_stops(cluster, scene):
    with scene:
        before = jobs_of(cluster, "advance")
        scene.all_go_on()
        growth = [now - was for now, was in zip(jobs_of(cluster, "advance"), before, strict=True)]
        busy = growth.index(max(growth))
        cluster.workers[busy].kill()
        scene.all_go_on()

        assert cluster.workers[1 - busy].stop() == 0
        scene.run.until(status="queued", delay="No worker is running.")
        scene.typing_goes_on()
        cluster.mend()
        scene.run.until(status="running", delay=None)


def test_redis_is_restarted(cluster, people, at, scene):
    bob = people.add(project=scene.project, role="viewer")
    with scene:
        watching = Project(at(1, bob), scene.project.id).tab()
        cluster.redis.kill()
        # Through the database alone.
        scene.typing_goes_on()
        at(0, scene.ada).ok("DELETE", f"{scene.project.path}/members/{bob.id}")
        assert not cluster.webs[0].answers("/readyz")
        cluster.redis.start()
        assert close_code(watching.socket) == 4404
    assert not any(typist.reconnections for typist in scene.typists)


def test_postgresql_crashes_and_is_restarted(cluster, scene):
    with scene:
        search = exploring(scene.ada, ENDLESS).start()
        search.until(lambda found: found["status"] == "running")
        searches = jobs_of(cluster, "explore")
        cluster.postgresql.crash()
        refused = scene.ada.get(scene.project.path)
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "2")
        assert refused.json()["message"].endswith("database just now: it does not answer.")
        scene.until(lambda: jobs_of(cluster, "explore") != searches, "the search to be tried again")
        cluster.postgresql.start()
        scene.all_go_on()
        check_and_end(search)


def holds_up_until_there_is_room(scene, disk):
    with filled(disk):
        tab = scene.project.tab("notes.txt")
        tab.type(word := f"{secrets.token_hex(20_000)} ")
        assert "disk is full" in tab.expect("delayed")["message"]
        assert word not in scene.project.text("notes.txt")
        # What is left of the tables' last pages is soon used up.
        run = scene.run
        run.send("play", speed=100)
        assert "disk is full" in run.until(lambda frame: frame["delay"], status="queued")["delay"]
    scene.run.send("play", speed=10)
    tab.saved()
    assert word in scene.project.text("notes.txt")


def test_the_disk_of_postgresql_is_full(cluster, scene):
    tables = ["edits", "segments", "module_contents"]
    with cluster.postgresql.moved_to_small_disk(cluster.database_url, tables) as disk, scene:
        holds_up_until_there_is_room(scene, disk)


def test_the_disk_of_a_lone_server_is_full(tmp_path):
    (data := tmp_path / "data").mkdir()
    require_small_disks()
    command = tmp_path / "lipari"
    command.write_text(f'#!/bin/sh\nexec {shlex.join([*on_small_disk(data), str(LIPARI)])} "$@"\n')
    command.chmod(0o755)
    with Server(data, command=command, database_url="") as server, Client(server) as owner:
        owner.sign_in().handle = "owner"
        with Scene(owner, [owner]) as scene:
            holds_up_until_there_is_room(scene, as_seen_by(server.process, data))
    assert "Traceback" not in server.log


def test_a_client_that_stops_reading_is_cut_off_and_holds_nobody_up(cluster, at, scene):
    with scene, socket.socket() as wire:
        ada = at(0, scene.ada)
        project = ada.project({"main.lip": ""})
        writer = arrive(ada, project)
        wire.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        wire.connect(("127.0.0.1", cluster.webs[0].port))
        deaf = Tab(project, writer.file)
        deaf.socket = ada.connect(
            f"{project.path}/socket", sock=wire, max_queue=1, ping_interval=None, close_timeout=0
        )
        deaf.open().send("here", at={})
        [peer] = [
            each["id"]
            for each in writer.expect("peers")["moved"]
            if each["id"] != writer.first["you"]
        ]

        is_cut_off = False
        for _ in range(100):
            writer.type(secrets.token_hex(250_000), at=0, deleting=len(writer.shared))
            while (event := writer.receive())["type"] != "saved":
                is_cut_off |= peer in event.get("left", ())
            if is_cut_off:
                break
        assert is_cut_off
        assert deaf.connect().text == writer.text
