"""Brings a database up to the tables of this release.

`python -m lipari_backend.storage.migrating "Add comments"` drafts the next migration.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Final

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, NullPool, create_engine, inspect

from lipari_backend.storage.database import connect

VERSION_TABLE: Final = "alembic_version"


class NewerDatabaseError(Exception):
    """A later release has written to the database."""


def _config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "lipari_backend.storage:migrations")
    return config


def migrate(engine: Engine) -> None:
    with reshaping(engine) as connection:
        upgrade(connection)


@contextmanager
def reshaping(engine: Engine) -> Iterator[Connection]:
    """One transaction, so that a failure leaves the database as it was."""
    with engine.execution_options(writes=True, waits_long=True).connect() as connection:
        if engine.dialect.name == "sqlite":
            # It alters a table by copying and dropping it, and the drop would cascade.
            connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
        try:
            with connection.begin():
                yield connection
        finally:
            connection.invalidate()


def upgrade(connection: Connection, revision: str = "head") -> None:
    revision_of(connection)
    command.upgrade(_config(connection), revision)


def revision_of(connection: Connection) -> str | None:
    """None for an empty database."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is not None:
        _require_known(connection, revision)
    return revision


@cache
def table_names_at(revision: str) -> Sequence[str]:
    """Found by migrating a database in memory that far."""
    with create_engine("sqlite://", poolclass=NullPool).begin() as connection:
        _require_known(connection, revision)
        upgrade(connection, revision)
        return [name for name in inspect(connection).get_table_names() if name != VERSION_TABLE]


def _require_known(connection: Connection, revision: str) -> None:
    scripts = ScriptDirectory.from_config(_config(connection))
    if revision not in {script.revision for script in scripts.walk_revisions()}:
        raise NewerDatabaseError


def _draft(message: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        engine = connect(Path(folder, "draft.sqlite3"))
        migrate(engine)
        with engine.begin() as connection:
            config = _config(connection)
            number = int(ScriptDirectory.from_config(config).get_current_head() or 0) + 1
            command.revision(config, message, autogenerate=True, rev_id=f"{number:04}")


if __name__ == "__main__":
    _draft(" ".join(sys.argv[1:]))
