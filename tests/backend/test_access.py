import re
from contextlib import suppress

import pytest
from fastapi.routing import iter_route_contexts
from sqlalchemy import delete, select
from websockets.exceptions import ConnectionClosed

from lipari_backend.settings import Settings
from lipari_backend.storage.tables import MemberRow, TokenRow
from lipari_backend.web.app import create_app
from tests.support.client import Client, Project, Run, Tab
from tests.support.server import PATIENCE

PUBLIC = {"/healthz", "/sign-in", "/{path:path}"}
ROUTES = sorted(
    (method, path.removeprefix("/api/v1"))
    for route in iter_route_contexts(create_app(Settings(), None, "owner").routes)
    if (path := route.path or route.starlette_route.path) not in PUBLIC
    for method in route.methods or ["WEBSOCKET"]
)
ON_SOMETHING = [route for route in ROUTES if "{" in route[1]]
OPEN_TO_VIEWERS = {
    "/projects/{project_id}/runs",
    "/projects/{project_id}/records",
    "/runs/{run_id}/forks",
    "/runs/{run_id}/inquiries",
}
MODEL = "function n initially 0\nagent A = n := n + 1\n"


@pytest.fixture(scope="module")
def things(shared_server):
    with Client(shared_server) as owner:
        owner.cookies = shared_server.cookies
        project = owner.project({"main.lip": MODEL})
        file, run = project.files["main.lip"], project.start()
        yield {"project_id": project.id, "file_id": file, "run_id": run.id, "step": 0}


def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        while True:
            socket.recv(PATIENCE)
    return closed.value.rcvd.code


def attempt(client, method, path):
    """The status and body of a refusal. A websocket must close before it says anything."""
    if method != "WEBSOCKET":
        response = client.request(method, path)
        return response.status_code, response.text
    with pytest.raises(ConnectionClosed) as closed:
        client.connect(path).recv(PATIENCE)
    return closed.value.rcvd.code - 4000, closed.value.rcvd.reason


def test_the_walk_finds_routes_and_websockets():
    assert {("GET", "/me"), ("WEBSOCKET", "/runs/{run_id}/socket")} <= set(ROUTES)


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_a_stranger_gets_nothing(stranger, things, method, path):
    assert attempt(stranger, method, path.format(**things))[0] == 401


@pytest.mark.parametrize(("method", "path"), ON_SOMETHING)
def test_what_someone_may_not_see_answers_as_what_does_not_exist(person, things, method, path):
    outsider = person()
    hidden = attempt(outsider, method, path.format(**things))
    assert hidden[0] == 404
    assert hidden == attempt(outsider, method, re.sub(r"\{\w+\}", "0", path))


@pytest.mark.parametrize(
    ("method", "path"), [route for route in ON_SOMETHING if route[0] not in ("GET", "WEBSOCKET")]
)
def test_a_viewer_may_change_nothing_but_can_run(owner, person, things, method, path):
    viewer = person(Project(owner, things["project_id"]), "viewer")
    status, _ = attempt(viewer, method, path.format(**things))
    lacks_only_a_body = method == "POST" and path in OPEN_TO_VIEWERS
    assert status == (422 if lacks_only_a_body else 403)


def test_the_list_of_projects_holds_only_those_with_a_role(owner, person):
    shared = owner.project({})
    owner.project({})
    listed = person(shared, "commenter").ok("GET", "/projects")
    assert [(each["id"], each["role"]) for each in listed] == [(shared.id, "commenter")]


def test_a_file_is_not_reached_through_another_project(owner, person):
    secret = owner.project({"main.lip": MODEL}).files["main.lip"]
    outsider = person()
    own = outsider.project({})
    assert outsider.get(f"{own.path}/files/{secret}").status_code == 404
    assert outsider.post(f"{own.path}/runs", json={"file": secret}).status_code == 404
    with pytest.raises(AssertionError, match="not-found"):
        Tab(own, secret).connect()


def test_a_viewers_edit_is_refused_and_the_editors_is_kept(owner, person):
    project = owner.project({"main.lip": "a"})
    viewing = Project(person(project, "viewer"), project.id).tab()
    editing = project.tab().type("b").saved()
    viewing.wait_for("ab")
    assert viewing.type("x").expect("refused")["code"] == "forbidden"
    editing.type("c").saved()
    assert project.text() == editing.text == "abc"


def test_a_lost_right_stops_edits_and_closes_the_connection(owner, person, database):
    project = owner.project({"main.lip": "a"})
    tab = Project(person(project, "editor"), project.id).tab().type("b").saved()
    with database.writing() as session:
        session.execute(delete(MemberRow).filter_by(project_id=project.id))
    owner.ok("PATCH", project.path, json={"name": "Closed"})
    with suppress(ConnectionClosed):
        tab.type("c")
    assert close_code(tab.socket) == 4404
    assert project.text() == "ab"


def test_a_viewer_runs_privately_and_cannot_drive_the_runs_of_others(owner, person):
    project = owner.project({"main.lip": MODEL})
    viewer = person(project, "viewer")
    private = Project(viewer, project.id).start()
    assert private.step()["step"] == 1
    assert owner.get(private.path).status_code == 404
    assert owner.ok("GET", f"{project.path}/runs") == []
    watched = Run(viewer, project.start().id)
    watched.send("step")
    assert watched.expect("refused")["code"] == "forbidden"


def test_the_link_signs_in_once_with_a_cookie_that_scripts_cannot_read(serve):
    owner = serve()
    owner.server.restart()
    assert owner.get("/me").status_code == 200
    with Client(owner.server) as first, Client(owner.server) as second:
        cookie = first.get(owner.server.link).headers["set-cookie"]
        assert "HttpOnly" in cookie and "SameSite=lax" in cookie
        assert first.ok("GET", "/me") == owner.ok("GET", "/me")
        assert second.get(owner.server.link).headers["location"] == "/?sign-in=expired"
        assert second.get("/me").status_code == 401


def test_the_database_holds_no_secret_that_signs_in(owner, stranger, database):
    [(name, secret)] = owner.cookies.items()
    with database.reading() as session:
        stored = session.scalars(select(TokenRow.digest)).all()
    assert secret not in stored
    assert stranger.get("/me", headers={"Cookie": f"{name}={stored[0]}"}).status_code == 401


@pytest.mark.parametrize("origin", ["http://127.0.0.1:1", "https://example.test", "null"])
def test_another_origin_can_neither_change_anything_nor_connect(owner, origin):
    project = owner.project({})
    assert owner.delete(project.path, headers={"Origin": origin}).status_code == 403
    assert close_code(owner.connect(f"{project.path}/socket", origin=origin)) == 4403
    assert owner.delete(project.path, headers={"Origin": owner.server.url}).status_code == 204


def test_the_server_answers_only_to_its_own_names(serve):
    owner = serve(allowed_hosts="lipari.test, Other.test")
    names = ["localhost:1", "[::1]:1", "lipari.test", "other.test:80", "example.test", "[", "a b"]
    health = f"{owner.server.url}/healthz"
    statuses = [owner.get(health, headers={"Host": name}).status_code for name in names]
    assert statuses == [200, 200, 200, 200, 403, 403, 403]


def test_an_api_token_stands_for_its_person_on_routes_and_websockets(people):
    ada = people.add()
    program = people.program(ada)
    assert program.ok("GET", "/me")["person"]["handle"] == ada.handle
    assert program.project({"main.lip": "a"}).tab().text == "a"
    ada.headers["Authorization"] = "Bearer wrong"
    assert ada.get("/me").status_code == 401
