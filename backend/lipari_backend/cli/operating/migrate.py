"""`lipari migrate`."""

import sys
from contextlib import closing
from pathlib import Path

from lipari_backend.accounts.sign_in import ensure_owner
from lipari_backend.cli.operating.installation import explaining, opened, place_of, read_settings
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.settings import Settings
from lipari_backend.storage import migrating
from lipari_backend.storage.database import Database


def migrate(data: Path | None) -> int:
    settings = read_settings(data=data)
    bring_up_to_date(settings)
    print(f"The tables in {place_of(settings)} are those of this release.", file=sys.stderr)
    return ALL_WELL


def bring_up_to_date(settings: Settings) -> str:
    """Gives the owner's id."""
    with (
        explaining(f"Lipari cannot keep its data in {place_of(settings)}"),
        opened(settings, may_be_new=True) as engine,
        closing(Database(engine)) as database,
    ):
        migrating.migrate(engine)
        with database.writing() as session:
            return ensure_owner(session)
