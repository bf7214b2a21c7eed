"""Fills a server with one of everything that it can keep, and reads all that back by its API."""

from dataclasses import asdict
from types import SimpleNamespace

from sqlalchemy import select

from lipari_backend.accounts.people import find_account
from lipari_backend.storage.tables import Table
from tests.support.client import Project
from tests.support.modules import package, teller
from tests.support.server import eventually

MODEL = """\
// Values of each kind, a choice, an input, a fresh element, an instance and a suspended move.
monitored gift: [1..3]
universe Coin
function n initially 0
function seen initially {}
function bank initially fetch from "ada/teller@1"
invariant Small: n < 100
agent Counter =
  choose d in {1, 2} do n := n + d
  add [n, "∈😀", 0.5] to seen
  if n = 0 then extend Coin with c do side(c) := {gift -> Heads}
  print n
agent Asker =
  seq
    request bank to tell into word
    print word
"""
RACE = """\
schedule one
function total initially 0
invariant Fair: total != 3
agent A = total := (total + 1) % 5
agent B = total := (total + 2) % 5
"""


def furnish(people):
    """Gives Ada's client, her project, and the ids of its parts under their names in routes."""
    owner, ada, bob = people.stranger().sign_in(), people.add("Ada"), people.add("Bob")
    team = people.team(admin=ada, members=[bob])
    owner.ok("POST", "/server/invitations", json={"note": "Grace"})
    ada.ok("POST", "/account/tokens", json={"name": "Scripts"})
    for version in ("1.0.0", "1.1.0"):
        draft = asdict(package(f"ada/teller@{version}", teller('fetch from "std/stack@1"')))
        audience = {"visibility": "teams", "teams": [team.handle]}
        ada.ok("POST", "/modules", json=draft | {"audience": audience})

    binned = ada.project({"main.lip": RACE})
    ada.ok("DELETE", binned.path)
    project = ada.project({"main.lip": MODEL, "more/race.lip": RACE, "notes.md": "# Notes\n"})
    files = project.files
    people.grant(bob, project, "editor")
    link = ada.ok("POST", f"{project.path}/links", json={"role": "commenter", "days": 30})
    people.stranger().ok("POST", "/entrance/share-link", json={"secret": link["secret"]})
    version = ada.ok("POST", f"{project.path}/versions", json={"name": "First"})
    Project(bob, project.id).tab("notes.md").type("By Bob: ∈😀\n").saved()

    run = project.start(seed=7)
    run.send("step")
    run.until(status="asking")
    run.send("answer", text="2")
    run.until(step=1, status="paused")
    run.step(7)
    ada.ok("PATCH", run.path, json={"name": "Paused"})
    ada.ok("POST", f"{run.path}/sharing", json={"people": [bob.id]})
    assert project.start("more/race.lip", seed=1).finish()["end"] == "invariant"
    ada.ok("PUT", f"{project.path}/exploration", json={"file": files["more/race.lip"]})
    explored = eventually(
        lambda: (found := ada.ok("GET", f"{project.path}/exploration"))["result"] and found
    )

    said = {"anchor": {"kind": "step", "run": run.id, "step": 2}, "text": "@bob why?"}
    thread = ada.ok("POST", f"{project.path}/threads", json=said)
    bob.ok("POST", f"{project.path}/threads/{thread['id']}/comments", json={"text": "By choice."})
    ada.ok("POST", f"{project.path}/versions", json={"name": "Second"})
    ids = {
        "project_id": project.id,
        "file_id": files["main.lip"],
        "run_id": run.id,
        "team_id": team.id,
        "person_id": bob.id,
        "link_id": link["id"],
        "version_id": version["id"],
        "thread_id": thread["id"],
        "comment_id": thread["comments"][0]["id"],
        "exploration_id": explored["id"],
        "deletion_id": ada.ok("GET", f"{project.path}/bin")[0]["id"],
        "scope": "ada",
        "name": "teller",
    }
    return SimpleNamespace(owner=owner, ada=ada, project=project, ids=ids)


def sign_in_as(people, handle):
    with people.database.reading() as session:
        account = find_account(session, handle)
    client = people.stranger()
    client.get(people.link(account))
    return client


def survey(ada, project_id):
    """The answers to the requests that read what `furnish` has made, by their addresses."""
    answers = {}

    def get(address):
        answers[address] = ada.ok("GET", address)
        return answers[address]

    project = f"/projects/{project_id}"
    for address in ("/bin", "/inbox", "/modules/ada/teller", f"/teams/{get('/teams')[0]['id']}"):
        get(address)
    for part in ("bin", "threads", "shared-runs", "exploration", "colleagues"):
        get(f"{project}/{part}")
    for file in get(project)["files"]:
        get(f"{project}/files/{file['id']}")
    for version in get(f"{project}/versions")["versions"]:
        get(f"{project}/versions/{version['id']}/changes")
    for run in get(f"{project}/runs"):
        for part in ("output", "export?format=json", f"source?name={run['path']}"):
            get(f"/runs/{run['id']}/{part}")
        for step in {0, 1, run["step"]}:
            get(f"/runs/{run['id']}/steps/{step}")
    return answers


def all_rows(engine):
    """By table, in an order that does not depend on the kind of database."""
    with engine.begin() as connection:
        return {
            table.name: _sorted(connection.execute(select(table)), table)
            for table in Table.metadata.sorted_tables
        }


def _sorted(rows, table):
    return sorted(rows, key=lambda row: [getattr(row, each.name) for each in table.primary_key])
