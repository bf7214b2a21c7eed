"""Connections and transactions."""

import asyncio
import sqlite3
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Concatenate, Final, ParamSpec, TypeVar

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError

P = ParamSpec("P")
T = TypeVar("T")

_READERS: Final = 4
_LOCK_WAIT_SECONDS: Final = 10


def connect(file: Path, *, survives_power_loss: bool = True) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=str(file)),
        connect_args={"timeout": _LOCK_WAIT_SECONDS},
        pool_size=_READERS + 1,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        # Left to itself, the driver would begin no transaction for reads or for DDL.
        connection.isolation_level = None
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA journal_size_limit = 64000000")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA synchronous = {'FULL' if survives_power_loss else 'NORMAL'}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A reader that turns into a writer fails at once if another wrote; this one waits.
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


class Database:
    """Workers use `reading` and `writing`; the server, `read` and `write`, which do not block."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._writing_engine = engine.execution_options(writes=True)
        self._readers = ThreadPoolExecutor(_READERS, "database-reader")
        # SQLite takes one writer at a time, and a queue is fairer than its polling for the lock.
        self._writer = ThreadPoolExecutor(1, "database-writer")

    def reading(self) -> AbstractContextManager[Session]:
        return _transaction(self._engine)

    def writing(self) -> AbstractContextManager[Session]:
        return _transaction(self._writing_engine)

    async def read(
        self, work: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        def transact() -> T:
            with self.reading() as session:
                return work(session, *args, **kwargs)

        return await asyncio.wrap_future(self._readers.submit(transact))

    async def write(
        self, work: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        def transact() -> T:
            with self.writing() as session:
                return work(session, *args, **kwargs)

        return await asyncio.wrap_future(self._writer.submit(transact))

    def close(self) -> None:
        self._writer.shutdown()
        self._readers.shutdown()
        self._engine.dispose()


@contextmanager
def _transaction(engine: Engine) -> Iterator[Session]:
    try:
        with Session(engine, expire_on_commit=False) as session, session.begin():
            yield session
    except OperationalError as error:
        message = f"The server cannot use its database just now: {error.orig}."
        raise RefusalError("unavailable", message) from error
