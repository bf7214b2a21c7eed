"""How many runs, and how many bytes of them, one person may have stored."""

from typing import Final

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.operations import Quota
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import AccountRow, RunRow

_BYTES_BETWEEN_CHECKS: Final = 1_000_000


def quota_of(session: Session, settings: Settings, person_id: str) -> Quota:
    """A run counts against whoever started it, in whichever project it is."""
    theirs = select(func.count(), func.sum(RunRow.size)).where(RunRow.starter_id == person_id)
    runs, size = session.execute(theirs).one()
    return Quota(
        runs=runs,
        bytes=size or 0,
        most_runs=settings.max_stored_runs,
        most_bytes=getattr(settings, f"max_{_byte_limit(session, person_id)}"),
        kept_days=settings.max_run_days,
    )


def require_room(session: Session, settings: Settings, person_id: str) -> None:
    """For a new run, which is counted already, so that starting many at once gains nothing."""
    quota = quota_of(session, settings, person_id)
    if quota.runs > quota.most_runs:
        limit = settings.describe("stored_runs")
        raise RefusalError("limit", f"You have too many runs: {limit}. Delete some of them first.")
    if quota.bytes >= quota.most_bytes:
        raise _too_large(session, settings, person_id, "Your")


class Allowance:
    """In a worker: refuses to move a run whose starter has no room left. The run stays paused.

    It asks the database only after the run has grown by a megabyte, or by all the room there was.
    """

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings, self._database = settings, database
        self._run_id, self._good_until = "", 0

    def require_room(self, run: RunRow) -> None:
        if run.id == self._run_id and run.size < self._good_until:
            return
        with self._database.reading() as session:
            quota = quota_of(session, self._settings, run.starter_id)
            if quota.bytes >= quota.most_bytes:
                name = session.get_one(AccountRow, run.starter_id).name
                raise _too_large(session, self._settings, run.starter_id, f"{name}’s")
        room = min(quota.most_bytes - quota.bytes, _BYTES_BETWEEN_CHECKS)
        self._run_id, self._good_until = run.id, run.size + room


def _byte_limit(session: Session, person_id: str) -> str:
    return "stored_bytes" if session.get_one(AccountRow, person_id).handle else "guest_bytes"


def _too_large(session: Session, settings: Settings, person_id: str, whose: str) -> RefusalError:
    limit = settings.describe(_byte_limit(session, person_id))
    return RefusalError("limit", f"{whose} runs take too much room: {limit}. Delete some first.")
