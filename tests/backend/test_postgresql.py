"""What is particular to PostgreSQL. `pytest --postgresql` runs the other tests on it."""

import asyncio
import threading
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import func, select

from lipari_backend.accounts.rights import Access
from lipari_backend.accounts.sign_in import ensure_owner
from lipari_backend.projects.catalogue import create_project
from lipari_backend.projects.gallery import BLANK
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.records import create_run
from lipari_backend.settings import Settings
from lipari_backend.sharing.copies import copy_run
from lipari_backend.storage.database import Database, connect
from lipari_backend.storage.migrating import migrate
from lipari_backend.storage.tables import RunRow, Table, TeamRow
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


def test_a_run_cannot_move_while_it_is_copied(databases):
    with databases[0].writing() as session:
        owner_id = ensure_owner(session)
        project = create_project(session, Settings(), owner_id, "Lift", BLANK).project
        access = Access(owner_id, project.id, "owner")
        run_id = create_run(session, access, project.main_file, 1)
    as_a_step_does = (
        select(RunRow.id).filter_by(id=run_id).with_for_update(key_share=True, nowait=True)
    )
    with databases[0].writing() as copying:
        copy_run(copying, Settings(), access, run_id)
        with (
            pytest.raises(RefusalError, match="it is busy"),
            databases[1].writing(locks_its_rows=True) as moving,
        ):
            moving.execute(as_a_step_does)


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
