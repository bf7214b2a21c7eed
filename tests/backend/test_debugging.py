import base64
import csv
import json
import zlib

import pytest

from tests.support.client import Run

WALK = """\
function x initially 0
function t initially 0
rule Main =
  t := t + 1
  choose d in {1, 2} do x := x + d
  print t
  if t mod 100 = 99 then
    lap(t) := true
"""


def ask(run, kind, step, **fields):
    return run.client.ok(
        "POST", f"{run.path}/inquiries", json={"type": kind, "step": step, **fields}
    )


def fork(run, step, **change):
    made = run.client.ok("POST", f"{run.path}/forks", json={"step": step, "change": change})
    return Run(run.client, made["id"])


def export(run, form):
    return run.client.get(f"{run.path}/export", params={"format": form}).content


def upload(project, content):
    return project.client.post(f"{project.path}/records", files={"file": ("a.record", content)})


@pytest.fixture
def project(owner):
    return owner.project({"main.lip": WALK})


@pytest.fixture
def run(project):
    run = project.start(seed=1)
    for count in (3, 4, 3):
        run.step(count)
    return run


@pytest.mark.parametrize("speed", [None, 1500])
def test_a_breakpoint_stops_a_live_run_exactly_and_is_found_again_backwards(project, speed):
    run = project.start()
    third = [{"kind": "line", "target": "main.lip", "line": 8, "hit_count": 3}]
    for step in (300, 600):
        run.send("play", speed=speed, breakpoints=third)
        frame = run.until(lambda frame, step=step: frame["step"] > step - 300, status="paused")
        assert (frame["step"], frame["hit"]["step"]) == (step, step)
    assert run.step()["hit"] is None
    found = {"step": 601, "counts": [], "is_finished": False}
    while not found["is_finished"]:
        lookout = {"breakpoints": third, "counts": found["counts"]}
        found = ask(run, "search", found["step"], backwards=True, **lookout)
    assert found["hit"]["step"] == 400


def test_a_breakpoint_that_cannot_be_read_pauses_the_run_and_says_so(run):
    run.send("play", breakpoints=[{"kind": "condition", "target": "t >"}])
    assert "`t >` cannot be read" in run.expect("refused")["message"]
    assert run.step()["step"] == 11


def test_a_fork_shares_the_past_keeps_the_old_run_and_outlives_it(owner, run):
    before = run.state(10)
    new = fork(run, 5, location="x", value="x + 100")
    assert new.frame["origin"]["description"] == "Forked from Run 1 after step 5"
    assert int(new.state(6)["x"]) == int(run.state(5)["x"]) + 100
    assert ask(new, "divergence", 0, other_run=run.id)["step"] == 6
    differences = ask(new, "comparison", 6, other_run=run.id, other_step=5)["differences"]
    assert [each["location"] for each in differences] == ["x"]
    assert (run.info["step"], run.state(10)) == (10, before)
    owner.ok("DELETE", run.path)
    new.step()
    assert [line["text"] for line in new.output()["lines"]] == list("012345")
    assert ask(new, "why", 6, location="x")["origin"] == "edit"


def test_a_fork_that_is_refused_leaves_no_run(owner, project, run):
    for step, value, status in [(5, "1 +", 422), (11, "1", 404)]:
        body = {"step": step, "change": {"location": "x", "value": value}}
        assert owner.post(f"{run.path}/forks", json=body).status_code == status
    assert len(owner.ok("GET", f"{project.path}/runs")) == 1


def test_a_planned_step_settles_a_question_and_is_made_once(owner):
    run = owner.run("monitored m\nrule Main = choose d in {1, 2} do x := m + d")
    run.send("step")
    run.until(status="asking")
    plan = {"choices": {"Main": ["2"]}, "inputs": {"m": "40"}}
    assert ask(run, "preview", 0, plan=plan)["updates"][0]["becomes"] == "42"
    assert owner.ok("POST", f"{run.path}/steps", json={"step": 0, "plan": plan})["step"] == 1
    assert owner.post(f"{run.path}/steps", json={"step": 0, "plan": plan}).status_code == 409
    assert run.state(1)["x"] == "42"
    run.send("step")
    run.until(status="asking", step=1)


def test_only_a_run_that_has_ended_has_a_step_after_its_last(owner, run):
    assert (
        owner.post(f"{run.path}/inquiries", json={"type": "trace", "step": 11}).status_code == 404
    )
    stuck = owner.run("agent A = seq\n  a := 1\n  await b = 1 do skip\nagent B = do once c := 1")
    assert stuck.finish()["end"] == "deadlock"
    move = ask(stuck, "trace", stuck.frame["step"] + 1)["moves"][0]
    moment = ask(stuck, "moment", stuck.frame["step"] + 1, event=move["last_event"])
    assert [(guard["text"], guard["holds"]) for guard in moment["guards"]] == [("b = 1", False)]
    assert [read["location"] for read in moment["reads"]] == ["b"]


def test_a_viewer_debugs_and_forks_privately(owner, person, project, run):
    watched = Run(person(project, "viewer"), run.id)
    assert ask(watched, "values", 4, terms=["t * 2"])[0]["value"] == "8"
    private = fork(watched, 4, choices={"Main": ["2"]})
    assert owner.get(private.path).status_code == 404
    for kind in ("comparison", "divergence"):
        body = {"type": kind, "step": 0, "other_run": private.id, "other_step": 0}
        assert owner.post(f"{run.path}/inquiries", json=body).status_code == 404


def test_the_exports_tell_the_same_run(run):
    assert json.loads(export(run, "json"))["steps"][10]["output"] == ["9"]
    assert json.loads(export(run, "itf"))["states"][10]["t"] == {"#bigint": "10"}
    rows = list(csv.reader(export(run, "csv").decode().splitlines()))
    assert ["10", "Main", "t", "9", "10", "main.lip:4"] in rows


def test_a_record_opens_in_another_project_and_goes_on_as_the_run_does(owner, run):
    opened = Run(owner, upload(owner.project({}), export(run, "record")).json()["id"])
    assert (opened.frame["origin"]["problems"], opened.frame["is_outdated"]) == ([], False)
    assert opened.step(5)["step"] == run.step(5)["step"]
    assert (opened.state(), opened.output()) == (run.state(), run.output())


def test_a_record_that_is_cut_short_or_does_not_fit_shows_its_good_steps(owner, project, run):
    record = export(run, "record")
    for content, step, problem in [
        (record[:-60], 7, "cut short or damaged after step 7"),
        (record.replace(b"t mod 100 = 99", b"t mod 100 = 5 "), 5, "Step 6 does not fit"),
    ]:
        opened = Run(owner, upload(project, content).json()["id"])
        assert problem in opened.frame["origin"]["problems"][-1]
        assert (opened.frame["step"], opened.output()["total"]) == (step, step)
        assert opened.state() == run.state(step)


def test_what_is_no_record_is_refused_and_leaves_the_list_of_runs_whole(owner, project, run):
    heading, source, first, second, *_ = lines = export(run, "record").splitlines(keepends=True)
    hollow = zlib.compress(b'{"format":1,"first":0,"steps":[[0,7]]}')
    odd = json.dumps(json.loads(second) | {"steps": base64.b64encode(hollow).decode()}).encode()
    for content in [
        b"",
        b"\xff\x00",
        b"[1]\n",
        heading,
        heading + source + first + odd,
        b"".join([heading.replace(b"main.lip", rb"\ud800"), *lines[1:]]),
        b"".join([heading.replace(b'"seed": 1', b'"seed": Infinity'), *lines[1:]]),
    ]:
        assert upload(project, content).json()["code"] == "invalid", content
    assert len(owner.ok("GET", f"{project.path}/runs")) == 1


@pytest.mark.parametrize("half", [rb"\ud800", b"\xed\xa0\x80"])
def test_half_a_character_in_a_plan_is_refused_however_it_comes(owner, half):
    run = owner.run("rule Main = skip")
    body = b'{"step": 0, "plan": {"agents": ["%s"]}}' % half
    for headers in ({}, *({"Content-Type": f"application/{t}"} for t in ("json", "x+JSON; a=b"))):
        assert owner.post(f"{run.path}/steps", content=body, headers=headers).status_code == 422
