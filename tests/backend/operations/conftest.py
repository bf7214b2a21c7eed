import io
import sys

import pytest

from lipari_backend.cli.main import main
from tests.support.people import People
from tests.support.provider import Provider
from tests.support.server import Server

FOR_AN_ORGANISATION = {
    "public_url": "https://Lipari.test:443/",
    "print_link": False,
    "log_format": "json",
    "log_level": "debug",
    "metrics_token": "a-token-for-the-metrics",
    "max_runs": 1,
}


@pytest.fixture(scope="session")
def watched(tmp_path_factory):
    """The people of a server that is set up as the manual advises."""
    data = tmp_path_factory.mktemp("watched") / "data"
    with (
        Provider() as provider,
        Server(data, **FOR_AN_ORGANISATION, **provider.settings) as server,
        People(server) as people,
    ):
        yield people


@pytest.fixture
def lipari(monkeypatch, capsysbinary):
    """Calls the command in this process. Gives its status, its output and its messages."""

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
