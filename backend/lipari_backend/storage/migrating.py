"""Brings a database up to the tables of this release.

`python -m lipari_backend.storage.migrating "Add comments"` drafts the next migration.
"""

import sys
import tempfile
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine

from lipari_backend.storage.database import connect


class NewerDatabaseError(Exception):
    """A later release has written to the database."""


def _config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "lipari_backend.storage:migrations")
    return config


def migrate(engine: Engine) -> None:
    """All in one transaction, so that a failure leaves the database as it was."""
    with engine.execution_options(writes=True, waits_long=True).connect() as connection:
        if engine.dialect.name == "sqlite":
            # It alters a table by copying and dropping it, and the drop would cascade.
            connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
        try:
            with connection.begin():
                _upgrade(connection)
        finally:
            connection.invalidate()


def _upgrade(connection: Connection) -> None:
    config = _config(connection)
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in known:
        raise NewerDatabaseError
    command.upgrade(config, "head")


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
