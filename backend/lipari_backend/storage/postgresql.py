"""What is particular to PostgreSQL. Its driver is imported only when a URL asks for it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Final

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import DBAPIError, DisconnectionError, OperationalError

_POOL_SIZE: Final = 10
_SECONDS_BETWEEN_CHECKS: Final = 2

# Advisory locks are named by numbers. These spell "lipa", and then count.
_WRITER_LOCK: Final = 0x6C697061_00000001
_SERVER_LOCK: Final = 0x6C697061_00000002

_CONNECTING: Final = {
    "application_name": "lipari",
    "client_encoding": "utf8",
    "connect_timeout": "5",
    # Without these, a database machine that has vanished is waited for for hours.
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "tcp_user_timeout": "20000",
}
# The last frees the locks of a server whose machine has vanished in a transaction.
SESSION: Final = (
    "SET timezone = 'UTC'; SET jit = off; SET lock_timeout = '10s';"
    "SET idle_in_transaction_session_timeout = '60s'"
)


def connect_to_postgresql(address: str) -> Engine:
    url = make_url(address).set(drivername="postgresql+psycopg")
    engine = create_engine(
        url,
        connect_args=_defaults_for(url),
        # As in SQLite, a reader sees one moment.
        isolation_level="REPEATABLE READ",
        pool_size=_POOL_SIZE,
        pool_use_lifo=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: object) -> None:
        connection.execute(SESSION)
        connection.commit()

    @event.listens_for(engine, "checkout")
    def replace_if_closed(connection: Any, _record: object, _proxy: object) -> None:
        if is_closed(connection):
            raise DisconnectionError

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        options = connection.get_execution_options()
        if not options.get("writes"):
            return
        # A writer must see what was committed while it waited for a lock.
        first = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED"
        if options.get("waits_long"):
            first += "; SET LOCAL lock_timeout = 0"
        connection.exec_driver_sql(f"{first}; SELECT pg_advisory_xact_lock({_WRITER_LOCK})")

    return engine


def _defaults_for(url: URL) -> dict[str, str]:
    return {name: value for name, value in _CONNECTING.items() if name not in url.query}


def connection_options(engine: Engine) -> dict[str, Any]:
    """For the driver, to connect as the engine does."""
    _, options = engine.dialect.create_connect_args(engine.url)
    return {**options, **_defaults_for(engine.url), "context": None}


def is_closed(connection: Any) -> bool:
    """A ping would cost a round trip. These reads never wait: the farewell, then the end."""
    try:
        connection.pgconn.consume_input()
        connection.pgconn.consume_input()
    except connection.OperationalError:
        return True
    return False


class DatabaseInUseError(Exception):
    """Servers that could not hear each other would lose each other's edits and steps."""


@contextmanager
def serving_from(engine: Engine, *, with_others: bool) -> Iterator[None]:
    """Servers with Redis share a database. One without it has it to itself."""
    stop = threading.Event()

    def hold() -> None:
        """The lock goes with its connection, as when PostgreSQL is restarted."""
        while not stop.wait(_SECONDS_BETWEEN_CHECKS):
            with suppress(DBAPIError, DatabaseInUseError):
                connection.rollback()
                if connection.invalidated:
                    _claim(connection, with_others)
                connection.exec_driver_sql("SELECT 1")
                connection.commit()

    with engine.connect() as connection:
        _claim(connection, with_others)
        holder = threading.Thread(target=hold, name="database-claim", daemon=True)
        holder.start()
        try:
            yield
        finally:
            stop.set()
            holder.join()
            connection.invalidate()


def _claim(connection: Connection, with_others: bool) -> None:
    # One that has just been killed holds the lock for a moment longer.
    connection.exec_driver_sql("SET LOCAL lock_timeout = '2s'")
    kind = "pg_advisory_lock_shared" if with_others else "pg_advisory_lock"
    try:
        connection.exec_driver_sql(f"SELECT {kind}({_SERVER_LOCK})")
    except OperationalError as error:
        if error.connection_invalidated:
            raise
        connection.invalidate()
        raise DatabaseInUseError from None
    connection.commit()
