"""What all tests share. `pytest --postgresql` gives their servers PostgreSQL databases."""

from functools import cache

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from tests.support.server import Server

# Most servers live for one test, and spare workers would cost more than all the rest of it.
Server.default_settings = {"spare_workers": False}

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whatever modules are loaded, so that a test's examples
# would depend on the tests before it. It has no setting for that.
assert providers._get_local_constants
providers._get_local_constants = providers.Constants


def pytest_addoption(parser):
    parser.addoption("--postgresql", action="store_true", help="use PostgreSQL instead of SQLite")
    parser.addoption("--slow", choices=["user", "network"], help="bring out a browser test's races")


@pytest.fixture(scope="session")
def postgresql():
    """One that tests share, so none may stop it."""
    from tests.support.postgresql import PostgreSQL

    with PostgreSQL() as instance:
        yield instance


@pytest.fixture(scope="session")
def _shared_cluster(tmp_path_factory):
    from tests.support.cluster import Cluster

    settings = {"max_runs_per_person": 3, "max_unread_bytes": 500_000, "max_stop_seconds": 2}
    folder = tmp_path_factory.mktemp("cluster")
    with Cluster(folder, processes=1, logs_jobs=True, **settings) as cluster:
        yield cluster
        running = [service for service in cluster.services if service.is_running]
    for service in cluster.services:
        assert "Traceback" not in service.whole_log, service.whole_log
    assert [service.process.returncode for service in running] == [0] * len(running)


@pytest.fixture
def cluster(_shared_cluster):
    """A test may break it. What it has stopped is started again for the next."""
    _shared_cluster.mend()
    return _shared_cluster


@pytest.fixture(scope="session", autouse=True)
def _kind_of_database(request):
    if request.config.getoption("--postgresql"):
        instance = request.getfixturevalue("postgresql")
        Server.database_url_for = cache(lambda _folder: instance.new_database())
