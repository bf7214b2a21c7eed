"""`pytest --postgresql` gives every server that a test starts a PostgreSQL database."""

from functools import cache

import pytest

from tests.support.server import Server


def pytest_addoption(parser):
    parser.addoption("--postgresql", action="store_true", help="use PostgreSQL instead of SQLite")


@pytest.fixture(scope="session")
def postgresql():
    """One that tests share, so none may stop it."""
    from tests.support.postgresql import PostgreSQL

    with PostgreSQL() as instance:
        yield instance


@pytest.fixture(scope="session", autouse=True)
def _kind_of_database(request):
    if request.config.getoption("--postgresql"):
        instance = request.getfixturevalue("postgresql")
        Server.database_url_for = cache(lambda _folder: instance.new_database())
