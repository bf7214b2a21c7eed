"""Clears away what has expired, and tells the connections that rested on it.

No request depends on this: each compares the time for itself.
"""

import asyncio
import logging
from datetime import datetime
from typing import Final

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from lipari_backend.runs.records import delete_run
from lipari_backend.settings import Settings
from lipari_backend.sharing.bin import destroy_overdue
from lipari_backend.signals import Signals, Topic
from lipari_backend.storage.database import Database
from lipari_backend.storage.people import InvitationRow, LinkHolderRow, ShareLinkRow
from lipari_backend.storage.tables import AccountRow, RunRow, TokenRow, now

_log = logging.getLogger(__name__)

# Nothing is made to last less than a day, so each expiry is known before its time.
_LONGEST_REST_SECONDS: Final = 3_600.0
_RETRY_SECONDS: Final = 60.0


async def keep_clearing(settings: Settings, database: Database, signals: Signals) -> None:
    while True:
        try:
            signals.notify(*await database.write(clear_expired, settings))
            rest = await database.read(_seconds_to_next_expiry)
        except Exception:
            _log.exception("Clearing away what has expired failed.")
            rest = _RETRY_SECONDS
        await asyncio.sleep(rest)


def clear_expired(session: Session, settings: Settings) -> list[Topic]:
    links = delete(ShareLinkRow).where(ShareLinkRow.expires_at <= now())
    tokens = delete(TokenRow).where(TokenRow.expires_at <= now())
    projects = session.scalars(links.returning(ShareLinkRow.project_id)).all()
    people = session.scalars(tokens.returning(TokenRow.account_id)).all()
    session.execute(delete(InvitationRow).where(InvitationRow.expires_at <= now()))
    destroy_overdue(session, settings)
    _delete_runs_of_former_guests(session)
    return [*(("project", key) for key in projects), *(("person", key) for key in people)]


def _delete_runs_of_former_guests(session: Session) -> None:
    """Nobody else sees a guest's private runs, so nobody else could delete them."""
    has_link = select(LinkHolderRow).where(LinkHolderRow.account_id == AccountRow.id).exists()
    has_cookie = select(TokenRow).where(TokenRow.account_id == AccountRow.id).exists()
    abandoned = (
        select(RunRow.project_id, RunRow.id)
        .join(AccountRow, AccountRow.id == RunRow.starter_id)
        .where(RunRow.is_private, AccountRow.handle.is_(None), ~(has_link & has_cookie))
    )
    for project_id, run_id in session.execute(abandoned).all():
        delete_run(session, project_id, run_id)


def _seconds_to_next_expiry(session: Session) -> float:
    moments: list[datetime | None] = [
        session.scalar(select(func.min(table.expires_at))) for table in (ShareLinkRow, TokenRow)
    ]
    waits = [(moment - now()).total_seconds() for moment in moments if moment]
    return max(0.0, min([_LONGEST_REST_SECONDS, *waits]))
