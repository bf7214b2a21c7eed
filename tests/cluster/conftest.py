import pytest

from tests.support.people import People


@pytest.fixture
def people(cluster):
    with People(cluster) as people:
        yield people


@pytest.fixture
def at(cluster, people):
    """A person's client that goes straight to one web server, 0 or 1."""
    return lambda web, person: people.enter_context(cluster.webs[web].client(person))
