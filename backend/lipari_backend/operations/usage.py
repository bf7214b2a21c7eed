"""What a server holds, for its owner and for the metrics."""

import shutil
from collections.abc import Mapping
from typing import Any, Final

from sqlalchemy import ColumnElement, func, select, text
from sqlalchemy.orm import InstrumentedAttribute, Session

from lipari_backend.operations.retention import is_kept, last_change
from lipari_backend.runs.records import Activity, status_of
from lipari_backend.schemas.operations import Consumer, RunSelection, Share, Storage, StoredRun
from lipari_backend.schemas.projects import Person
from lipari_backend.settings import Settings
from lipari_backend.storage.modules import ModuleContentRow
from lipari_backend.storage.tables import AccountRow, EditRow, FileRow, ProjectRow, RunRow
from lipari_backend.storage.together import VersionRow, VersionTextRow

_MOST_CONSUMERS: Final = 20
_MOST_RUNS: Final = 50
_SQLITE_SIZE: Final = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"


def count_things(session: Session) -> dict[str, int]:
    """Cheap enough for every scrape."""
    return {
        "accounts": _number(session, func.count(AccountRow.handle)),
        "guests": _number(session, func.count(AccountRow.id) - func.count(AccountRow.handle)),
        "projects": _number(session, func.count(ProjectRow.id)),
        "runs": _number(session, func.count(RunRow.number)),
    }


def measure(session: Session, settings: Settings) -> dict[str, int]:
    """In bytes. PostgreSQL does not tell what is free on its disk."""
    runs = _number(session, func.sum(RunRow.size))
    if session.get_bind().dialect.name == "postgresql":
        return {
            "runs": runs,
            "database": _number(session, func.pg_database_size(func.current_database())),
        }
    free = shutil.disk_usage(settings.data).free
    return {"runs": runs, "database": session.scalar(text(_SQLITE_SIZE)), "free": free}


def describe_storage(session: Session, settings: Settings) -> Storage:
    def share(kind: Any, key: InstrumentedAttribute[Any], size: Any) -> Share:
        count, total = _number(session, func.count(key)), _number(session, func.sum(size))
        return Share(kind=kind, count=count, bytes=total)

    counts, sizes = count_things(session), measure(session, settings)
    return Storage(
        database="SQLite" if "free" in sizes else "PostgreSQL",
        bytes=sizes["database"],
        free_bytes=sizes.get("free"),
        shares=[
            share("runs", RunRow.number, RunRow.size),
            share("files", FileRow.id, FileRow.size),
            share("edits", EditRow.id, func.length(EditRow.content)),
            share("versions", VersionRow.id, func.length(VersionTextRow.text)),
            share("modules", ModuleContentRow.digest, func.length(ModuleContentRow.content)),
        ],
        accounts=counts["accounts"],
        guests=counts["guests"],
        projects=counts["projects"],
        consumers=_consumers(session, settings),
        kept_days=settings.max_run_days,
    )


def list_stored_runs(
    session: Session, selection: RunSelection, activities: Mapping[str, Activity]
) -> list[StoredRun]:
    wanted = (
        select(RunRow, ProjectRow.name, AccountRow.name, is_kept())
        .join(ProjectRow, ProjectRow.id == RunRow.project_id)
        .join(AccountRow, AccountRow.id == RunRow.starter_id)
        .where(RunRow.number.is_not(None))
    )
    if selection == "moving":
        wanted = wanted.where(RunRow.id.in_(activities)).order_by(RunRow.started_at)
    else:
        wanted = wanted.order_by((RunRow.size if selection == "largest" else last_change()).desc())
    return [
        StoredRun(
            id=run.id,
            project_name=project,
            number=run.number or 0,
            started_by=Person(id=run.starter_id, name=starter),
            status=status_of(run, activities.get(run.id)),
            step=run.step,
            bytes=run.size,
            changed_at=run.changed_at or run.started_at,
            is_kept=kept,
        )
        for run, project, starter, kept in session.execute(wanted.limit(_MOST_RUNS))
    ]


def _consumers(session: Session, settings: Settings) -> list[Consumer]:
    size = func.sum(RunRow.size)
    rows = session.execute(
        select(AccountRow, func.count(), size)
        .join(RunRow, RunRow.starter_id == AccountRow.id)
        .group_by(AccountRow.id)
        .order_by(size.desc())
        .limit(_MOST_CONSUMERS)
    )
    return [
        Consumer(
            id=account.id,
            name=account.name,
            handle=account.handle,
            runs=runs,
            bytes=total,
            most_bytes=settings.max_stored_bytes if account.handle else settings.max_guest_bytes,
        )
        for account, runs, total in rows
    ]


def _number(session: Session, aggregate: ColumnElement[Any]) -> int:
    return int(session.scalar(select(aggregate)) or 0)
