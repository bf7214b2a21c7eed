"""The rows of runs that start from another run's steps, or from a record file's."""

from sqlalchemy import insert, literal, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.runs.records import add_run, find_run, require_step, title_of
from lipari_backend.schemas.runs import Origin
from lipari_backend.storage.tables import OutputRow, RecordUploadRow, RunSourceRow, SegmentRow


def create_fork(session: Session, access: Access, parent_id: str, step: int) -> str:
    """With the parent's frozen sources. A worker copies the steps."""
    parent = find_run(session, parent_id)
    require_step(parent, step)
    run = add_run(session, access, parent.path, parent.seed)
    description = f"Forked from {title_of(parent)} after step {step:,}"
    run.origin = Origin(description=description, run=parent.id, step=step).model_dump()
    copy_parts(session, RunSourceRow, parent.id, run.id)
    return run.id


def copy_parts(
    session: Session, part: type[RunSourceRow | SegmentRow | OutputRow], run_id: str, copy_id: str
) -> None:
    kept = [column for column in part.__table__.columns if column.name != "run_id"]
    rows = select(literal(copy_id), *kept).where(part.run_id == run_id)
    session.execute(insert(part).from_select(["run_id", *(each.name for each in kept)], rows))


def create_from_record(session: Session, access: Access, content: bytes) -> str:
    """The file is untrusted, so all else is left to a worker."""
    run = add_run(session, access, "", 0)
    session.add(RecordUploadRow(run_id=run.id, content=content))
    return run.id
