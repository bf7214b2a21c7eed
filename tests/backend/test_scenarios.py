"""Playing, debugging, saving and generating scenarios over HTTP."""

from tests.support.client import Run

MODEL = """\
function n initially 0
invariant Low: n < 1000
rule Main = choose k in [1..9] do if n < 500 then n := n + k
"""
SCENARIO = "scenario s\nload ../main.lip\nexec n := 10;\npick k := 2;\nstep\ncheck n = 13;\n"


def post(project, path, route, **options):
    return project.client.ok(
        "POST", f"{project.path}/files/{project.files[path]}/{route}", **options
    )


def test_a_failed_check_opens_as_a_run_that_can_go_on_and_be_saved(owner):
    project = owner.project({"main.lip": MODEL, "tests/s.avalla": SCENARIO})
    played = post(project, "tests/s.avalla", "scenario/result")
    (failure,) = played["result"]["failures"]
    assert played["result"]["verdict"] == "failed"
    assert failure["mismatch"] == {"subject": "n", "expected": "13", "actual": "12"}
    assert [point["is_covered"] for point in played["coverage"]] == [True, True, True, False]

    info = post(project, "tests/s.avalla", "scenario/run")
    run = Run(owner, info["id"])
    assert (info["path"], run.state(failure["run_step"])["n"]) == ("main.lip", "12")
    run.step(3)
    body = {"path": "a b/saved.avalla"}
    text = owner.ok("POST", f"/runs/{info['id']}/scenario", json=body)["text"]
    assert text.startswith(
        "scenario saved\nload ../main.lip\n\nexec n := 10;\n\npick k in Main := 2;"
    )
    owner.ok("POST", f"{project.path}/files", json={**body, "text": text})
    result = post(project, body["path"], "scenario/result")["result"]
    assert (result["verdict"], result["steps"], result["checks"]) == ("passed", 4, 4)


def test_a_run_that_failed_is_saved_with_its_failure(owner):
    project = owner.project(
        {"main.lip": "rule Main = choose k in {1, 2} do par\n  a := k\n  a := 3\n"}
    )
    run = project.start()
    run.finish()
    text = owner.ok("POST", f"/runs/{run.id}/scenario", json={"path": "s.avalla"})["text"]
    owner.ok("POST", f"{project.path}/files", json={"path": "s.avalla", "text": text})
    (failure,) = post(project, "s.avalla", "scenario/result")["result"]["failures"]
    assert failure["message"] == run.info["ending"]["finding"]["message"]


def test_generated_scenarios_are_given_as_texts(owner):
    project = owner.project({"main.lip": MODEL.replace("500", "20")})
    made = post(project, "main.lip", "scenarios", json={"folder": "generated"})
    assert [each["text"].split("\n")[1] for each in made["scenarios"]] == ["load ../main.lip"]
    assert all(point["is_covered"] for point in made["coverage"])


def test_a_scenario_that_does_not_load_has_a_verdict_and_no_run(owner, stranger):
    project = owner.project({"s.avalla": SCENARIO})
    route = f"{project.path}/files/{project.files['s.avalla']}/scenario"
    assert owner.ok("POST", f"{route}/result")["result"]["verdict"] == "broken"
    assert owner.post(f"{route}/run").json()["code"] == "does-not-load"
    assert owner.ok("GET", f"{project.path}/runs") == []
    assert not stranger.post(f"{route}/result").is_success
