"""The registry of one server, through its API."""

import hashlib
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import pytest
from websockets.exceptions import ConnectionClosed

from tests.support.client import Project, Run
from tests.support.modules import asker, package, teller
from tests.support.server import PATIENCE


def submit(client, address, text=None, visibility=None, teams=(), dry_run=False, **others):
    audience = visibility and {"visibility": visibility, "teams": list(teams)}
    draft = asdict(package(address, text, **others)) | {"audience": audience}
    return client.post("/modules", json=draft, params={"dry_run": dry_run})


def publish(*arguments, **options):
    response = submit(*arguments, **options)
    assert response.is_success, response.text
    return response.json()


def printed(run):
    ending = run.finish()
    assert ending["end"] == "halted", ending
    return [line["text"] for line in run.output()["lines"]]


def errors(project):
    return [each["message"] for each in project.analysis()["problems"]]


def locked(project):
    modules = json.loads(project.text("lipari.lock"))["modules"]
    return {address: pin["version"] for address, pin in modules.items()}


def found(client, query):
    return [each["name"] for each in client.ok("GET", "/modules", params={"q": query})["modules"]]


@pytest.fixture
def ada(people):
    return people.add()


@pytest.fixture
def name(ada):
    return f"{ada.handle}/teller"


def test_a_version_is_served_by_its_hash_and_never_overwritten(ada, name, stranger):
    review = publish(ada, f"{name}@1.0.0", visibility="public")
    again = submit(ada, f"{name}@1.0.0", teller(2))
    assert (again.status_code, "already published" in again.text) == (409, True)
    fetched = stranger.get(f"{ada.server.url}/m/{name}@1")
    assert hashlib.sha256(fetched.content).hexdigest() == review["sha256"]
    assert fetched.json()["files"] == {"main.lip": teller('"1.0.0"')}
    page = stranger.get(f"{ada.server.url}/m/{name}", headers={"Accept": "text/html"})
    assert "lipari-sha256" not in page.headers


def test_of_two_publishes_at_once_one_is_refused(ada, name):
    with ThreadPoolExecutor() as pool:
        both = list(pool.map(lambda n: submit(ada, f"{name}@1.0.0", teller(n)), (1, 2)))
    winner, loser = sorted(both, key=lambda response: response.status_code)
    assert (winner.status_code, loser.status_code) == (200, 409)
    assert f"{name}@1.0.0 is already published" in loser.json()["message"]
    assert ada.ok("GET", f"/modules/{name}")["shown"]["sha256"] == winner.json()["sha256"]


def test_versions_tell_the_truth(ada, name):
    more = teller(1, "entry tell into answer\n  entry reset")
    changed = teller(1, "entry tell(topic) into answer")
    publish(ada, f"{name}@1.0.0")
    added = publish(ada, f"{name}@1.1.0", more)
    assert added["changes"] == [{"kind": "added", "before": None, "after": "entry reset"}]
    review = publish(ada, f"{name}@1.2.0", changed, dry_run=True)
    assert (review["previous"], review["suggested_version"]) == ("1.1.0", "2.0.0")
    refused = submit(ada, f"{name}@1.2.0", changed).json()["message"]
    assert refused == review["refusal"]
    assert "changed entry tell into answer → entry tell(topic) into answer" in refused
    assert "removed entry reset" in refused
    publish(ada, f"{name}@2.0.0", changed)
    # A mend to 1.0 is compared with its neighbours, not with the latest.
    publish(ada, f"{name}@1.0.1")
    stray = submit(ada, f"{name}@1.0.2", teller(1, "entry tell into answer\n  entry stray"))
    assert "1.1.0 would break those who go on to it" in stray.text
    difference = ada.ok("GET", f"/modules/{name}@1.1.0/difference", params={"since": "1.0.0"})
    assert "+  entry reset" in difference["files"][0]["lines"]


def test_what_does_not_load_or_is_not_yours_is_not_published(ada, name, people):
    broken = submit(ada, f"{name}@1.0.0", teller('fetch from "nobody/nothing@1"')).json()
    assert broken["problems"][0]["place"]["line"] == 4
    assert "no module nobody/nothing" in broken["problems"][0]["message"]
    assert "outside the module" in submit(ada, f"{name}@1.0.0", 'include "../x.lip"').text
    assert submit(ada, f"{name}@1.0.0", spare="rule R = (").status_code == 422
    for scope in ("std", people.add("Bob").handle):
        assert submit(ada, f"{scope}/teller@1.0.0").status_code == 403
    assert submit(people.stranger(), f"{name}@1.0.0").status_code == 401
    draft = asdict(package(f"{name}@1.0.0"))
    for fault in ({"files": {"main.lip": "", "../x": ""}}, {"version": "1"}, {"licence": " "}):
        assert ada.post("/modules", json=draft | fault).status_code == 422
    assert "no team" in submit(ada, f"{name}@1.0.0", visibility="teams", teams=["nil"]).text
    assert found(ada, name) == []


def test_a_private_module_is_as_one_that_does_not_exist(ada, name, people):
    bob, base = people.add("Bob"), f"{ada.handle}/base"

    def seen_by(client):
        paths = ["", "/difference?since=1.0.0", "/diagram", "@7", "x"]
        asked = [client.get(f"/modules/{name}{path}") for path in paths]
        asked += [
            client.get(f"{ada.server.url}/m/{name}@1"),
            client.get("/modules", params={"q": ada.handle + "/"}),
            client.get(f"/modules/{base}"),
            client.post(f"/modules/{name}/trials"),
            client.patch(f"/modules/{name}", json={"is_yanked": True}),
            client.put(f"/modules/{name}/audience", json={"visibility": "public"}),
        ]
        return [(each.status_code, each.text) for each in asked]

    publish(ada, f"{base}@1.0.0", visibility="public")
    project = bob.project({"main.lip": asker(f'"{name}@1"')})
    before = seen_by(bob), seen_by(people.stranger()), errors(project)
    publish(ada, f"{name}@1.0.0", teller(f'fetch from "{base}@1"'))
    assert (seen_by(bob), seen_by(people.stranger()), errors(project)) == before
    assert ada.ok("GET", f"/modules/{base}")["dependents"] == [name]
    assert f"Did you mean `{name}`?" in ada.get(f"/modules/{name}x").text

    ada.ok("PUT", f"/modules/{name}/audience", json={"visibility": "server"})
    assert (errors(project), seen_by(people.stranger())) == ([], before[1])
    assert bob.patch(f"/modules/{name}", json={"is_yanked": True}).status_code == 403
    wider = submit(ada, f"{ada.handle}/top@1.0.0", teller(f'fetch from "{name}"'), "public")
    assert "which fewer people may read" in wider.text


def test_a_run_that_holds_a_private_module_is_only_for_its_readers(ada, name, people):
    bob = people.add("Bob")
    team = people.team(admin=bob)
    publish(ada, f"{name}@1.0.0", visibility="teams", teams=[team.handle])
    project = bob.project({"main.lip": asker(f'"{ada.server.url}/m/{name}" + "@1"')})
    colleague = people.add("Cy", project=project, role="editor")
    run = project.start()
    assert colleague.get(run.path).status_code == 200
    assert printed(run) == ["1.0.0"]
    change = {"location": "x", "value": "1"}
    fork = bob.ok("POST", f"{run.path}/forks", json={"step": 1, "change": change})
    for path in (run.path, f"{run.path}/export?format=record", f"/runs/{fork['id']}/steps/1"):
        assert (bob.get(path).status_code, colleague.get(path).status_code) == (200, 404)
    bob.ok("POST", f"{run.path}/sharing", json={"people": [colleague.id]})
    for listing in ("runs", "shared-runs"):
        assert bob.ok("GET", f"{project.path}/{listing}") != []
        assert colleague.ok("GET", f"{project.path}/{listing}") == []
    record = bob.get(f"{run.path}/export?format=record").content
    opened = bob.ok("POST", f"{project.path}/records", files={"file": ("run.record", record)})
    assert colleague.get(f"/runs/{opened['id']}").status_code == 404
    # Each fetches with their own rights, even what the lock has.
    assert "may not read" in Project(colleague, project.id).start().finish()["finding"]["message"]

    ada.ok("PUT", f"/modules/{name}/audience", json={"visibility": "teams"})
    with pytest.raises(ConnectionClosed):
        while True:
            run.socket.recv(PATIENCE)
    assert bob.get(run.path).status_code == 404


def test_a_runs_ending_tells_nothing_of_a_private_module(ada, name, stranger):
    publish(ada, f"{name}@1.0.0")
    ending = ada.run(asker(f'"{name}" + "@2"')).finish()
    assert ending["finding"]["message"] == stranger.get(f"/modules/{name}@2").json()["message"]
    literal = ada.project({"main.lip": asker(f'"{name}@2"')})
    assert errors(literal) == [f"No version fits {name}@2. The nearest is 1.0.0."]


def test_a_lock_holds_until_it_is_updated_and_outlives_a_yank(ada, name, people):
    publish(ada, f"{name}@1.0.0", visibility="server")
    project = ada.project({"main.lip": asker(f'"{name}@1"')})
    Project(people.add("Vi", project=project, role="viewer"), project.id).start()
    assert "lipari.lock" not in project.files
    first = project.start()
    assert (printed(first), locked(project)) == (["1.0.0"], {f"{name}@1": "1.0.0"})

    publish(ada, f"{name}@1.1.0", teller('fetch from "std/stack@1"'))
    ada.ok("PATCH", f"/modules/{name}@1.0.0", json={"is_yanked": True, "deprecation": "Old ∅"})
    assert printed(project.start()) == ["1.0.0"]
    assert Run(ada, first.id).state(first.frame["step"])["x"] == first.state()["x"]
    source = {"name": f"registry://{name}@1.0.0/main.lip"}
    assert ada.ok("GET", f"{first.path}/source", params=source)["text"] == teller('"1.0.0"')
    assert "has been yanked" in errors(ada.project({"main.lip": asker(f'"{name}@1.0.0"')}))[0]
    [listed] = ada.ok("GET", f"{project.path}/modules")
    assert (listed["newer"], listed["is_yanked"], listed["deprecation"]) == ("1.1.0", True, "Old ∅")

    updates = ada.ok("GET", f"{project.path}/modules/updates")["updates"]
    assert locked(project) == {f"{name}@1": "1.0.0"}
    assert '-    accept tell do answer := "1.0.0"' in updates[0]["files"][0]["lines"]
    tab = project.tab("lipari.lock")
    pins = {each["address"]: each["after"] for each in updates}
    ada.ok("PATCH", f"{project.path}/modules", json={"pins": pins})
    assert locked(project) == {f"{name}@1": "1.1.0", "std/stack@1": "1.0.0"}
    tab.wait_for(project.text("lipari.lock"))
    assert printed(project.start()) == ["Stack#1"]
    bad = {"pins": {f"{name}@1": {"sha256": "../x", "version": "1.0.0"}}}
    assert ada.patch(f"{project.path}/modules", json=bad).status_code == 422


def test_a_library_is_gathered_published_found_and_tried(ada):
    name = f"{ada.handle}/geometry"
    files = {
        "lib/shapes/area.lip": 'include "../square.lip"\nderived area(r) = 3 * squared(r)\n',
        "lib/square.lip": "derived squared(x) = x * x\n",
        "lib/shapes/README.md": "# Areas",
        "secret.lip": "rule R = skip\n",
    }
    project = ada.project(files)
    bundle = ada.ok("GET", f"{project.path}/files/{project.files['lib/shapes/area.lip']}/bundle")
    assert (bundle["main"], bundle["readme"]) == ("shapes/area.lip", "# Areas")
    assert sorted(bundle["files"]) == ["shapes/area.lip", "square.lip"]
    labels = {"name": name, "version": "0.1.0", "description": "100% round", "licence": "MIT"}
    ada.ok("POST", "/modules", json=bundle | labels)
    assert found(ada, "SQUARED 0%") == found(ada, name) == [name]
    assert found(ada, "squared 1%d") == []
    assert ada.ok("GET", f"/modules/{name}")["usage"] == f'include "{name}@0"'
    user = f'include "{name}@0"\nrule Main =\n  print area(2)\n  halt\n'
    assert printed(ada.run(user)) == ["12"]
    trial = Project(ada, ada.ok("POST", f"/modules/{name}/trials")["id"])
    assert "derived area(r)" in trial.text()
    assert trial.start().finish()["end"] == "halted"


def test_a_slow_registry_is_an_error_at_the_fetch_even_as_a_run_starts(serve):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        host = f"127.0.0.1:{silent.getsockname()[1]}"
        owner = serve(fetch_allowed_hosts=host, max_fetch_seconds=6, max_step_seconds=6)
        project = owner.project({"main.lip": asker(f'"http://{host}/m/a/b@1"')})
        refused = owner.post(f"{project.path}/runs", json={"file": project.files["main.lip"]})
    [problem] = refused.json()["problems"]
    assert ("LIPARI_MAX_FETCH_SECONDS" in problem["message"], problem["place"]["line"]) == (True, 3)
    assert list(project.files) == ["main.lip"]


def test_a_diagram_shows_a_fetched_module_but_cannot_edit_it(ada):
    project = ada.project({"main.lip": 'rule Main = s := fetch from "std/stack@1"'})
    path = f"{project.path}/files/{project.files['main.lip']}/diagram"
    nodes = ada.ok("POST", path, json={"diagram": "modules"})["diagram"]["nodes"]
    [stack] = [node for node in nodes if "pop into item" in node["notes"]]
    edit = {"type": "add-entry", "module": stack["id"], "entry": "peek"}
    edited = ada.ok("POST", f"{path}/edit", json={"diagram": "modules", "edit": edit})
    assert "is fetched and cannot be changed" in edited["refusal"]


def test_std_is_on_every_server(stranger, ada):
    assert found(stranger, "queue")[:2] == ["std/queue", "std/bounded-buffer"]
    assert stranger.ok("GET", "/modules/std/stack/diagram")["diagram"]["nodes"]
    trial = Project(ada, ada.ok("POST", "/modules/std/stack/trials")["id"])
    assert printed(trial.start()) == ["Took red, which leaves blue"]
    assert ada.patch("/modules/std/stack", json={"is_yanked": True}).status_code == 403
