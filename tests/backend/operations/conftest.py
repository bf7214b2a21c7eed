import pytest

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
