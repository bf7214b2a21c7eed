"""The short ways to PostgreSQL give what a transaction in a thread gives."""

import asyncio
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import bindparam, func, select, update

from lipari_backend.accounts.people import create_account
from lipari_backend.editing.history import Change, Edit, begin_history, store_changes
from lipari_backend.editing.plain_edits import store_plain_changes
from lipari_backend.projects.files import file_row, find_project, path_of
from lipari_backend.refusals import RefusalError
from lipari_backend.storage.database import Database, connect
from lipari_backend.storage.lookups import Lookup
from lipari_backend.storage.migrating import migrate
from lipari_backend.storage.tables import (
    EditRow,
    FileRow,
    FrozenTextRow,
    ProjectRow,
    digest_of,
    new_id,
    now,
)
from lipari_backend.storage.together import WriterRow
from tests.support.loops import run_apart

TEXT = "x" * 400


@pytest.fixture(scope="module")
def database(postgresql):
    engine = connect(postgresql.new_database())
    migrate(engine)
    with closing(Database(engine)) as database:
        yield database


def typing(database, *, began=60, paused=10):
    """Two people's keys in a new project, in which the first of them has typed before."""
    with database.writing() as session:
        ada, bob = (create_account(session, f"p{new_id()}", name).id for name in ("Ada", "Bob"))
        session.add(project := ProjectRow(owner_id=ada, name=""))
        session.flush()
        session.add(file := file_row(project.id, "main.lip", TEXT))
        first, last = (now() - timedelta(seconds=each) for each in (began, paused))
        session.add(WriterRow(project_id=project.id, account_id=ada, first_at=first, last_at=last))
        after = begin_history(session, project.id, file.id, b"seed").last
    edits = [Edit(b"\0\xff", bob), Edit(b"a", ada), Edit(b"b", bob), Edit(b"correction")]
    return Change(project.id, file.id, after, edits, TEXT + "é\"\\%s'\n\U0001f600", None)


def held(database, change):
    """All that a change may write, without what differs between projects."""
    authors = {change.edits[0].author_id: "Bob", change.edits[1].author_id: "Ada"}
    with database.reading() as session:
        file = session.get_one(FileRow, change.file_id)
        edits = session.scalars(select(EditRow).filter_by(file_id=file.id).order_by(EditRow.id))
        writers = session.scalars(select(WriterRow).filter_by(project_id=change.project_id))
        touched = session.get_one(ProjectRow, change.project_id)
        return (
            (file.text, file.size, file.digest),
            [(edit.content, authors.get(edit.author_id)) for edit in edits],
            {
                authors[each.account_id]: (
                    each.first_at > touched.created_at,
                    each.last_at > touched.created_at,
                )
                for each in writers
            },
        )


def test_plain_typing_is_stored_as_by_the_long_way(database):
    short, long = ([typing(database) for _ in range(3)] for _ in range(2))
    with database.writing() as session:
        for _, leaving, returning in (short, long):
            for change, text in ((leaving, TEXT), (returning, returning.text)):
                digest = digest_of(text)
                session.add(FrozenTextRow(project_id=change.project_id, digest=digest, text=text))
    stored = run_apart(store_plain_changes(database, short))
    with database.writing(locks_its_rows=True) as session:
        stored |= store_changes(session, long)
        lasts = select(EditRow.file_id, func.max(EditRow.id)).group_by(EditRow.file_id)
        lasts = dict(session.execute(lasts).all())
    for changes in (short, long):
        assert [stored[each.file_id] for each in changes] == [
            (lasts[each.file_id], concerns_runs)
            for each, concerns_runs in zip(changes, (False, True, True), strict=True)
        ]
    assert [held(database, each) for each in short] == [held(database, each) for each in long]


def test_whatever_needs_a_decision_is_left_to_the_long_way(database):
    plain, locked, binned, overtaken, halved, compacted = (typing(database) for _ in range(6))
    others = [
        locked,
        binned,
        overtaken._replace(after=overtaken.after - 1),
        halved._replace(text=TEXT[:200]),
        compacted._replace(whole_history=b"all"),
        typing(database, began=200, paused=181),
        typing(database, began=601),
    ]
    with database.writing() as session:
        session.execute(update(FileRow).filter_by(id=binned.file_id).values(project_id=None))
    before = [held(database, each) for each in others]
    with database.writing() as session:
        find_project(session, locked.project_id)
        stored = run_apart(store_plain_changes(database, [*others, plain]))
    assert list(stored) == [plain.file_id]
    assert [held(database, each) for each in others] == before


def test_an_edit_does_not_queue_behind_other_lookups(database):
    change = typing(database)
    waiting = Lookup(select(func.pg_advisory_xact_lock_shared(bindparam("key"))), {"key": 1}, bool)

    async def scene():
        with database.reading() as session:
            session.execute(select(func.pg_advisory_xact_lock(1)))
            others = [asyncio.create_task(database.look_up(waiting)) for _ in range(10)]
            await asyncio.sleep(0)
            path = await database.look_up(path_of(change.project_id, change.file_id), for_edit=True)
            stored = await store_plain_changes(database, [change])
            assert not any(each.done() for each in others)
        assert all(await asyncio.gather(*others))
        return path, list(stored)

    assert run_apart(scene()) == ("main.lip", [change.file_id])


@pytest.mark.parametrize("is_in_worker", [False, True])
def test_an_ended_connection_is_replaced_and_a_nul_refused(database, postgresql, is_in_worker):
    statement = select(func.pg_backend_pid()).where(func.length(bindparam("text")) >= 0)

    def process(text=""):
        if is_in_worker:
            return database.fetch(statement, text=text)[0][0]
        return run_apart(database.look_up(Lookup(statement, {"text": text}, min)))

    ended = process()
    assert process() == ended
    postgresql.execute(f"SELECT pg_terminate_backend({ended}, 60000)")
    assert process() != ended
    with pytest.raises(RefusalError, match="NUL"):
        process("\0")
    assert process()
