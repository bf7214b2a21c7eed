"""Copies a database into a backup, and a backup into an empty database of either kind.

Both go by the tables that the database itself reports, not by this release's classes. So a new
table needs nothing here, a backup can be taken before an upgrade, and an old one is restored into
the tables of its own day and then migrated as any database is.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Any, Final

from sqlalchemy import (
    JSON,
    Connection,
    Engine,
    MetaData,
    Table,
    Text,
    cast,
    column,
    func,
    insert,
    select,
    table,
)
from sqlalchemy.exc import DataError, IntegrityError, OperationalError, StatementError

from lipari_backend.operations.backup_file import (
    BackupError,
    BackupReader,
    Counts,
    Rows,
    reader_for,
    write_backup,
)
from lipari_backend.storage.migrating import (
    VERSION_TABLE,
    NewerDatabaseError,
    reshaping,
    revision_of,
    table_names_at,
    upgrade,
)

_ROWS_READ_AT_ONCE: Final = 50
_ROWS_WRITTEN_AT_ONCE: Final = 500
_BYTES_WRITTEN_AT_ONCE: Final = 8_000_000


@dataclass(frozen=True)
class Holdings:
    counts: Counts
    guests: int
    """So many of the rows of `accounts` are no accounts."""


@dataclass(frozen=True)
class Restored:
    holdings: Holdings
    taken_at: str
    mended: Counter[str]
    """For each `table.column`, how many of its texts held a NUL, which PostgreSQL cannot keep."""


def back_up(engine: Engine, sink: IO[bytes]) -> Holdings:
    """In one transaction that only reads: it sees one moment, and holds nobody up."""
    with engine.begin() as connection:
        _allow_slow_pipe(connection)
        schema = revision_of(connection)
        if schema is None:
            raise BackupError("it holds nothing yet")
        metadata = _reflect(connection, table_names_at(schema))
        rows = (_rows_of(connection, each) for each in metadata.sorted_tables)
        return Holdings(write_backup(sink, schema, rows), _count_guests(connection, metadata))


def restore(engine: Engine, source: IO[bytes]) -> Restored:
    """In one transaction, so that the database ends up whole or as it was."""
    backup = BackupReader(source)
    try:
        names = table_names_at(backup.schema)
    except NewerDatabaseError:
        raise BackupError("a later release of Lipari has written it") from None
    with reshaping(engine) as connection:
        _allow_slow_pipe(connection)
        _clear_unused(connection)
        upgrade(connection, backup.schema)
        metadata = _reflect(connection, names)
        mended = _fill(connection, metadata, backup)
        holdings = Holdings(backup.counts, _count_guests(connection, metadata))
        upgrade(connection)
    return Restored(holdings, backup.taken_at, mended)


def _is_postgresql(connection: Connection) -> bool:
    return connection.dialect.name == "postgresql"


def _allow_slow_pipe(connection: Connection) -> None:
    if _is_postgresql(connection):
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")


def _reflect(connection: Connection, names: Sequence[str]) -> MetaData:
    """By name, since a PostgreSQL database may hold other tables too."""
    metadata = MetaData()
    metadata.reflect(connection, only=names)
    return metadata


def _count_guests(connection: Connection, metadata: MetaData) -> int:
    """The first tables had neither handles nor guests."""
    handle = metadata.tables["accounts"].columns.get("handle")
    if handle is None:
        return 0
    return connection.execute(select(func.count()).where(handle.is_(None))).scalar_one()


def _rows_of(connection: Connection, source: Table) -> Rows:
    columns = [cast(each, Text) if isinstance(each.type, JSON) else each for each in source.columns]
    in_order = select(*columns).order_by(*source.primary_key)
    values = connection.execute(in_order.execution_options(yield_per=_ROWS_READ_AT_ONCE))
    return Rows(source.name, source.columns.keys(), values)


def _clear_unused(connection: Connection) -> None:
    """A database that has been migrated, but that no server has started on, counts as empty."""
    if schema := revision_of(connection):
        present = _reflect(connection, [*table_names_at(schema), VERSION_TABLE])
        if connection.scalar(select(func.count()).select_from(present.tables["accounts"])):
            raise BackupError("an installation is there already, and a restore never replaces one")
        present.drop_all(connection)


def _fill(connection: Connection, metadata: MetaData, backup: BackupReader) -> Counter[str]:
    mended: Counter[str] = Counter()
    for target in reversed(metadata.sorted_tables):
        # A migration may have put rows in, and the backup holds those too.
        connection.execute(target.delete())
    for rows in backup.tables():
        try:
            _insert(connection, metadata.tables[rows.table], rows, mended)
        except OperationalError:
            raise
        except (DataError, IntegrityError) as error:
            reason = str(error.orig).partition("\n")[0]
            raise BackupError(f"its table {rows.table} does not fit: {reason}") from None
        except (KeyError, OverflowError, StatementError, TypeError, ValueError):
            raise backup.damaged() from None
    if backup.counts.keys() != metadata.tables.keys():
        raise backup.damaged()
    if _is_postgresql(connection):
        _move_counters_on(connection, metadata.sorted_tables)
    elif orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise BackupError(f"its table {orphan[0]} refers to a row that {orphan[2]} lacks")
    return mended


def _insert(connection: Connection, target: Table, rows: Rows, mended: Counter[str]) -> None:
    if sorted(rows.columns) != sorted(target.columns.keys()):
        raise KeyError(rows.columns)
    # Without a type, JSON goes in as the text that it is.
    typed = [column(c.name, None if isinstance(c.type, JSON) else c.type) for c in target.columns]
    statement = insert(table(target.name, *typed))
    readers = {name: reader_for(target.columns[name].type) for name in rows.columns}
    takes_nul = not _is_postgresql(connection)

    def read(name: str, value: Any) -> Any:
        if not takes_nul and isinstance(value, str) and "\0" in value:
            mended[f"{target.name}.{name}"] += 1
            return value.replace("\0", "\N{REPLACEMENT CHARACTER}")
        return None if value is None else readers[name](value)

    for batch in _batches(rows.values):
        named = [zip(rows.columns, row, strict=True) for row in batch]
        connection.execute(statement, [{n: read(n, value) for n, value in row} for row in named])


def _batches(rows: Iterable[Sequence[Any]]) -> Iterator[list[Sequence[Any]]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += sum(len(value) for value in row if isinstance(value, str))
        if len(batch) == _ROWS_WRITTEN_AT_ONCE or size >= _BYTES_WRITTEN_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _move_counters_on(connection: Connection, tables: Iterable[Table]) -> None:
    """Or PostgreSQL would number new rows from 1 again."""
    for each in tables:
        if (counted := each.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(each.name, counted.name)
            connection.execute(select(func.setval(sequence, func.max(counted))))
