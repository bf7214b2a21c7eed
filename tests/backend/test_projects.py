import pytest
from websockets.exceptions import ConnectionClosed

from lipari_backend.projects import gallery
from tests.support.client import Project


def test_a_new_project_runs_at_once(owner):
    created = owner.ok("POST", "/projects", json={})
    project = Project(owner, created["id"])
    assert project.files == {"main.lip": created["main_file"]}
    assert project.analysis()["problems"] == []
    run = project.start()
    assert run.finish()["end"] == "fixpoint"
    assert run.state() == {"count": "10"}


def test_the_most_recently_changed_project_comes_first(owner):
    first, second = owner.project({"main.lip": ""}), owner.project({})
    assert [each["id"] for each in owner.ok("GET", "/projects")[:2]] == [second.id, first.id]
    first.tab().type("x").saved()
    listed = owner.ok("GET", "/projects")[:2]
    assert [(each["id"], each["file_count"]) for each in listed] == [(first.id, 1), (second.id, 0)]


def test_the_gallery_lists_every_example(owner):
    listed = [example["id"] for example in owner.ok("GET", "/examples")]
    assert listed == list(gallery.examples()) != []
    assert owner.post("/projects", json={"example": "../tests"}).status_code == 404


@pytest.mark.parametrize("example", gallery.examples())
def test_an_example_opens_as_a_copy_that_starts(owner, example):
    template = gallery.examples()[example]
    created = owner.ok("POST", "/projects", json={"example": example})
    project = Project(owner, created["id"])
    assert created["name"] == created["example"]["title"]
    assert project.files.keys() == template.texts.keys()
    assert project.files[template.main] == created["main_file"]
    assert project.start(template.main).frame["ending"] is None


@pytest.mark.parametrize("name", ["", "  ", "x" * 121, "two\nlines", 7])
def test_a_bad_name_is_refused_in_a_sentence(owner, name):
    failure = owner.post("/projects", json={"name": name}).json()
    assert failure["code"] == "invalid"
    assert failure["message"].startswith("The name is not right. ")


def test_a_script_is_told_what_its_request_lacks(owner):
    as_a_form = {"Content-Type": "application/x-www-form-urlencoded"}
    refused = owner.post("/projects", content='{"name": "A"}', headers=as_a_form)
    assert "`Content-Type: application/json`" in refused.json()["message"]
    refused = owner.post(f"/projects/{owner.project({}).id}/files", json={})
    assert refused.json()["message"] == "The path is missing."


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[]",
        b"\xff",
        b'{"path": "a", "text": "\\ud800"}',
        b'{"path": "\\ud800"}',
        b"[" * 9999,
    ],
)
def test_a_malformed_body_is_refused(owner, body):
    path = f"{owner.project({}).path}/files"
    response = owner.post(path, content=body, headers={"Content-Type": "application/json"})
    assert response.json()["code"] == "invalid"


def test_other_tabs_learn_of_every_change(owner):
    project = owner.project({"main.lip": ""})
    tab = project.tab()

    def paths():
        return [file["path"] for file in tab.expect("project")["project"]["files"]]

    owner.ok("POST", f"{project.path}/files", json={"path": "lib/a.lip"})
    assert paths() == ["lib/a.lip", "main.lip"]
    owner.ok("POST", f"{project.path}/files/move", json={"path": "lib", "new_path": "std"})
    assert paths() == ["main.lip", "std/a.lip"]
    owner.ok("DELETE", f"{project.path}/files", params={"path": "std"})
    assert paths() == ["main.lip"]
    owner.ok("PATCH", project.path, json={"name": " <b>Lift</b> "})
    assert tab.expect("project")["project"]["name"] == "<b>Lift</b>"
    owner.ok("DELETE", project.path)
    with pytest.raises(ConnectionClosed, match="4404"):
        tab.receive()


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("/a//b.lip", "a/b.lip"), ("a\\b.lip", "a/b.lip"), ("./e\u0301.lip ", "é.lip")],
)
def test_a_path_has_one_spelling(owner, typed, stored):
    assert list(owner.project({typed: ""}).files) == [stored]


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("/", "A file needs a name."),
        ("../x", "'../x' is not a path inside the project."),
        ("a\nb", "'a\\nb' holds a control character."),
        ("lib/a.lip", "There is already a file called lib/a.lip."),
        ("lib", "There is already a folder called lib."),
        ("lib/a.lip/b", "There is already a file called lib/a.lip."),
    ],
)
def test_a_bad_path_is_refused_for_creating_and_moving(owner, path, message):
    project = owner.project({"lib/a.lip": "a", "main.lip": "m"})
    created = owner.post(f"{project.path}/files", json={"path": path})
    moved = owner.post(f"{project.path}/files/move", json={"path": "main.lip", "new_path": path})
    assert created.json()["message"] == moved.json()["message"] == message
    assert {path: project.text(path) for path in project.files} == {
        "lib/a.lip": "a",
        "main.lip": "m",
    }


def test_a_folder_moves_into_itself_and_leaves_its_namesakes(owner):
    project = owner.project({"a/x": "", "a/a/x": "", "ab": ""})
    before = project.files
    owner.ok("POST", f"{project.path}/files/move", json={"path": "a", "new_path": "a/a"})
    assert project.files == {"a/a/x": before["a/x"], "a/a/a/x": before["a/a/x"], "ab": before["ab"]}


def test_a_new_file_gets_lf_line_ends(owner):
    assert owner.project({"main.lip": "a\r\nb\rc"}).text() == "a\nb\nc"
