"""PostgreSQL by the shortest way, for the few small statements that run all the time.

A session, a transaction and a thread cost several times as much as such a statement itself.
"""

import asyncio
from collections import namedtuple
from collections.abc import Mapping
from contextlib import closing
from functools import cache
from typing import Any, Final, TypeAlias

import psycopg
from sqlalchemy import BindParameter, ClauseElement, Engine
from sqlalchemy.dialects.postgresql.psycopg import PGCompiler_psycopg
from sqlalchemy.engine import Dialect

from lipari_backend.storage.postgresql import SESSION, connection_options, is_closed

Call: TypeAlias = tuple[ClauseElement, Mapping[str, object]]

# Planning takes longer than running, and a plan made while a table was small must suit a large one.
_PLANNING: Final = "SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off"


class Lane:
    """A few connections on the event loop, which those who ask have in turn."""

    def __init__(self, engine: Engine, width: int) -> None:
        self._engine = engine
        self._turns = asyncio.Semaphore(width)
        self._idle: list[_Line] = []

    async def run(self, *calls: Call) -> list[Any]:
        """The last statement's rows. Together they are one transaction, and one round trip.

        Values and columns are as the driver has them, without SQLAlchemy's conversions.
        """
        async with self._turns:
            line = self._take_idle() or await self._connect()
            try:
                rows = await line.run(calls)
            except BaseException:
                line.close()
                raise
            self._idle.append(line)
            return rows

    def _take_idle(self) -> "_Line | None":
        while self._idle:
            if not is_closed((line := self._idle.pop()).connection):
                return line
            line.close()
        return None

    async def _connect(self) -> "_Line":
        options = connection_options(self._engine)
        connection = await psycopg.AsyncConnection.connect(
            **options, autocommit=True, prepare_threshold=0
        )
        line = _Line(connection, self._engine.dialect)
        try:
            isolation = "SET default_transaction_isolation = 'read committed'"
            await connection.execute(f"{SESSION}; {_PLANNING}; {isolation}", prepare=False)
        except BaseException:
            line.close()
            raise
        return line

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()


class _Line:
    def __init__(self, connection: psycopg.AsyncConnection[Any], dialect: Dialect) -> None:
        self.connection = connection
        self._dialect = dialect
        self._cursors: dict[ClauseElement, psycopg.AsyncCursor[Any]] = {}

    async def run(self, calls: tuple[Call, ...]) -> list[Any]:
        if len(calls) == 1:
            cursor = await self._execute(*calls[0])
        else:
            async with self.connection.pipeline():
                for call in calls:
                    cursor = await self._execute(*call)
        return await cursor.fetchall()

    async def _execute(
        self, statement: ClauseElement, values: Mapping[str, object]
    ) -> psycopg.AsyncCursor[Any]:
        compiled = _compiled(statement, self._dialect)
        # A cursor that is given the same statement again remembers how to convert for it.
        if (cursor := self._cursors.get(statement)) is None:
            cursor = self._cursors[statement] = self.connection.cursor(row_factory=compiled.rows)
        return await cursor.execute(compiled.string, compiled.construct_params(values))

    def close(self) -> None:
        self.connection.pgconn.finish()


def fetch(engine: Engine, statement: ClauseElement, values: Mapping[str, object]) -> list[Any]:
    """For a worker: the same, but it blocks, and borrows a connection from the engine."""
    compiled = _compiled(statement, engine.dialect)
    with closing(engine.raw_connection()) as borrowed:
        connection: Any = borrowed.driver_connection
        try:
            connection.autocommit = True
            cursor = connection.cursor(row_factory=compiled.rows)
            cursor.execute(compiled.string, compiled.construct_params(values), prepare=True)
            rows: list[Any] = cursor.fetchall()
            connection.autocommit = False
        except BaseException:
            borrowed.invalidate()
            raise
    return rows


class _Compiled(PGCompiler_psycopg):
    """With its constants written out, so that only what varies is sent."""

    def visit_bindparam(self, bindparam: BindParameter[Any], *args: Any, **options: Any) -> str:
        is_constant = not bindparam.required and bindparam.callable is None
        options["literal_binds"] = is_constant
        spelled: str = super().visit_bindparam(bindparam, *args, **options)  # type: ignore[no-untyped-call]
        return spelled

    def rows(self, _cursor: object) -> Any:
        return _row_type(self.statement)._make


@cache
def _compiled(statement: ClauseElement, dialect: Dialect) -> _Compiled:
    return _Compiled(dialect, statement)


@cache
def _row_type(statement: Any) -> Any:
    names = [column.key or "" for column in getattr(statement, "selected_columns", ())]
    return namedtuple("Row", names, rename=True)
