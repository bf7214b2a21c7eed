"""The list of runs: creating, describing, naming and deleting them."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, Final, Literal, NamedTuple, cast

from pydantic import TypeAdapter
from sqlalchemy import bindparam, delete, select, update
from sqlalchemy.orm import Session

from lipari import __version__
from lipari.recording.views import Ending, Question
from lipari_backend.accounts.rights import Access, is_visible_run
from lipari_backend.projects.files import find_file, find_project, touch_project
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.runs.sources import drop_unused_texts, freeze_files, is_outdated
from lipari_backend.schemas.projects import Person
from lipari_backend.schemas.runs import Run, RunStatus
from lipari_backend.storage.database import Database
from lipari_backend.storage.lookups import Lookup
from lipari_backend.storage.tables import AccountRow, ProjectRow, RunRow, now
from lipari_backend.workers.jobs import Position

_OUTCOME: Final[TypeAdapter[Ending | Question | None]] = TypeAdapter(Ending | Question | None)
_RUN: Final = select(RunRow.__table__).where(RunRow.id == bindparam("run"))
_MOVE: Final = update(RunRow).where(
    RunRow.id == bindparam("run"), RunRow.revision == bindparam("before")
)
_POSITION: Final = select(RunRow.revision, RunRow.step).where(RunRow.id == bindparam("run"))


class Activity(NamedTuple):
    """What the server is doing with a run. It is not stored: after a restart all runs rest."""

    status: Literal["queued", "running"]
    speed: float | None
    delay: str | None = None


def as_json(outcome: Ending | Question | None) -> Any:
    return _OUTCOME.dump_python(outcome, mode="json")


def create_run(session: Session, access: Access, file_id: str, seed: int) -> str:
    run = add_run(session, access, find_file(session, access.project_id, file_id).path, seed)
    freeze_files(session, run)
    return run.id


def add_run(session: Session, access: Access, path: str, seed: int) -> RunRow:
    """Nobody sees it until a worker has stored its first steps."""
    lock = find_project if access.runs_privately else touch_project
    lock(session, access.project_id)
    run = RunRow(
        project_id=access.project_id,
        path=path,
        seed=seed,
        starter_id=access.person_id,
        is_private=access.runs_privately,
        engine_version=__version__,
    )
    session.add(run)
    session.flush()
    return run


def find_run(session: Session, run_id: str, *, locking: bool = False) -> RunRow:
    run = session.get(RunRow, run_id, with_for_update=locking or None)
    if run is None:
        raise not_found("run")
    return run


def fetch_run(database: Database, run_id: str) -> RunRow:
    """Its columns, to be read only."""
    for run in database.fetch(_RUN, run=run_id):
        return cast("RunRow", run)
    raise not_found("run")


def move_run(session: Session, before: RunRow, changes: Mapping[str, object]) -> None:
    """Gives it its next revision, which locks its row."""
    values = {"run": before.id, "before": before.revision, "revision": before.revision + 1}
    if not session.connection().execute(_MOVE, {**values, **changes}).rowcount:
        find_run(session, before.id)
        raise RefusalError("conflict", "The run has been moved from elsewhere meanwhile.")


def position_of(run_id: str) -> Lookup[Position]:
    def as_position(found: Any) -> Position:
        if found is None:
            raise not_found("run")
        return Position(revision=found.revision, step=found.step)

    return Lookup(_POSITION, {"run": run_id}, as_position)


def title_of(run: RunRow) -> str:
    return run.name or f"Run {run.number}"


def require_step(run: RunRow, step: int) -> None:
    if step > run.step:
        raise RefusalError("not-found", f"The run has only reached step {run.step:,}.")


def claim_number(session: Session, run: RunRow) -> None:
    project = session.get_one(ProjectRow, run.project_id, with_for_update=True)
    run.number = project.last_run_number = project.last_run_number + 1


# Built once, since every frame of a run needs it.
_DESCRIBED: Final = select(
    RunRow.__table__, AccountRow.name.label("starter_name"), is_outdated().label("is_outdated")
).join(AccountRow)
_ONE_DESCRIBED: Final = _DESCRIBED.where(RunRow.id == bindparam("run"))


def description_of(run_id: str, activities: Mapping[str, Activity]) -> Lookup[Run]:
    def as_run(found: Any) -> Run:
        if found is None:
            raise not_found("run")
        return _as_run(found, activities.get(run_id))

    return Lookup(_ONE_DESCRIBED, {"run": run_id}, as_run)


def list_runs(
    session: Session, access: Access, before: int, count: int, activities: Mapping[str, Activity]
) -> list[Run]:
    wanted = _DESCRIBED.where(
        RunRow.project_id == access.project_id,
        RunRow.number < before,
        is_visible_run(access.person_id),
    )
    rows = session.execute(wanted.order_by(RunRow.number.desc()).limit(count))
    return [_as_run(run, activities.get(run.id)) for run in rows]


def status_of(run: RunRow, activity: Activity | None) -> RunStatus:
    if run.ending:
        return "ended"
    if activity:
        return activity.status
    return "asking" if run.question else "paused"


def _as_run(run: Any, activity: Activity | None) -> Run:
    status = status_of(run, activity)
    return Run(
        id=run.id,
        project=run.project_id,
        number=run.number or 0,
        name=run.name,
        path=run.path,
        seed=run.seed,
        started_by=Person(id=run.starter_id, name=run.starter_name),
        started_at=run.started_at,
        status=status,
        speed=activity.speed if activity and not run.ending else None,
        delay=activity.delay if activity and not run.ending else None,
        step=run.step,
        output_count=run.output_count,
        question=run.question if status == "asking" else None,
        ending=run.ending,
        is_outdated=run.is_outdated,
        is_private=run.is_private,
        origin=run.origin,
        hit=run.hit,
    )


def name_run(session: Session, run_id: str, name: str | None) -> None:
    find_run(session, run_id).name = name


def end_run(session: Session, run_id: str, ending: Ending) -> None:
    """Ends it at its last stored step, for a reason that lies outside the model."""
    session.execute(
        update(RunRow)
        .where(RunRow.id == run_id, RunRow.ending.is_(None))
        .values(ending=as_json(ending), question=None, revision=RunRow.revision + 1)
    )


def delete_run(session: Session, project_id: str, run_id: str) -> None:
    session.execute(delete(RunRow).where(RunRow.id == run_id))
    drop_unused_texts(session, project_id)


def delete_unstarted_runs(session: Session, older_than: timedelta) -> None:
    """Clears away the runs that were just being started when a server was stopped."""
    unstarted = select(RunRow.project_id, RunRow.id).where(
        RunRow.number.is_(None), RunRow.started_at <= now() - older_than
    )
    for project_id, run_id in session.execute(unstarted).all():
        delete_run(session, project_id, run_id)
