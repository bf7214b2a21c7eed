import pytest

from tests.support.client import Project, Run

MODEL = "function n initially 0\nagent A = n := n + 1\n"


@pytest.fixture
def project(people):
    return people.add("Ada").project({"main.lip": MODEL})


def shared(project):
    return project.client.ok("GET", f"{project.path}/shared-runs")


def refusal(run):
    run.send("step")
    return run.expect("refused")["message"]


def test_only_the_controller_moves_a_shared_run_whatever_their_role(people, project):
    ada = project.client
    vi, ed = (people.add(role, project=project, role=role) for role in ("viewer", "editor"))
    run = project.start()
    viewers, editors = Run(vi, run.id), Run(ed, run.id)
    control = f"{run.path}/sharing/controller"
    ada.ok("POST", f"{run.path}/sharing", json={"people": [vi.id, vi.id]})
    assert sorted(shared(project)[0]["invited"]) == sorted([ada.id, vi.id])
    vi.ok("DELETE", f"{run.path}/sharing/invitation")
    assert shared(project)[0]["invited"] == [ada.id]
    assert refusal(editors) == "Ada has control of this run."
    assert vi.put(control, json={"person": vi.id}).status_code == 403

    ada.ok("PUT", control, json={"person": vi.id})
    viewers.step()
    assert run.until(step=1) and refusal(run) == "viewer has control of this run."
    assert vi.delete(run.path).status_code == 403
    vi.ok("PUT", control, json={"person": ada.id})

    ed.ok("PUT", control, json={"person": ed.id})
    assert shared(project)[0]["controller"]["id"] == ed.id
    ada.ok("DELETE", f"{run.path}/sharing")
    assert "viewer, does not let you" in refusal(viewers)
    assert run.step()["step"] == 2


def test_the_company_moves_to_the_controllers_new_run_and_ends_with_it(people, project):
    ada, bob = project.client, people.add(project=project, role="commenter")
    first, second = (Project(bob, project.id).start() for _ in range(2))
    bob.ok("POST", f"{first.path}/sharing", json={"people": [ada.id]})
    (before,) = shared(project)
    assert ada.get(second.path).status_code == 404
    bob.ok("PUT", f"{first.path}/sharing/run", json={"run": second.id})
    assert shared(project) == [before | {"run": second.id, "run_name": "Run 2"}]
    tab = project.tab()
    ada.ok("DELETE", second.path)
    tab.expect("shared-runs")
    assert shared(project) == []


def test_an_outsider_is_not_invited_and_a_viewer_shares_nothing(people, project):
    ada, outsider = project.client, people.add()
    run = project.start()
    assert ada.post(f"{run.path}/sharing", json={"people": [outsider.id]}).status_code == 404
    viewer = people.add(project=project, role="viewer")
    own = Project(viewer, project.id).start()
    assert viewer.post(f"{own.path}/sharing", json={"people": [ada.id]}).status_code == 403
    assert shared(project) == []

    ada.ok("POST", f"{run.path}/sharing", json={"people": [viewer.id]})
    ada.ok("PUT", f"{run.path}/sharing/controller", json={"person": viewer.id})
    assert viewer.put(f"{run.path}/sharing/run", json={"run": own.id}).status_code == 403
    assert ada.get(own.path).status_code == 404
    assert [each["run"] for each in shared(project)] == [run.id]


def test_the_company_hears_of_a_runs_new_name(people, project):
    run, bob = project.start(), people.add(project=project, role="viewer")
    project.client.ok("POST", f"{run.path}/sharing", json={"people": [bob.id]})
    tab = Project(bob, project.id).tab()
    project.client.ok("PATCH", run.path, json={"name": "The race"})
    tab.expect("shared-runs")
    assert shared(project)[0]["run_name"] == "The race"
