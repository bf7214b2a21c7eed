"""`lipari link`."""

from contextlib import closing
from pathlib import Path

from lipari_backend.accounts.sign_in import ensure_owner, issue_link
from lipari_backend.cli.operating.installation import (
    address_of,
    explaining,
    opened,
    place_of,
    read_settings,
)
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.storage.database import Database


def link(host: str | None, port: int | None, data: Path | None) -> int:
    settings = read_settings(host=host, port=port, data=data)
    with (
        explaining(f"There is no link to {place_of(settings)}"),
        opened(settings) as engine,
        closing(Database(engine)) as database,
        database.writing() as session,
    ):
        secret = issue_link(session, ensure_owner(session))
    print(f"{address_of(settings)}/sign-in?token={secret}")
    return ALL_WELL
