"""Deletes the runs that nobody has shown any wish to keep."""

import asyncio
import logging
from datetime import datetime, timedelta
from typing import Final

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from lipari_backend.runs.sources import drop_unused_texts
from lipari_backend.settings import Settings
from lipari_backend.signals import Signals, Topic
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import RunRow, now
from lipari_backend.storage.together import SharedRunRow, ThreadRow

_log = logging.getLogger(__name__)

_REST_SECONDS: Final = 3_600
# Other writers wait for each transaction, so it deletes only so much, though one run at least.
_RUNS_AT_A_TIME: Final = 50
_BYTES_AT_A_TIME: Final = 20_000_000


def last_change() -> ColumnElement[datetime]:
    return func.coalesce(RunRow.changed_at, RunRow.started_at)


def is_kept() -> ColumnElement[bool]:
    """Holds for a run that has a name or a comment, or is shared."""
    is_on_it = ThreadRow.anchor["run"].as_string() == RunRow.id
    threads = select(ThreadRow.id).where(ThreadRow.project_id == RunRow.project_id, is_on_it)
    sharings = select(SharedRunRow.id).where(SharedRunRow.run_id == RunRow.id)
    return (
        RunRow.name.is_not(None)
        | threads.correlate(RunRow).exists()
        | sharings.correlate(RunRow).exists()
    )


async def delete_unkept(database: Database, signals: Signals, among: ColumnElement[bool]) -> int:
    """Gives their number."""
    count = 0
    while deleted := await database.write(_delete_some, among):
        count += len(deleted)
        topics: set[Topic] = {("runs", project_id) for project_id in deleted.values()}
        signals.notify(*topics, *(("run", run_id) for run_id in deleted))
    return count


async def keep_deleting_old_runs(settings: Settings, database: Database, signals: Signals) -> None:
    while settings.max_run_days:
        is_old = last_change() < now() - timedelta(days=settings.max_run_days)
        try:
            if count := await delete_unkept(database, signals, is_old):
                _log.info("Old runs are deleted.", extra={"runs": count})
        except Exception:
            _log.exception("Deleting old runs failed.")
        await asyncio.sleep(_REST_SECONDS)


def _delete_some(session: Session, among: ColumnElement[bool]) -> dict[str, str]:
    """The project of each run that it has deleted."""
    found = select(RunRow.id, RunRow.project_id, RunRow.size)
    found = found.where(RunRow.number.is_not(None), among, ~is_kept()).limit(_RUNS_AT_A_TIME)
    projects, total = dict[str, str](), 0
    for run_id, project_id, size in session.execute(found.with_for_update(of=RunRow)).all():
        total += size
        if projects and total > _BYTES_AT_A_TIME:
            break
        projects[run_id] = project_id
    session.execute(delete(RunRow).where(RunRow.id.in_(projects)))
    for project_id in set(projects.values()):
        drop_unused_texts(session, project_id)
    return projects
