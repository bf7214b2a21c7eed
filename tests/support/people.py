"""Further people and teams on a running server, written straight into its database.

with People(server) as people:
    ada = people.add("Ada", project=project, role="editor")   # A signed-in `Client`.
    team = people.team(admin=ada, members=[people.add("Bob")])
    page.goto(people.link(ada))                               # Signs a browser in as her.
    program = people.program(ada)                             # A `Client` with her API token.
"""

from contextlib import ExitStack, closing

from lipari_backend.accounts.handles import free_handle_like
from lipari_backend.accounts.people import create_account
from lipari_backend.accounts.sign_in import issue_link
from lipari_backend.accounts.teams import create_team
from lipari_backend.accounts.tokens import issue
from lipari_backend.storage.database import Database
from lipari_backend.storage.people import TeamMemberRow
from lipari_backend.storage.tables import MemberRow
from tests.support.client import Client


class People(ExitStack):
    def __init__(self, server):
        super().__init__()
        self.server = server
        self.database = self.enter_context(closing(Database(server.connect())))

    def stranger(self):
        return self.enter_context(Client(self.server))

    def add(self, name="Ada", *, project=None, role=None, owns_server=False):
        """A new person's client, which has their `id`, `name` and a `handle` like the name."""
        with self.database.writing() as session:
            account = create_account(session, free_handle_like(session, name), name)
            account.owns_server = owns_server
        client = self.stranger()
        client.id, client.name, client.handle = account.id, name, account.handle
        client.get(self.link(client))
        if project:
            self.grant(client, project, role)
        return client

    def grant(self, person, project, role):
        """`project` is a `Project` or its id."""
        project_id = getattr(project, "id", project)
        with self.database.writing() as session:
            session.merge(MemberRow(project_id=project_id, account_id=_id(person), role=role))

    def team(self, name="Lab", *, admin, members=()):
        """A new team's row, which has its `id` and `handle`."""
        with self.database.writing() as session:
            team = create_team(session, _id(admin), free_handle_like(session, name), name)
            for member in members:
                session.add(TeamMemberRow(team_id=team.id, account_id=_id(member), role="member"))
        return team

    def link(self, person):
        """An address that signs a browser in as this person, once."""
        with self.database.writing() as session:
            return f"{self.server.url}/sign-in?token={issue_link(session, _id(person))}"

    def token(self, person):
        with self.database.writing() as session:
            return issue(session, "api", _id(person), None, "Tests")

    def program(self, person):
        client = self.stranger()
        client.headers["Authorization"] = f"Bearer {self.token(person)}"
        return client


def _id(person):
    return getattr(person, "id", None) or person.ok("GET", "/me")["person"]["id"]
