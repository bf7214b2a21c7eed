"""How much may be stored: a person's runs, projects and modules, and a project's versions."""

from typing import Any, Final

from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.operations import Quota
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.modules import ModuleContentRow, ModuleVersionRow
from lipari_backend.storage.people import TeamMemberRow
from lipari_backend.storage.tables import AccountRow, ProjectRow, RunRow
from lipari_backend.storage.together import VersionRow

_BYTES_BETWEEN_CHECKS: Final = 1_000_000
# A run counts against whoever started it, in whichever project it is.
_STORED: Final = (
    select(AccountRow.name, AccountRow.handle)
    .add_columns(func.count(RunRow.id).label("runs"), func.sum(RunRow.size).label("bytes"))
    .outerjoin(RunRow)
    .where(AccountRow.id == bindparam("person"))
    .group_by(AccountRow.id)
)


def quota_of(session: Session, settings: Settings, person_id: str) -> Quota:
    return _as_quota(settings, session.execute(_STORED, {"person": person_id}).one())


def _as_quota(settings: Settings, stored: Any) -> Quota:
    return Quota(
        runs=stored.runs,
        bytes=int(stored.bytes or 0),
        most_runs=settings.max_stored_runs,
        most_bytes=getattr(settings, f"max_{_byte_limit(stored)}"),
        kept_days=settings.max_run_days,
    )


def require_room(session: Session, settings: Settings, person_id: str) -> None:
    """For a new run, which is counted already, so that starting many at once gains nothing."""
    stored = session.execute(_STORED, {"person": person_id}).one()
    quota = _as_quota(settings, stored)
    if quota.runs > quota.most_runs:
        limit = settings.describe("stored_runs")
        raise RefusalError("limit", f"You have too many runs: {limit}. Delete some of them first.")
    if quota.bytes >= quota.most_bytes:
        raise _too_large(settings, stored, "Your")


def require_room_for_project(session: Session, settings: Settings, person_id: str) -> None:
    """Those in the bin count, and those of the teams that the person is an admin of."""
    teams = select(TeamMemberRow.team_id).filter_by(account_id=person_id, role="admin")
    is_theirs = (ProjectRow.owner_id == person_id) | ProjectRow.team_id.in_(teams)
    if session.execute(select(func.count()).where(is_theirs)).scalar_one() >= settings.max_projects:
        limit = settings.describe("projects")
        message = f"You have too many projects: {limit}. Delete some, from the bin too."
        raise RefusalError("limit", message)


def require_room_for_module(
    session: Session, settings: Settings, person_id: str, size: int
) -> None:
    """A version counts for good against whoever published it, in whichever scope."""
    sizes = select(func.sum(func.length(ModuleContentRow.content))).join(ModuleVersionRow)
    published = session.scalar(sizes.where(ModuleVersionRow.publisher_id == person_id)) or 0
    if published + size > settings.max_published_bytes:
        limit = settings.describe("published_bytes")
        raise RefusalError("limit", f"Your published versions would take too much room: {limit}.")


def require_room_for_named_version(session: Session, settings: Settings, project_id: str) -> None:
    """Only these are kept for good: the oldest automatic ones make room by themselves."""
    named = select(func.count(VersionRow.name)).where(VersionRow.project_id == project_id)
    if session.execute(named).scalar_one() >= settings.max_named_versions:
        limit = settings.describe("named_versions")
        message = f"This project has too many named versions: {limit}. Take a name away first."
        raise RefusalError("limit", message)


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
        [stored] = self._database.fetch(_STORED, person=run.starter_id)
        quota = _as_quota(self._settings, stored)
        if quota.bytes >= quota.most_bytes:
            raise _too_large(self._settings, stored, f"{stored.name}’s")
        room = min(quota.most_bytes - quota.bytes, _BYTES_BETWEEN_CHECKS)
        self._run_id, self._good_until = run.id, run.size + room


def _byte_limit(stored: Any) -> str:
    return "stored_bytes" if stored.handle else "guest_bytes"


def _too_large(settings: Settings, stored: Any, whose: str) -> RefusalError:
    limit = settings.describe(_byte_limit(stored))
    return RefusalError("limit", f"{whose} runs take too much room: {limit}. Delete some first.")
