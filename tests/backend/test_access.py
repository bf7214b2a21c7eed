import pytest
from sqlalchemy import select

from lipari_backend.storage.tables import TokenRow
from tests.support.client import Client, Project, Run, Tab, close_code

MODEL = "function n initially 0\nagent A = n := n + 1\n"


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
