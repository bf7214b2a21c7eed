"""Tests share one server with the default settings, unless they stop it or need others."""

import io
import sys
from contextlib import ExitStack, closing

import pytest

from lipari_backend.cli.main import main
from lipari_backend.storage.database import Database
from tests.support.client import Client
from tests.support.people import People
from tests.support.server import Server


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("shared") / "data") as server, Client(server) as client:
        server.cookies = client.sign_in().cookies
        yield server
    assert "Traceback" not in server.log


@pytest.fixture(scope="session")
def database(shared_server):
    with closing(Database(shared_server.connect())) as database:
        yield database


@pytest.fixture
def owner(shared_server):
    with Client(shared_server) as client:
        client.cookies = shared_server.cookies
        yield client


@pytest.fixture
def stranger(shared_server):
    with Client(shared_server) as client:
        yield client


@pytest.fixture
def people(shared_server):
    with People(shared_server) as people:
        yield people


@pytest.fixture
def person(people):
    """Signs in another account, with a role on a project if one is given."""
    return lambda project=None, role=None: people.add(project=project, role=role)


@pytest.fixture
def serve(tmp_path):
    """Starts a server of the test's own with these settings, and signs its owner in."""
    with ExitStack() as stack:

        def start(**settings):
            server = stack.enter_context(Server(tmp_path / "data", **settings))
            return stack.enter_context(Client(server)).sign_in()

        yield start


@pytest.fixture
def command(monkeypatch, capsysbinary):
    """Calls `lipari` in this process. Gives its status, its output and its messages."""

    def call(*arguments, given=b"", **settings):
        with monkeypatch.context() as patch:
            for name, value in settings.items():
                patch.setenv(f"LIPARI_{name.upper()}", value)
            patch.setattr(sys, "argv", ["lipari", *map(str, arguments)])
            patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given)))
            status = main()
        output, messages = capsysbinary.readouterr()
        return status, output, messages.decode()

    return call
