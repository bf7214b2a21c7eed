from datetime import timedelta

import pytest
from sqlalchemy import select, update

from lipari_backend.settings import Settings
from lipari_backend.sharing.expiry import clear_expired
from lipari_backend.storage.tables import DeletionRow, FileRow, ProjectRow, now
from tests.support.client import close_code


def delete(project, path):
    project.client.ok("DELETE", f"{project.path}/files", params={"path": path})
    return f"{project.path}/bin/{project.client.ok('GET', f'{project.path}/bin')[0]['id']}"


def test_a_project_comes_back_with_its_people_and_links(people):
    ada, guest = people.add(), people.stranger()
    project = ada.project({"main.lip": "a"})
    bob, tab = people.add(project=project, role="editor"), project.tab()
    link = ada.ok("POST", f"{project.path}/links", json={"role": "viewer"})
    ada.ok("DELETE", project.path)
    assert close_code(tab.socket) == 4404
    assert ada.ok("GET", "/projects") == bob.ok("GET", "/projects") == bob.ok("GET", "/bin") == []
    assert guest.post("/entrance/share-link", json=link).status_code == 410
    assert [each["id"] for each in ada.ok("GET", "/bin")] == [project.id]
    ada.ok("POST", f"/bin/{project.id}/restore")
    guest.ok("POST", "/entrance/share-link", json=link)
    assert guest.get(project.path).is_success and bob.get(project.path).is_success
    assert ada.delete(f"/bin/{project.id}").status_code == 404


def test_a_file_comes_back_with_its_history_so_that_offline_edits_merge(owner):
    project = owner.project({"main.lip": "a"})
    tab = project.tab().type("b").saved()
    tab.socket.close()
    tab.change("c")
    deletion = delete(project, "main.lip")
    assert owner.get(f"{project.path}/files/{tab.file}").status_code == 404
    assert owner.post(f"{owner.project({}).path}/bin/{deletion[-16:]}/restore").status_code == 404
    owner.ok("POST", f"{deletion}/restore")
    tab.connect().sync()
    assert project.text() == "abc"


@pytest.mark.parametrize(
    ("deleted", "since", "restored"),
    [
        ("lib/a.lip", ["lib/a.lip"], "lib/a-restored.lip"),
        ("lib/a.lip", ["lib/a.lip", "lib/a-restored.lip"], "lib/a-restored-2.lip"),
        ("lib/a.lip", ["lib/a.lip/b.lip"], "lib/a-restored.lip"),
        ("lib/a.lip", ["lib"], "lib-restored/a.lip"),
        ("lib", ["lib/b.lip"], "lib/a.lip"),
        ("lib", ["lib/a.lip"], "lib-restored/a.lip"),
        ("lib", ["lib"], "lib-restored/a.lip"),
    ],
)
def test_restoring_overwrites_nothing(owner, deleted, since, restored):
    project = owner.project({"lib/a.lip": "old"})
    deletion = delete(project, deleted)
    for path in since:
        owner.ok("POST", f"{project.path}/files", json={"path": path})
    owner.ok("POST", f"{deletion}/restore")
    assert project.files.keys() == {*since, restored} and project.text(restored) == "old"


def test_only_what_is_overdue_or_destroyed_is_gone_for_good(people, database):
    ada = people.add()
    names = ["overdue", "destroyed", "waiting"]
    projects = {name: ada.project({"a": "", "b": ""}) for name in names}
    alive = ada.project(dict.fromkeys(names, ""))
    files = alive.files | {f"in {name}": each.files["a"] for name, each in projects.items()}
    deletions = {name: delete(alive, name) for name in names}
    for project in projects.values():
        delete(project, "a")
        ada.ok("DELETE", project.path)
    ada.ok("DELETE", deletions["destroyed"])
    ada.ok("DELETE", f"/bin/{projects['destroyed'].id}")
    with database.writing() as session:
        long_ago = {"deleted_at": now() - timedelta(days=31)}
        session.execute(update(ProjectRow).filter_by(id=projects["overdue"].id).values(long_ago))
        session.execute(update(DeletionRow).filter_by(path="overdue").values(long_ago))
        clear_expired(session, Settings())
        stored = set(session.scalars(select(FileRow.id)))
    assert {name for name, file in files.items() if file in stored} == {"waiting", "in waiting"}
