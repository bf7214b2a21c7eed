"""What is particular to PostgreSQL. `pytest --postgresql` runs the other tests on it."""

import asyncio
import threading
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import func, select

from lipari_backend.refusals import RefusalError
from lipari_backend.storage.database import Database, connect
from lipari_backend.storage.migrating import migrate
from lipari_backend.storage.tables import Table, TeamRow
from tests.backend.test_serving import refusal_to_serve
from tests.support.loops import run_apart


@pytest.fixture(scope="module")
def url(postgresql):
    url = postgresql.new_database()
    engine = connect(url)
    migrate(engine)
    engine.dispose()
    return url


@pytest.fixture
def databases(url):
    """As two servers would have."""
    with closing(Database(connect(url))) as one, closing(Database(connect(url))) as other:
        yield one, other


def test_the_migrations_make_the_tables_of_the_models(databases):
    with databases[0].reading() as session:
        context = MigrationContext.configure(session.connection())
        assert compare_metadata(context, Table.metadata) == []


def teams(session):
    return session.scalar(select(func.count()).select_from(TeamRow))


def add_next_team(session):
    session.add(TeamRow(handle=f"team-{teams(session)}", name=""))


def test_writers_on_two_servers_come_one_at_a_time_and_a_reader_sees_one_moment(databases):
    async def race():
        await asyncio.gather(*(each.write(add_next_team) for each in databases * 20))

    with databases[0].reading() as session:
        before = teams(session)
        run_apart(race())
        assert teams(session) == before
    with databases[0].reading() as session:
        assert teams(session) == before + 40


def test_the_loser_of_a_deadlock_is_tried_again(databases):
    both_hold_one, tries = threading.Barrier(2), []

    def lock(session, first, second):
        tries.append(first)
        session.execute(select(func.pg_advisory_xact_lock(first)))
        if len(tries) <= 2:
            both_hold_one.wait()
        session.execute(select(func.pg_advisory_xact_lock(second)))

    async def collide():
        await asyncio.gather(*map(Database.write_rows, databases, [lock] * 2, (1, 2), (2, 1)))

    run_apart(collide())
    assert len(tries) == 3


def test_a_connection_that_was_ended_while_it_was_idle_is_replaced_unnoticed(databases, postgresql):
    def process():
        with databases[0].reading() as session:
            return session.scalar(select(func.pg_backend_pid()))

    ended = process()
    assert process() == ended
    postgresql.execute(f"SELECT pg_terminate_backend({ended}, 60000)")
    assert process() != ended


def test_a_nul_is_refused_as_bad_input(databases):
    with pytest.raises(RefusalError, match="NUL") as refused, databases[0].reading() as session:
        session.get(TeamRow, "\0")
    assert refused.value.code == "invalid"


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ("mysql://ada:hunter2@localhost/lipari", "it should be a URL such as postgresql://"),
        ("postgresql://ada:hunter2@localhost:port/x", "it should be a URL such as postgresql://"),
        ("postgresql://ada:hunter2@/lipari?host={folder}", "check LIPARI_DATABASE_URL"),
    ],
)
def test_a_wrong_url_is_one_sentence_without_its_password(tmp_path, wrong, words):
    sentence = refusal_to_serve(tmp_path, database_url=wrong.format(folder=tmp_path))
    assert words in sentence
    assert "hunter2" not in sentence
