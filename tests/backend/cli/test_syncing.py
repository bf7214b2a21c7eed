"""`lipari push`, `lipari pull` and the zip of a project, against a real server."""

import io
import json
import shutil
import subprocess
import zipfile

import pytest

from lipari_backend.storage.tables import FileRow, digest_of
from tests.support.client import Project
from tests.support.forms import write_files
from tests.support.modules import asker, teller


class Pair:
    """The folder `work`, and its project."""

    def __init__(self, lipari, folder, project):
        self.lipari, self.folder, self.project = lipari, folder, project
        self.url = f"{project.client.server.url}/p/{project.id}"

    def __call__(self, *arguments, status=0):
        done, out, err = self.lipari("", *arguments, "--folder", str(self.folder))
        assert done == status, out + err
        return out + err

    def write(self, files):
        write_files(self.folder, files)

    def type(self, path, text):
        self.project.tab(path).type(text).saved()

    @property
    def here(self):
        paths = (each.relative_to(self.folder) for each in self.folder.rglob("*") if each.is_file())
        shown = (path for path in paths if not path.parts[0].startswith("."))
        return {path.as_posix(): (self.folder / path).read_bytes().decode() for path in shown}

    @property
    def there(self):
        return {path: self.project.text(path) for path in self.project.files}


@pytest.fixture
def pair(lipari, signed_in, tmp_path):
    pair = Pair(lipari, tmp_path / "work", signed_in.project({"a.lip": "a\n", "lib/b.lip": "b\n"}))
    assert "2 files pulled from" in pair("pull", f"{pair.url}?file=a.lip")
    return pair


def test_changes_travel_both_ways_and_leave_the_other_sides_alone(pair):
    tab, moved = pair.project.tab("a.lip"), pair.project.files["lib/b.lip"]
    pair.project.client.ok("POST", f"{pair.project.path}/files", json={"path": "c", "text": "c"})
    pair.write({"a.lip": "a\n∈\n", "new/e\u0301.lip": "é".encode("cp1252")})
    (pair.folder / "lib/b.lip").rename(pair.folder / "b.lip")
    before = pair.there
    assert "3 files would be pushed" in pair("push", "--dry-run")
    assert pair.there == before
    assert pair("push").splitlines() == [
        "moved     lib/b.lip to b.lip",
        "changed   a.lip",
        "added     new/é.lip",
        f"3 files pushed to “Untitled project” ({pair.url}).",
        "The project has changes to 1 file, which `lipari pull` takes.",
    ]
    tab.wait_for("a\n∈\n")
    assert pair.there == {"a.lip": "a\n∈\n", "b.lip": "b\n", "c": "c", "new/é.lip": "é"}
    assert pair.project.files["b.lip"] == moved

    pair.project.client.ok("DELETE", f"{pair.project.path}/files", params={"path": "new"})
    pair.write({"a.lip": "a\r\n∈\r\n", "b.lip": "mine"})
    pair.type("a.lip", "more\n")
    assert "changes to 1 file, which `lipari push` sends" in pair("pull")
    assert pair.here == {"a.lip": "a\r\n∈\r\nmore\r\n", "b.lip": "mine", "c": "c"}
    assert not (pair.folder / "new").exists()
    (pair.folder / "c").unlink()
    pair.write({"c/d.lip": "d"})
    pair("push")
    assert pair.there == {"a.lip": "a\n∈\nmore\n", "b.lip": "mine", "c/d.lip": "d"}
    assert "nothing to be pushed" in pair("push")
    assert "nothing to be pulled" in pair("pull")


def test_a_pull_keeps_permissions_whatever_the_umask_and_takes_the_longest_name(pair):
    longest = "n" * 251 + ".lip"
    pair.project.client.ok("POST", f"{pair.project.path}/files", json={"path": longest})
    pair.type("a.lip", "more\n")
    (pair.folder / "a.lip").chmod(0o777)
    pair("pull")
    assert pair.here == {"a.lip": "a\nmore\n", "lib/b.lip": "b\n", longest: ""}
    assert (pair.folder / "a.lip").stat().st_mode & 0o777 == 0o777


def test_a_change_on_both_sides_stops_both_commands_until_one_is_forced(pair):
    pair.type("a.lip", "theirs")
    pair.type("lib/b.lip", "theirs")
    pair.write({"a.lip": "mine", "c.lip": "c"})
    (pair.folder / "lib/b.lip").unlink()
    here, there = pair.here, pair.there
    for command in ("push", "pull"):
        assert pair(command, status=2).splitlines()[:2] == [
            "conflict  a.lip: changed here, and changed in the project",
            "conflict  lib/b.lip: deleted here, and changed in the project",
        ]
    assert (pair.here, pair.there) == (here, there)

    assert "yours is kept as work/.lipari/replaced/" in pair("pull", "--force").replace("\\", "/")
    assert pair.here == {**there, "c.lip": "c"}
    assert [kept.read_text() for kept in pair.folder.glob(".lipari/replaced/*/a.lip")] == ["mine"]

    pair.type("a.lip", " again")
    pair.write({"a.lip": "mine again"})
    assert "the project's is kept as a version" in pair("push", "--force")
    client, versions = pair.project.client, f"{pair.project.path}/versions"
    pushed, replaced = client.ok("GET", versions)["versions"][:2]
    kept = client.ok("GET", f"{versions}/{replaced['id']}/files/{pair.project.files['a.lip']}")
    assert (pushed["note"], kept["text"]) == ("Pushed from a folder", "a\ntheirs again")
    assert pair.there["a.lip"] == "mine again"


def test_a_fresh_clone_adopts_what_is_alike_and_asks_about_the_rest(pair):
    shutil.rmtree(pair.folder / ".lipari")
    assert "has no project yet" in pair("push", status=2)
    pair.write({"a.lip": "mine"})
    assert "a.lip: added here, and added in the project" in pair("push", pair.url, status=2)
    assert json.loads((pair.folder / ".lipari/sync.json").read_text()) == {
        "format": 1,
        "server": pair.project.client.server.url,
        "project": pair.project.id,
        "files": {"lib/b.lip": digest_of("b\n")},
    }
    for state, words in [('{"format": 2}', "a newer Lipari"), ("<<<<<<< HEAD", "is damaged")]:
        pair.write({".lipari/sync.json": state})
        assert words in pair("pull", status=2)


def test_the_server_takes_nothing_of_a_push_that_has_been_overtaken(pair, database):
    files = [
        {"path": "c.lip", "replaces": None, "text": "c"},
        {"path": "a.lip", "replaces": digest_of("a\n"), "text": "mine"},
    ]
    pair.type("a.lip", "theirs")
    answer = pair.project.client.patch(f"{pair.project.path}/contents", json={"files": files})
    assert (answer.status_code, "a.lip has just changed" in answer.text) == (409, True)
    assert pair.there == {"a.lip": "a\ntheirs", "lib/b.lip": "b\n"}

    # As if the typing had reached the open file, but not yet the database.
    with database.writing() as session:
        session.get(FileRow, pair.project.files["a.lip"]).digest = digest_of("a\n")
    answer = pair.project.client.patch(f"{pair.project.path}/contents", json={"files": files[1:]})
    assert (answer.status_code, pair.there["a.lip"]) == (409, "a\ntheirs")


def test_hidden_binary_and_linked_files_stay_where_they_are(pair, tmp_path):
    client, outside = pair.project.client, tmp_path / "outside"
    write_files(outside, {"secret.lip": "secret"})
    (pair.folder / "out").symlink_to(outside)
    pair.write({".env": "secret", "a.lip": b"\0\0binary"})
    for path in (".git/hooks/pre-commit", "out/new.lip"):
        client.ok("POST", f"{pair.project.path}/files", json={"path": path, "text": "x"})
    before = pair.there
    said = pair("push")
    assert "left out  a.lip is a binary file" in said
    assert "left out  out is a link" in said
    assert pair.there == before
    assert "out/new.lip cannot be written, because out is no folder" in pair("pull", status=2)
    assert not (pair.folder / ".git").exists()
    assert [each.name for each in outside.iterdir()] == ["secret.lip"]


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_repository_becomes_a_project_without_what_git_ignores(lipari, signed_in, tmp_path):
    folder, models = tmp_path / "work", {f"m/{number}.lip": f"{number}" for number in range(250)}
    write_files(folder, {**models, ".gitignore": "*.log\n", "m/run.log": "log"})
    subprocess.run(["git", "init", "--quiet", folder], check=True)
    assert "250 files pushed" in lipari("", "push", "--new", "Lift", "--folder", "work")[1]
    (summary,) = signed_in.ok("GET", "/projects")
    assert (summary["name"], {*Project(signed_in, summary["id"]).files}) == ("Lift", {*models})
    assert "nothing to be pulled" in lipari("", "pull", "--folder", "work/m")[1]
    assert b".lipari" not in subprocess.check_output(["git", "status", "--short"], cwd=folder)


def test_a_zip_runs_without_the_server_and_comes_back_the_same(
    lipari, signed_in, person, tmp_path, monkeypatch
):
    address = f"{signed_in.handle}/teller"
    labels = ("--description", "Tells", "--licence", "MIT")
    assert lipari(teller(7), "publish", "model.lip", f"{address}@1.0.0", *labels)[0] == 0
    project = signed_in.project({"src/né.lip": asker(f'"{address}@1"')})
    signed_in.ok("PATCH", project.path, json={"name": "../Café: 1"})
    project.start("src/né.lip").finish()
    answer = signed_in.get(f"{project.path}/zip")
    assert answer.headers["content-disposition"].endswith("''Caf%C3%A9%201.zip")
    zipfile.ZipFile(io.BytesIO(answer.content)).extractall(tmp_path)
    monkeypatch.delenv("LIPARI_TOKEN")
    monkeypatch.delenv("LIPARI_REGISTRY")
    assert lipari("", "run", "Café 1/src/né.lip", "--offline", "--locked")[:2] == (0, "7\n")

    imported = signed_in.ok("POST", "/projects/import", files={"files": ("a.zip", answer.content)})
    assert Project(signed_in, imported["project"]["id"]).files.keys() == project.files.keys()
    viewers = zipfile.ZipFile(
        io.BytesIO(person(project, "viewer").get(f"{project.path}/zip").content)
    )
    assert viewers.namelist() == ["Café 1/lipari.lock", "Café 1/src/né.lip"]


def test_a_file_that_moved_in_the_project_is_told_so_and_keeps_its_bytes(pair):
    client, project = pair.project.client, pair.project.path
    for old, new in [("a.lip", "src/a.lip"), ("lib/b.lip", "lib.lip")]:
        client.ok("POST", f"{project}/files/move", json={"path": old, "new_path": new})
    pair.write({"a.lip": "mine"})
    assert "a.lip: changed here, and moved to src/a.lip in the project" in pair("pull", status=2)
    assert "deleted   a.lip (yours is kept as a copy)" in pair("pull", "--force", "--dry-run")
    pair.write({"a.lip": "a\r\n"})
    (pair.folder / "lib.lip").mkdir()
    assert "moved     a.lip to src/a.lip" in pair("pull", status=2)
    assert pair.here == {"src/a.lip": "a\r\n", "lib/b.lip": "b\n"}
    (pair.folder / "lib.lip").rmdir()
    assert "moved     lib/b.lip to lib.lip" in pair("pull")
    assert "nothing to be pushed" in pair("push")

    client.ok("DELETE", project)
    assert "To untie the folder from it, delete" in pair("push", status=2)
