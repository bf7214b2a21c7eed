import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from sqlalchemy import func, select
from websockets.exceptions import ConnectionClosed

from lipari_backend.storage.tables import FrozenTextRow, OutputRow, RunSourceRow, SegmentRow
from tests.support.server import eventually

COUNTER = "function n initially 0\nagent A =\n  n := n + 1\n  print n\n"
DICE = "function sum initially 0\nagent A = choose k in [1..1000] do sum := sum + k\n"
ECHO = b"module Echo is\n  entry say(x) into y\n  do\n    accept say(x) do y := x\n"
INPUTS = "monitored a\nmonitored b\nfunction pair\nagent A = pair := [a, b]\n"


def test_steps_are_stored_and_any_can_be_viewed(owner):
    run = owner.run(COUNTER, seed=7)
    assert (run.frame["step"], run.frame["seed"], run.frame["status"]) == (0, 7, "paused")
    run.step()
    run.step(4)
    assert [run.state(step)["n"] for step in (5, 0, 3, 2, 4)] == ["5", "0", "3", "2", "4"]
    [update] = run.view(3)["updates"]
    assert (update["was"], update["becomes"], update["place"]["line"]) == ("2", "3", 3)
    assert owner.get(f"{run.path}/steps/6").json()["message"] == "The run has only reached step 5."


def test_quick_steps_add_up(owner):
    run = owner.run(COUNTER)
    for _ in range(25):
        run.send("step")
    run.until(step=25, status="paused")
    assert run.info["step"] == 25


def test_flat_out_frames_skip_steps_and_the_record_is_whole(owner):
    run = owner.run(COUNTER)
    run.send("play")
    frames = []
    run.until(lambda frame: frames.append(frame) or frame["step"] > 20_000)
    run.send("pause")
    last = run.until(status="paused")["step"]
    assert len(frames) < 2_000
    assert run.info["step"] == run.info["output_count"] == last
    for step in (1, 999, 12_345, last):
        assert run.state(step) == {"n": str(step)}
    page = run.output(offset=9_500, count=1000)
    assert page["total"] == last
    assert page["lines"] == [{"step": n + 1, "text": str(n)} for n in range(9_500, 10_500)]
    assert run.output(offset=10, until_step=12) == {
        "lines": [{"step": 11, "text": "10"}, {"step": 12, "text": "11"}],
        "total": 12,
    }
    assert run.output(until_step=0) == {"lines": [], "total": 0}


def test_a_set_speed_holds_the_run_back_until_it_is_changed(owner):
    run = owner.run(COUNTER)
    run.send("play", speed=0.01)
    run.until(step=1, status="running", speed=0.01)
    assert run.state() == {"n": "1"}
    assert run.info["step"] == 1
    run.send("play", speed=200)
    run.until(lambda frame: frame["step"] > 20, speed=200)
    run.send("pause")
    assert run.until(status="paused")["speed"] is None


def test_a_view_is_windowed_and_filtered(owner):
    run = owner.run("function f(Number)\nagent A = forall i in [1..500] do f(i) := i\n")
    run.step()
    view = run.view(locations_offset=10, locations_count=2, updates_containing="f(49")
    assert [row["location"] for row in view["locations"]] == ["f(11)", "f(12)"]
    assert (view["location_count"], view["update_count"]) == (500, 11)


def test_a_model_with_errors_gives_its_problems_and_no_run(owner):
    project = owner.project({"main.lip": "agent A = ("})
    failure = owner.post(f"{project.path}/runs", json={"file": project.files["main.lip"]}).json()
    assert failure["code"] == "does-not-load"
    assert failure["problems"] == project.analysis()["problems"] != []
    assert owner.ok("GET", f"{project.path}/runs") == []
    project.tab().type("skip", at=10, deleting=1).saved()
    assert project.start().frame["number"] == 1


def test_a_clash_is_an_outcome_with_both_places(owner):
    ending = owner.run("function x\nagent A = x := 1\nagent B = x := 2\n").finish()
    assert (ending["end"], ending["failed"]) == ("clash", True)
    assert {remark["place"]["line"] for remark in ending["finding"]["remarks"]} == {2, 3}


def test_a_broken_invariant_fails_the_run(owner):
    ending = owner.run(f"{COUNTER}invariant Small: n < 3\n").finish()
    assert (ending["end"], ending["failed"]) == ("invariant", True)


def test_inputs_are_asked_for_and_read_as_terms(owner):
    run = owner.run(INPUTS)
    run.send("answer", text="1")
    assert run.expect("refused")["message"] == "The run is not waiting for an answer."
    run.send("step")
    assert run.until(status="asking")["question"]["location"] == "a"
    run.send("answer", text="(")
    assert run.expect("refused")["code"] == "bad-answer"
    run.send("answer", text="undef")
    run.until(lambda frame: frame["question"]["location"] == "b", status="asking")
    run.send("answer", text='"∈"')
    assert run.until(step=1, status="paused")["question"] is None
    assert run.state()["pair"].replace(" ", "") == '[undef,"∈"]'


def test_an_answer_for_the_initial_state_is_not_given_again_on_resuming(serve):
    owner = serve()
    run = owner.run(
        "monitored a\nfunction x initially 0\nagent A = x := a\ninvariant Some: a ≠ 0\n"
    )
    assert run.frame["status"] == "asking"
    run.send("answer", text="1")
    run.until(lambda frame: frame["question"]["previous"] == "1", status="asking")
    owner.server.restart()
    run.connect().send("answer", text="2")
    run.until(step=1)
    assert run.state()["x"] == "2"


def test_a_playing_run_plays_on_after_an_answer(owner):
    run = owner.run("monitored a\nfunction x\nagent A = x := a\n")
    run.send("play")
    run.until(step=0, status="asking")
    run.send("answer", text="5")
    assert run.until(step=1, status="asking")["question"]["previous"] == "5"


def test_runs_go_on_exactly_after_a_kill(serve):
    owner = serve()
    unbroken, broken, asking = owner.run(DICE, seed=3), owner.run(DICE, seed=3), owner.run(INPUTS)
    unbroken.step(60)
    broken.step(25)
    asking.send("step")
    asking.until(status="asking")
    asking.send("answer", text="1")
    asking.until(lambda frame: frame["question"]["location"] == "b", status="asking")
    owner.server.kill()
    owner.server.start()
    broken.connect().step(35)
    assert [broken.state(n) for n in (10, 26, 60)] == [unbroken.state(n) for n in (10, 26, 60)]
    assert asking.connect().frame["question"]["location"] == "b"
    asking.send("answer", text="2")
    asking.until(step=1)
    assert asking.state()["pair"].replace(" ", "") == "[1,2]"


def test_a_run_keeps_its_sources_and_tells_when_they_have_changed(owner):
    project = owner.project({"main.lip": COUNTER, "notes.md": ""})
    run = project.start()
    project.tab("notes.md").type("unread").saved()
    assert not run.info["is_outdated"]
    tab = project.tab().type("(").saved()
    run.until(is_outdated=True)
    assert run.step()["ending"] is None
    assert owner.ok("GET", f"{run.path}/source", params={"name": "main.lip"})["text"] == COUNTER
    tab.type("", at=len(COUNTER), deleting=1).saved()
    assert not run.until()["is_outdated"]


def test_runs_are_listed_named_and_deleted_without_a_trace(owner, database):
    project = owner.project({"main.lip": COUNTER, "copy.lip": COUNTER})
    tab = project.tab()
    first, second = project.start(seed=1), project.start(seed=2)
    tab.expect("runs")
    first.step(3)
    owner.ok("PATCH", first.path, json={"name": "Three"})
    listed = owner.ok("GET", f"{project.path}/runs")
    assert [(r["number"], r["name"], r["seed"], r["step"]) for r in listed] == [
        (2, None, 2, 0),
        (1, "Three", 1, 3),
    ]
    me = owner.ok("GET", "/me")["person"]
    assert listed[0]["started_by"] == {"id": me["id"], "name": "Owner"}
    assert owner.ok("GET", f"{project.path}/runs", params={"before": 2}) == listed[1:]

    owner.ok("DELETE", first.path)
    second.send("play")
    second.until(lambda frame: frame["step"] > 0)
    assert second.state(1) == {"n": "1"}
    owner.ok("DELETE", second.path)
    with pytest.raises(ConnectionClosed, match="4404"):
        while True:
            second.receive()
    with database.reading() as session:
        left = [
            row.run_id.in_([first.id, second.id]) for row in (SegmentRow, OutputRow, RunSourceRow)
        ]
        for kept in (*left, FrozenTextRow.project_id == project.id):
            assert session.scalar(select(func.count()).where(kept)) == 0


def test_a_run_that_nobody_watches_pauses(serve):
    run = serve(max_unwatched_seconds=0.2).run(COUNTER)
    run.send("play", speed=50)
    run.until(status="running")
    run.socket.close()
    assert eventually(lambda: run.info["status"] == "paused")


@pytest.fixture
def module_host():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            host.requests += 1
            self.send_response(200)
            self.end_headers()
            self.wfile.write(ECHO)

    with HTTPServer(("127.0.0.1", 0), Handler) as host:
        host.requests = 0
        host.model = (
            f'function e\nagent A = e := fetch from "http://127.0.0.1:{host.server_port}/e.lip"\n'
        )
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield host
        host.shutdown()


def test_a_model_cannot_fetch_from_the_servers_own_network(owner, module_host):
    [problem] = owner.project({"main.lip": module_host.model}).analysis()["problems"]
    assert "LIPARI_FETCH_ALLOWED_HOSTS" in problem["message"]
    ending = owner.run(module_host.model.replace('/e.lip"', '/" + "e.lip"')).finish()
    assert "LIPARI_FETCH_ALLOWED_HOSTS" in ending["finding"]["message"]
    assert module_host.requests == 0


def test_what_a_run_fetched_is_frozen_with_it(serve, module_host):
    owner = serve(fetch_allowed_hosts="127.0.0.1")
    run = owner.run(module_host.model)
    run.step()
    owner.server.restart()
    assert not run.connect().step()["is_outdated"]
    assert module_host.requests == 1


def test_coreasm_reads_the_files_of_its_project_and_no_others(owner):
    model = 'CoreASM R\nuse Standard\ninit Main\nrule Main = cars := read("{}")\n'
    files = {"data/cars.txt": "Fiat\nŠkoda\n", "main.casm": model.format("data/cars.txt")}
    project = owner.project({**files, "lost.casm": model.format("pyproject.toml")})
    run = project.start("main.casm")
    run.step()
    assert run.state()["cars"] == '["Fiat", "Škoda"]'
    assert "pyproject.toml" in project.start("lost.casm").finish()["finding"]["message"]
