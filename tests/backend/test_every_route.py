"""Tries every route and websocket of the app as every kind of person.

A new route needs one thing: a parameter annotated with a guard of `web/dependencies.py`, such as
`access: MayEdit`. The two lists below hold the exceptions, each with its reason.
"""

import re
from datetime import timedelta
from typing import get_args

import pytest
from fastapi.routing import iter_route_contexts
from websockets.exceptions import ConnectionClosed

from lipari_backend.accounts.handles import free_handle_like
from lipari_backend.accounts.people import create_account, create_guest
from lipari_backend.accounts.teams import create_team
from lipari_backend.accounts.tokens import issue
from lipari_backend.openapi import schema
from lipari_backend.projects.catalogue import create_project
from lipari_backend.projects.gallery import BLANK
from lipari_backend.settings import Settings
from lipari_backend.storage.people import LinkHolderRow, ShareLinkRow, TeamMemberRow
from lipari_backend.storage.tables import MemberRow, ProjectRow, new_id, now
from lipari_backend.web import dependencies
from lipari_backend.web.app import create_app
from tests.support.people import People
from tests.support.server import PATIENCE, Server

# Those that a stranger may reach.
PUBLIC = {
    "/healthz": "says only that the server is up",
    "/readyz": "says only which parts are in order",
    "/metrics": "needs its own token",
    "/{path:path}": "the page's own files",
    "/sign-in": "needs a link's secret",
    "/entrance": "lists the ways in",
    "/entrance/sign-in": "needs a password",
    "/entrance/sign-up": "needs an invitation, or open sign-up",
    "/entrance/invitation": "needs a link's secret",
    "/entrance/reset": "needs a link's secret",
    "/entrance/share-link": "needs a link's secret",
    "/entrance/provider": "only sends the browser to the provider",
    "/entrance/provider/callback": "needs the provider's word",
    "/m/{scope}/{name}": "a public module",
    "GET /modules": "only public modules",
    "GET /modules/{scope}/{name}": "a public module",
    "GET /modules/{scope}/{name}/diagram": "a public module",
    "GET /modules/{scope}/{name}/difference": "a public module",
}

# Those that are not a GET, and that a viewer or a guest may use all the same.
OPEN_TO_VIEWERS = {
    "PATCH /me": "their own name",
    "POST /sign-out": "their own cookie",
    "POST /projects/{project_id}/leave": "their own role",
    "POST /projects/{project_id}/fork": "makes a project of their own",
    "POST /projects/{project_id}/runs": "makes a private run",
    "POST /projects/{project_id}/files/{file_id}/diagram": "only draws",
    "POST /projects/{project_id}/language": "only reads the text",
    "POST /runs/{run_id}/steps/{step}/marks": "only reads a step",
    "POST /projects/{project_id}/records": "makes a private run",
    "POST /runs/{run_id}/inquiries": "only reads the run",
    "POST /runs/{run_id}/forks": "makes a private run",
    "PUT /projects/{project_id}/threads/{thread_id}/reading": "how far they have read",
    "DELETE /runs/{run_id}/sharing/invitation": "their own invitation",
    "POST /runs/{run_id}/copy": "makes a private run",
    "PUT /projects/{project_id}/exploration": "each person has their own",
    "POST /projects/{project_id}/exploration/cancel": "each person has their own",
    "POST /projects/{project_id}/exploration/{exploration_id}/traces/{index}/run": "a private run",
    "POST /projects/{project_id}/files/{file_id}/scenario/result": "stores nothing",
    "POST /projects/{project_id}/files/{file_id}/scenario/run": "makes a private run",
    "POST /projects/{project_id}/files/{file_id}/scenarios": "stores nothing",
    "POST /projects/{project_id}/files/{file_id}/seeds": "stores nothing",
    "POST /runs/{run_id}/scenario": "only reads the run",
}

OWNERS = {"owner", "owner's token", "team admin"}
EDITORS = OWNERS | {"editor", "team member", "editing guest"}
COMMENTERS = EDITORS | {"commenter"}
VIEWERS = COMMENTERS | {"viewer", "viewing guest"}
GUESTS = {"editing guest", "viewing guest", "expired guest"}
EVERYONE = VIEWERS | GUESTS | {"outsider", "server's owner"}
STRANGERS = {"stranger", "suspended", "expired token"}
TEAM = {"team admin", "team member"}

# For each guard: who passes, and who may know that the thing exists.
GUARDS = {
    "MayRead": (VIEWERS, VIEWERS),
    "MayRun": (VIEWERS, VIEWERS),
    "MayComment": (COMMENTERS, VIEWERS),
    "MayEdit": (EDITORS, VIEWERS),
    "MayManage": (OWNERS, VIEWERS),
    "MayManageDeleted": (OWNERS, OWNERS),
    "MayReadRun": (VIEWERS, VIEWERS),
    "MayForkRun": (VIEWERS, VIEWERS),
    "MayDriveRun": (EDITORS, VIEWERS),
    "MayControlRun": (EDITORS, VIEWERS),
    "MayHandOverRun": (EDITORS, VIEWERS),
    "InTeam": (TEAM, TEAM),
    "TeamAdmin": ({"team admin"}, TEAM),
    "Calling": (EVERYONE, EVERYONE),
    "SignedIn": (EVERYONE, EVERYONE),
    "AccountHolder": (EVERYONE - GUESTS, EVERYONE),
    "AtOwnDevice": (EVERYONE - GUESTS - {"owner's token"}, EVERYONE),
    "ServerOwner": ({"server's owner"}, EVERYONE),
}
GUARD_NAMES = {get_args(getattr(dependencies, name))[1].dependency: name for name in GUARDS}
THING = re.compile(r"\{(project|run|team)_id\}")
HIDDEN = re.compile(r"There is no such (project|run|team)\.")


def guards_of(dependant):
    for each in dependant.dependencies if dependant else ():
        yield from [GUARD_NAMES[each.call]] if each.call in GUARD_NAMES else guards_of(each)


def routes_of(app):
    """Each route's method, whole path and guards, by a name such as `GET /me`."""
    routes = {}
    for context in iter_route_contexts(app.routes):
        route = context if context.path else context.starlette_route
        guards = set(guards_of(getattr(route, "dependant", None)))
        for method in context.methods or ["WEBSOCKET"]:
            routes[f"{method} {route.path.removeprefix('/api/v1')}"] = method, route.path, guards
    return routes


def is_public(name):
    return name in PUBLIC or name.split()[1] in PUBLIC


def who_may(guards, column):
    return EVERYONE.intersection(*(GUARDS[guard][column] for guard in guards))


def complaint_about(name, method, path, guards):
    if is_public(name):
        return None
    if not guards:
        return f"{name} has no rule. Give it a parameter that is one of {', '.join(GUARDS)}."
    if THING.search(path) and "outsider" in who_may(guards, 1) and "ServerOwner" not in guards:
        return f"{name} names a thing, and asks for no right on it, such as `access: MayRead`."
    passing = who_may(guards, 0)
    is_open = "viewing guest" in passing or ("viewer" in passing and "outsider" not in passing)
    if is_open and method not in ("GET", "HEAD", "WEBSOCKET") and name not in OPEN_TO_VIEWERS:
        return f"A viewer may {name}. Ask for more, or add it to OPEN_TO_VIEWERS with the reason."
    return None


ROUTES = routes_of(create_app(Settings(), None, "owner"))


class World:
    """A team's project with a run, another in the bin, and one of each kind of person."""

    def __init__(self, people):
        self._people = people
        self._client = people.stranger()
        self._cookie_name = next(iter(people.add().cookies))
        self.renew()

    def renew(self):
        self._headers, self._run_id = {"stranger": {}}, None
        with self._people.database.writing() as session:
            ids = {who: self._add(session, who) for who in (EVERYONE | STRANGERS) - {"stranger"}}
            self._team_id = create_team(session, ids["team admin"], f"t{new_id()}", "Team").id
            member = ids["team member"]
            session.add(TeamMemberRow(team_id=self._team_id, account_id=member, role="member"))
            self._project = self._add_project(session, ids, deleted_at=None)
            self._deleted = self._add_project(session, ids, deleted_at=now())

    def _add(self, session, who):
        if who in GUESTS:
            account = create_guest(session)
        else:
            account = create_account(session, free_handle_like(session, new_id()), who)
        account.owns_server = who == "server's owner"
        account.suspended_at = now() if who == "suspended" else None
        if "token" in who:
            lifetime = timedelta(days=-1 if who == "expired token" else 1)
            secret = issue(session, "api", account.id, lifetime)
            self._headers[who] = {"Authorization": f"Bearer {secret}"}
        else:
            secret = issue(session, "cookie", account.id, None)
            self._headers[who] = {"Cookie": f"{self._cookie_name}={secret}"}
        return account.id

    def _add_project(self, session, ids, deleted_at):
        project = create_project(session, Settings(), ids["team admin"], "Shared", BLANK).project
        row = session.get_one(ProjectRow, project.id)
        row.owner_id, row.team_id, row.deleted_at = None, self._team_id, deleted_at
        owners = dict.fromkeys(["owner", "owner's token", "suspended", "expired token"], "owner")
        for who, role in (
            owners | {role: role for role in ("editor", "commenter", "viewer")}
        ).items():
            session.add(MemberRow(project_id=row.id, account_id=ids[who], role=role))
        for who in GUESTS:
            link = ShareLinkRow(project_id=row.id)
            link.role = "viewer" if who == "viewing guest" else "editor"
            link.expires_at = now() if who == "expired guest" else None
            session.add(link)
            session.flush()
            session.add(LinkHolderRow(link_id=link.id, account_id=ids[who]))
        return project

    def address(self, path, guards):
        """Whatever else the path names is `0`: a guard decides before that is looked at."""
        project = self._deleted if "MayManageDeleted" in guards else self._project
        if "{run_id}" in path and not self._run_id:
            self._run_id = self._client.ok(
                "POST",
                f"/projects/{project.id}/runs",
                json={"file": project.main_file},
                headers=self._headers["owner"],
            )["id"]
        known = {
            "project_id": project.id,
            "file_id": project.main_file,
            "run_id": self._run_id,
            "team_id": self._team_id,
        }
        return re.sub(r"\{(\w+).*?\}", lambda name: known.get(name[1], "0"), path)

    def attempt(self, who, method, address):
        """The status and the text of the answer. A websocket that lets one in ends with 422."""
        client, headers = self._client, self._headers[who]
        if method != "WEBSOCKET":
            response = client.request(method, client.server.url + address, headers=headers)
            return response.status_code, response.text
        socket = client.connect(address.removeprefix("/api/v1"), additional_headers=headers)
        try:
            socket.send("Not a command.")
            while True:
                socket.recv(PATIENCE)
        except ConnectionClosed as closed:
            return closed.rcvd.code - 4000, closed.rcvd.reason


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    data = tmp_path_factory.mktemp("walk") / "data"
    with Server(data, max_runs=1) as server, People(server) as people:
        yield World(people)
    assert "Traceback" not in server.log


@pytest.mark.parametrize("name", sorted(ROUTES))
def test_every_route_has_a_rule_and_keeps_it(world, name):
    method, path, guards = ROUTES[name]
    assert not (complaint := complaint_about(name, method, path, guards)), complaint
    if is_public(name):
        assert world.attempt("stranger", method, world.address(path, guards))[0] != 401
        return
    for who in sorted(EVERYONE | STRANGERS):
        status, text = answer = world.attempt(who, method, world.address(path, guards))
        if who in STRANGERS:
            assert status == 401, (who, answer)
        elif who not in who_may(guards, 1):
            absent = world.attempt(who, method, re.sub(r"\{.*?\}", "0", path))
            assert status == 404 and answer == absent, (who, answer)
        elif who not in who_may(guards, 0):
            assert status == 403, (who, answer)
        else:
            assert status not in (401, 403, 500) and not HIDDEN.search(text), (who, answer)
            if status < 300 and method not in ("GET", "HEAD"):
                world.renew()


def test_the_walk_finds_routes_and_websockets_and_lists_none_that_is_gone():
    assert ROUTES["WEBSOCKET /runs/{run_id}/socket"][2] == {"MayReadRun"}
    assert OPEN_TO_VIEWERS.keys() <= ROUTES.keys()
    assert PUBLIC.keys() <= {*ROUTES, *(name.split()[1] for name in ROUTES)}


@pytest.mark.parametrize(
    ("names", "guard"),
    [
        (r"\w+ /server/.*", "ServerOwner"),
        (r"\w+ /account(/.*)?", "AtOwnDevice"),
        (r"(PUT|PATCH|DELETE) /teams/.*", "TeamAdmin"),
        (r"(PATCH|DELETE) /projects/\{project_id\}", "MayManage"),
        (r"(PUT|POST|DELETE) /projects/\{project_id\}/(members|links|transfer).*", "MayManage"),
    ],
)
def test_routes_that_give_out_rights_have_the_strictest_guards(names, guard):
    guarded = [guard in ROUTES[name][2] for name in ROUTES if re.fullmatch(names, name)]
    assert guarded and all(guarded)


def test_the_schema_says_which_credentials_each_route_takes():
    document = schema()
    assert document["components"]["securitySchemes"].keys() == {"token", "cookie"}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            name = f"{method.upper()} {path.removeprefix('/api/v1')}"
            if is_public(name):
                taken = [[], ["token"], ["cookie"]]
            elif ROUTES[name][2] & {"AtOwnDevice", "ServerOwner"}:
                taken = [["cookie"]]
            else:
                taken = [["token"], ["cookie"]]
            assert [*map(list, operation.get("security", document["security"]))] == taken, name


def test_a_new_route_without_a_fitting_rule_is_told_what_it_needs():
    app = create_app(Settings(), None, "owner")

    @app.websocket("/api/v1/bare")
    async def bare(): ...

    @app.get("/api/v1/projects/{project_id}/secrets")
    async def unguarded(person: dependencies.SignedIn): ...

    @app.post("/api/v1/projects/{project_id}/wipe")
    async def lenient(access: dependencies.MayRead): ...

    new = {name: route for name, route in routes_of(app).items() if name not in ROUTES}
    first, second, third = (complaint_about(name, *route) for name, route in new.items())
    assert "has no rule" in first and "asks for no right" in second and "A viewer may" in third
