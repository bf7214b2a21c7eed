from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import func, select

from lipari_backend.editing.rewriting import differences, merged
from lipari_backend.editing.shared_text import SharedText, seed, spliced
from lipari_backend.storage.tables import FileRow, digest_of
from lipari_backend.storage.together import VersionTextRow, WriterRow
from lipari_backend.versions import keeping
from tests.support.client import Project


def versions(project):
    return project.client.ok("GET", f"{project.path}/versions")["versions"]


def keep(project, name="Kept"):
    return project.client.ok("POST", f"{project.path}/versions", json={"name": name})


def text_in(project, version, path="main.lip"):
    address = f"{project.path}/versions/{version['id']}/files/{project.files[path]}"
    return project.client.ok("GET", address)["text"]


def restore(project, version, **body):
    project.client.ok("POST", f"{project.path}/versions/{version['id']}/restore", json=body)


def texts(project):
    return {path: project.text(path) for path in project.files}


def move(project, path, to):
    project.client.ok("POST", f"{project.path}/files/move", json={"path": path, "new_path": to})


def remove(project, path):
    project.client.ok("DELETE", f"{project.path}/files", params={"path": path})


def add(project, path, text):
    project.client.ok("POST", f"{project.path}/files", json={"path": path, "text": text})


def age(database, project, column, by):
    with database.writing() as session:
        for writer in session.scalars(select(WriterRow).filter_by(project_id=project.id)):
            setattr(writer, column, getattr(writer, column) - by - timedelta(seconds=1))


@pytest.mark.parametrize(
    ("column", "time"), [("last_at", keeping.PAUSE), ("first_at", keeping.LONGEST_STRETCH)]
)
def test_a_pause_or_a_long_stretch_ends_a_version_with_its_authors(people, database, column, time):
    ada = people.add("Ada")
    project = ada.project({"main.lip": "a"})
    start = keep(project)
    bob, cy = (people.add(name, project=project, role="editor") for name in ("Bob", "Cy"))
    project.tab().type("b").saved()
    Project(bob, project.id).tab().type("c").saved()
    assert versions(project)[0] == start
    age(database, project, column, time)
    Project(cy, project.id).tab().type("d").saved()
    newest = versions(project)[0]
    assert (text_in(project, newest), newest["name"]) == ("abc", None)
    assert [author["name"] for author in newest["authors"]] == ["Ada", "Bob"]
    writers = ada.ok("GET", f"{project.path}/versions")["writers"]
    assert writers == [{"id": cy.id, "name": "Cy"}]


def test_wiping_a_file_keeps_what_was_just_typed(owner):
    project = owner.project({"main.lip": ""})
    project.tab().type("x" * 300).saved().type("", at=0, deleting=300).saved()
    assert text_in(project, versions(project)[0]) == "x" * 300


def test_naming_twice_keeps_both_names_and_a_name_can_be_taken_away(owner):
    project = owner.project({"main.lip": "a"})
    first, second = keep(project, "One"), keep(project, "Two")
    assert versions(project)[:2] == [second, first]
    owner.ok("PATCH", f"{project.path}/versions/{first['id']}", json={"name": None})
    assert [version["name"] for version in versions(project)[:2]] == ["Two", None]


def test_changes_tell_edits_moves_additions_and_deletions_apart(owner):
    project = owner.project({"main.lip": "a", "b.lip": "b", "c.lip": "c", "same.lip": "s"})
    since = {"since": keep(project)["id"]}
    project.tab().type("!").saved()
    move(project, "b.lip", "lib/b.lip")
    remove(project, "c.lip")
    add(project, "d.lip", "d")
    changes = owner.ok("GET", f"{project.path}/versions/present/changes", params=since)
    assert [(each["old_path"], each["path"], each["is_edited"]) for each in changes] == [
        ("c.lip", None, True),
        (None, "d.lip", True),
        ("b.lip", "lib/b.lip", False),
        ("main.lip", "main.lip", True),
    ]


def test_a_restore_is_an_edit_that_reaches_open_tabs_and_merges_with_offline_ones(owner):
    old = "😀 ∈ S\nkept\n∀ x\n"
    project = owner.project({"main.lip": old})
    version = keep(project)
    tab = project.tab().type("𝔸", at=0, deleting=4).type("more ≠\n").saved()
    offline = project.tab()
    offline.socket.close()
    offline.change(" by me", at=len("𝔸 ∈ S\nkept".encode()))
    restore(project, version)
    tab.wait_for(old)
    assert offline.connect().sync().text == project.text() == "😀 ∈ S\nkept by me\n∀ x\n"
    restored, replaced = versions(project)[:2]
    assert restored["note"] == "Restored Kept"
    assert text_in(project, replaced) == "𝔸 ∈ S\nkept\n∀ x\nmore ≠\n"


def test_a_restore_puts_every_file_back_and_can_itself_be_undone(owner):
    before = {"a.lip": "a", "b.lip": "b", "binned.lip": "c", "gone.lip": "d", "redone.lip": "e"}
    project = owner.project(before)
    ids, version = project.files, keep(project)
    for path, to in [("a.lip", "x.lip"), ("b.lip", "a.lip"), ("x.lip", "b.lip")]:
        move(project, path, to)
    remove(project, "gone.lip")
    for deletion in owner.ok("GET", f"{project.path}/bin"):
        owner.ok("DELETE", f"{project.path}/bin/{deletion['id']}")
    remove(project, "binned.lip")
    remove(project, "redone.lip")
    add(project, "redone.lip", "again")
    add(project, "binned.lip/new.lip", "new")
    after = texts(project)

    restore(project, version)
    assert texts(project) == before
    assert project.files["binned.lip"] == ids["binned.lip"]
    assert project.files["gone.lip"] != ids["gone.lip"]
    assert "binned.lip" not in [each["path"] for each in owner.ok("GET", f"{project.path}/bin")]
    restore(project, versions(project)[1])
    assert texts(project) == after


def test_one_file_is_restored_where_it_is_now(owner):
    project = owner.project({"main.lip": "a", "other.lip": "b"})
    version, file = keep(project), project.files["main.lip"]
    for path in project.files:
        project.tab(path).type("!").saved()
    move(project, "main.lip", "moved.lip")
    restore(project, version, file=file)
    assert texts(project) == {"moved.lip": "a", "other.lip": "b!"}


def test_a_file_whose_place_is_a_folder_now_is_refused_and_nothing_changes(owner):
    project = owner.project({"a.lip": "a"})
    version, file = keep(project), project.files["a.lip"]
    remove(project, "a.lip")
    add(project, "a.lip/b.lip", "b")
    answer = owner.post(f"{project.path}/versions/{version['id']}/restore", json={"file": file})
    assert (answer.status_code, texts(project)) == (409, {"a.lip/b.lip": "b"})


def test_a_version_is_not_reached_through_another_project(owner, person):
    secret = owner.project({"main.lip": "secret"})
    version, own = keep(secret)["id"], person().project({})
    for method, path in [
        ("GET", f"{version}/changes"),
        ("GET", f"present/changes?since={version}"),
        ("GET", f"{version}/files/{secret.files['main.lip']}"),
        ("POST", f"{version}/restore"),
        ("PATCH", version),
    ]:
        answer = own.client.request(method, f"{own.path}/versions/{path}", json={"name": "x"})
        assert answer.status_code == 404, path


def test_only_the_oldest_automatic_versions_and_their_texts_are_dropped(
    owner, database, monkeypatch
):
    project = owner.project({"main.lip": "named"})
    keep(project)
    monkeypatch.setattr(keeping, "MOST_AUTOMATIC", 2)
    file_id = project.files["main.lip"]
    with database.writing() as session:
        for text in "abcd":
            file = session.get(FileRow, file_id)
            file.text, file.digest = text, digest_of(text)
            keeping.keep_version(session, project.id)
        kept = select(func.count()).where(VersionTextRow.project_id == project.id)
        assert session.scalar(kept) == 3
    assert [text_in(project, version) for version in versions(project)] == ["d", "c", "named"]


@given(*[st.text("a∈😀\n", max_size=30)] * 2)
def test_the_server_turns_any_text_into_any_other(old, new):
    copy = seed(old)
    assert SharedText([copy, spliced(copy, differences(old, new))]).settle() == (new, [])


def after_merge(base, present, wanted):
    copy = seed(present)
    return SharedText([copy, spliced(copy, merged(base, present, wanted))]).settle()[0]


@given(*[st.text("ab∈\n", max_size=30)] * 2, st.lists(st.integers(0, 30), max_size=3))
def test_a_restore_removes_nothing_that_is_typed_while_it_runs(base, wanted, places):
    present = base
    for at in places:
        present = f"{present[:at]}😀{present[at:]}"
    assert after_merge(base, present, wanted).count("😀") == len(places)
    assert after_merge(base, wanted, wanted) == wanted


@pytest.mark.parametrize(
    ("present", "expected"),
    [
        ("typed\none\ntwo\nthree\nfour\n", "typed\none\n2\nfour\nfive\n"),
        ("one\ntwo\nth+ree\nfour\n", "one\n2+\nfour\nfive\n"),
        ("two\nthree\nfour\n", "2\nfour\nfive\n"),
    ],
)
def test_and_it_still_makes_its_own_changes(present, expected):
    assert after_merge("one\ntwo\nthree\nfour\n", present, "one\n2\nfour\nfive\n") == expected
