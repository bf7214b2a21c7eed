import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select

from lipari_backend.accounts.rights import authorize_scope, people_of
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.sharing.expiry import clear_expired, keep_clearing
from lipari_backend.signals import Signals
from lipari_backend.storage.people import ShareLinkRow
from lipari_backend.storage.tables import RunRow, new_id, now
from tests.support.client import Project, Run, close_code
from tests.support.server import PATIENCE

MODEL = "function n initially 0\nagent A = choose k in [1, 2, 3] do n := n * 10 + k\n"


def role_of(client, project):
    return client.get(project.path).json().get("role")


def share(project, role="viewer", **wanted):
    return project.client.ok("POST", f"{project.path}/links", json={"role": role, **wanted})


def open_link(client, link):
    client.ok("POST", "/entrance/share-link", json={"secret": link["secret"]})
    return client


def give(project, person, role):
    project.client.ok(
        "PUT", f"{project.path}/members", json={"handle": person.handle, "role": role}
    )


def test_lowering_a_role_closes_the_connection_and_taking_it_hides_the_project(owner, people):
    project, ada = owner.project({"main.lip": "a"}), people.add()
    give(project, ada, "editor")
    tab = Project(ada, project.id).tab().type("b").saved()
    give(project, ada, "viewer")
    assert close_code(tab.socket) == 4409
    assert tab.connect().type("c").expect("refused")["code"] == "forbidden"
    owner.ok("DELETE", f"{project.path}/members/{ada.id}")
    assert close_code(tab.socket) == 4404
    assert project.text() == "ab"


@pytest.mark.parametrize("role", ["viewer", "commenter"])
def test_edits_made_offline_or_deletions_alone_change_nothing_either(owner, people, role):
    project = owner.project({"main.lip": "abc"})
    theirs = Project(open_link(people.stranger(), share(project, role)), project.id)
    deleting, offline = theirs.tab(), theirs.tab()
    assert deleting.type("", at=0, deleting=3).expect("refused")["code"] == "forbidden"
    offline.change("x")
    with pytest.raises(AssertionError, match="forbidden"):
        offline.connect().sync()
    assert project.tab().text == project.text() == "abc"


def test_a_guest_steps_on_from_a_shared_run_and_changes_nothing(owner, people):
    project = owner.project({"main.lip": MODEL})
    run = project.start()
    run.step(3)
    project.tab().type("// Changed since.").saved()
    before = owner.ok("GET", project.path), owner.ok("GET", f"{project.path}/runs")
    guest = open_link(people.stranger(), share(project))
    copy = Run(guest, guest.ok("POST", f"{run.path}/copy")["id"])
    assert copy.step(4)["is_outdated"]
    Project(guest, project.id).start()
    assert (owner.ok("GET", project.path), owner.ok("GET", f"{project.path}/runs")) == before
    run.step(4)
    assert copy.state() == run.state() and copy.state(2) == run.state(2)


def test_a_revoked_link_closes_connections_and_its_guests_runs_are_cleared(owner, people, database):
    project = owner.project({"main.lip": MODEL})
    link, other = share(project), share(project, "editor")
    guest = open_link(people.stranger(), link)
    [shown] = guest.ok("GET", f"{project.path}/sharing")["links"]
    assert shown == link | {"opened_by": 1, "secret": shown["secret"]}
    tab, run = Project(guest, project.id).tab(), Project(guest, project.id).start()
    assert owner.delete(f"{owner.project({}).path}/links/{link['id']}").status_code == 404
    owner.ok("DELETE", f"{project.path}/links/{link['id']}")
    assert close_code(tab.socket) == close_code(run.socket) == 4404
    assert guest.post("/entrance/share-link", json=link).status_code == 410
    with database.writing() as session:
        clear_expired(session, Settings())
        assert session.scalar(select(RunRow).filter_by(id=run.id)) is None
    assert role_of(open_link(guest, other), project) == "editor"
    assert owner.post(f"{project.path}/links", json={"role": "owner"}).status_code == 422


def test_a_link_that_expires_signals_its_projects_connections(owner, people, database):
    project = owner.project({})
    link = share(project, days=1)
    guest = open_link(people.stranger(), link)
    with database.writing() as session:
        session.get_one(ShareLinkRow, link["id"]).expires_at = now() + timedelta(seconds=0.2)

    async def wait_for_the_signal():
        signals = Signals()
        with signals.listen(("project", project.id)) as changed:
            clearing = asyncio.create_task(keep_clearing(Settings(), database, signals))
            await asyncio.wait_for(changed.wait(), PATIENCE)
            clearing.cancel()

    # Playwright's tests leave a loop running on the main thread.
    with ThreadPoolExecutor() as thread:
        thread.submit(asyncio.run, wait_for_the_signal()).result()
    assert role_of(guest, project) is None
    assert guest.post("/entrance/share-link", json=link).status_code == 410


def test_a_guest_keeps_their_link_on_signing_in_or_up(owner, people):
    project, ada = owner.project({}), people.add()
    link = share(project, "commenter")
    returning, new = open_link(people.stranger(), link), open_link(people.stranger(), link)
    returning.get(people.link(ada))
    assert role_of(ada, project) == "commenter"
    guest = new.ok("GET", "/me")["person"]
    invitation = owner.ok("POST", "/server/invitations", json={"note": "Guest"})["secret"]
    wanted = {"handle": f"g{new_id()}", "name": "Gus", "password": "long enough!"}
    new.ok("POST", "/entrance/sign-up", json=wanted | {"invitation": invitation})
    assert new.ok("GET", "/me")["person"] == guest | {"handle": wanted["handle"], "name": "Gus"}
    assert role_of(new, project) == "commenter"


def test_the_best_role_counts_but_an_opened_link_does_not_outlast_a_demotion(owner, people):
    project = owner.project({})
    ada = open_link(people.add(project=project, role="viewer"), share(project, "editor"))
    with people.database.reading() as session:
        roles = {account.name: role for account, role in session.execute(people_of(project.id))}
    assert roles == {"Ada": "editor", "Owner": "owner"}
    give(project, ada, "commenter")
    assert role_of(ada, project) == "commenter"
    ada.ok("POST", f"{project.path}/leave")
    assert role_of(ada, project) is None
    assert owner.post(f"{project.path}/leave").status_code == 409


def test_a_fork_has_the_files_and_nothing_else(owner, people):
    project = owner.project({"main.lip": "a", "lib/b.lip": "b"})
    share(project)
    ada = people.add(project=project, role="viewer")
    fork = Project(ada, ada.ok("POST", f"{project.path}/fork", json={"name": "Mine"})["id"])
    fork.tab().type("x").saved()
    assert (fork.text(), fork.text("lib/b.lip"), project.text()) == ("ax", "b", "a")
    assert ada.ok("GET", f"{fork.path}/sharing") == {"members": [], "links": []}
    assert (role_of(ada, fork), role_of(owner, fork)) == ("owner", None)


def test_a_teams_project_follows_its_members(people):
    ada, bob = people.add("Ada"), people.add("Bob")
    team = ada.ok("POST", "/teams", json={"name": "Lab", "handle": f"t{new_id()}"})
    at, project = f"/teams/{team['id']}", bob.project({"main.lip": ""})
    assert bob.post(f"{project.path}/transfer", json={"to": team["id"]}).status_code == 422
    ada.ok("PUT", f"{at}/members", json={"handle": bob.handle})
    bob.ok("POST", f"{project.path}/transfer", json={"to": team["id"]})
    assert (role_of(ada, project), role_of(bob, project)) == ("owner", "editor")
    assert ada.ok("GET", "/projects")[0]["owner"]["handle"] == team["handle"]
    with people.database.reading() as session:
        authorize_scope(session, bob.id, team["handle"])
    tab = project.tab()
    ada.ok("DELETE", f"{at}/members/{bob.id}")
    assert close_code(tab.socket) == 4404
    with people.database.reading() as session, pytest.raises(RefusalError):
        authorize_scope(session, bob.id, team["handle"])


def test_a_team_keeps_an_admin_and_is_deleted_only_without_projects(people):
    ada, bob = people.add("Ada"), people.add("Bob")
    team, project = people.team(admin=ada, members=[bob]), ada.project({})
    at = f"/teams/{team.id}"
    ada.ok("POST", f"{project.path}/transfer", json={"to": team.id})
    assert ada.post(f"{at}/leave").status_code == 409
    assert ada.put(f"{at}/members", json={"handle": ada.handle}).status_code == 409
    ada.ok("PUT", f"{at}/members", json={"handle": bob.handle, "role": "admin"})
    ada.ok("POST", f"{at}/leave")
    assert bob.delete(at).status_code == 409
    bob.ok("DELETE", project.path)
    bob.ok("DELETE", at)
    bob.ok("POST", f"/bin/{project.id}/restore")
    assert bob.ok("GET", project.path)["owner"]["id"] == bob.id


def test_whoever_gives_a_project_to_a_member_stays_as_an_editor(people):
    ada, bob = people.add("Ada"), people.add("Bob")
    project = ada.project({})
    assert ada.post(f"{project.path}/transfer", json={"to": bob.id}).status_code == 422
    give(project, bob, "viewer")
    ada.ok("POST", f"{project.path}/transfer", json={"to": bob.id})
    members = bob.ok("GET", f"{project.path}/sharing")["members"]
    assert [(each["id"], each["role"]) for each in members] == [(ada.id, "editor")]
    assert role_of(bob, project) == "owner"
