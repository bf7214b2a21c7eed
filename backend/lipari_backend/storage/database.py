"""Connections and transactions."""

import asyncio
import sqlite3
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, Final, ParamSpec, TypeVar

from sqlalchemy import URL, Connection, Engine, Select, create_engine, event
from sqlalchemy.exc import DataError, DBAPIError, OperationalError
from sqlalchemy.orm import Session

from lipari_backend.refusals import OutageError, RefusalError
from lipari_backend.storage.lookups import Lookup
from lipari_backend.storage.postgresql import connect_to_postgresql

if TYPE_CHECKING:
    from lipari_backend.storage.lanes import Call, Lane

P = ParamSpec("P")
T = TypeVar("T")

_READERS: Final = 4
_LOOKUP_CONNECTIONS: Final = 3
_EDIT_CONNECTIONS: Final = 2
_LOCK_WAIT_SECONDS: Final = 10

_ATTEMPTS: Final = 3
_DEADLOCK: Final = "40P01"
# By the start of PostgreSQL's code for them. Its own words name hosts and files.
_TROUBLES: Final = {
    "53100": "database or disk is full",
    "53": "it is overloaded",
    "55P03": "it is busy",
    "40": "it is busy",
    "54": "that is too large for it",
    "": "it does not answer",
}


def connect(location: Path | str, *, survives_power_loss: bool = True) -> Engine:
    """To an SQLite file, or to the PostgreSQL database at a URL."""
    if isinstance(location, str):
        return connect_to_postgresql(location)
    engine = create_engine(
        URL.create("sqlite", database=str(location)),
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
    """Workers use `reading` and `writing`; the server, `read` and `write`, which do not block.

    Writers come one at a time, in PostgreSQL too, so what one has read stays true until it commits.
    The exceptions are the few frequent ones, such as edits and steps, which lock their project's or
    their run's row first. Whatever changes a project's files or a run must lock that row as well.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._writing_engine = engine.execution_options(writes=True)
        self._row_engine = self._writing_engine
        self._readers = ThreadPoolExecutor(_READERS, "database-reader")
        # A queue is fairer than SQLite's polling for the lock.
        self._writer = self._row_writers = ThreadPoolExecutor(1, "database-writer")
        self._lanes: dict[str, Lane] = {}
        if engine.dialect.name == "postgresql":
            self._row_writers = ThreadPoolExecutor(1, "database-row-writer")
            # It must see what was committed while it waited for a row.
            self._row_engine = engine.execution_options(isolation_level="READ COMMITTED")
            self._lanes = _lanes_to(engine)

    @property
    def has_lanes(self) -> bool:
        return bool(self._lanes)

    def reading(self) -> AbstractContextManager[Session]:
        return _transaction(self._engine)

    def writing(self, *, locks_its_rows: bool = False) -> AbstractContextManager[Session]:
        return _transaction(self._row_engine if locks_its_rows else self._writing_engine)

    async def read(
        self, work: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        return await _submit(self._readers, self._engine, lambda s: work(s, *args, **kwargs))

    async def write(
        self, work: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        return await _submit(self._writer, self._writing_engine, lambda s: work(s, *args, **kwargs))

    async def write_rows(
        self, work: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """For work that locks the rows that it rests on, and so need not wait for other writers."""
        threads = self._row_writers
        return await _submit(threads, self._row_engine, lambda s: work(s, *args, **kwargs))

    async def look_up(self, lookup: Lookup[T], *, for_edit: bool = False) -> T:
        """On PostgreSQL, one `for_edit` does not queue behind those of requests and frames."""
        if not self._lanes:
            return await self.read(lookup.within)
        lane = "edits" if for_edit else "lookups"
        rows = await self._run_in(lane, (lookup.statement, lookup.values))
        return lookup.interpret(rows[0] if rows else None)

    async def write_in_lane(self, *calls: "Call") -> list[Any]:
        """As `write_rows`, for statements that need no decision in between. It needs lanes."""
        return await self._run_in("edits", *calls)

    async def _run_in(self, lane: str, *calls: "Call") -> list[Any]:
        with self._explaining():
            return await self._lanes[lane].run(*calls)

    def fetch(self, statement: Select[*tuple[Any, ...]], **values: object) -> Sequence[Any]:
        """For a worker: the rows of a statement that was built once, as in a `Lookup`."""
        if not self._lanes:
            with self.reading() as session:
                return session.connection().execute(statement, values).all()
        from lipari_backend.storage.lanes import fetch

        with self._explaining():
            return fetch(self._engine, statement, values)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        driver = self._engine.dialect.loaded_dbapi
        try:
            yield
        except driver.DataError as error:
            raise _unstorable() from error
        except driver.OperationalError as error:
            raise _outage(_trouble_of(error.sqlstate or "")) from error

    def close(self) -> None:
        for lane in self._lanes.values():
            lane.close()
        for threads in (self._writer, self._row_writers, self._readers):
            threads.shutdown()
        self._engine.dispose()


def _lanes_to(engine: Engine) -> "dict[str, Lane]":
    # The driver cannot use the event loop that starts processes there.
    if sys.platform == "win32":
        return {}
    from lipari_backend.storage.lanes import Lane

    return {"lookups": Lane(engine, _LOOKUP_CONNECTIONS), "edits": Lane(engine, _EDIT_CONNECTIONS)}


def _submit(
    threads: ThreadPoolExecutor, engine: Engine, work: Callable[[Session], T]
) -> asyncio.Future[T]:
    def transact(attempts: int = _ATTEMPTS) -> T:
        try:
            with _transaction(engine) as session:
                return work(session)
        except RefusalError as refusal:
            if attempts == 1 or _code_of(refusal.__cause__) != _DEADLOCK:
                raise
        return transact(attempts - 1)

    return asyncio.wrap_future(threads.submit(transact))


def _outage(reason: str) -> OutageError:
    """A commit that fails so may have taken effect."""
    return OutageError(f"The server cannot use its database just now: {reason}.")


@contextmanager
def _transaction(engine: Engine) -> Iterator[Session]:
    try:
        with Session(engine, expire_on_commit=False) as session, session.begin():
            yield session
    except DataError as error:
        raise _unstorable() from error
    except DBAPIError as error:
        if not isinstance(error, OperationalError) and not error.connection_invalidated:
            raise
        if isinstance(error.orig, sqlite3.Error):
            raise _outage(str(error.orig)) from error
        raise _outage(_trouble_of(_code_of(error))) from error


def _unstorable() -> RefusalError:
    message = "That holds something that cannot be stored, such as a NUL character."
    return RefusalError("invalid", message)


def _trouble_of(code: str) -> str:
    return next(words for start, words in _TROUBLES.items() if code.startswith(start))


def _code_of(error: BaseException | None) -> str:
    return getattr(getattr(error, "orig", None), "sqlstate", None) or ""
