"""The rows of runs that start from another run's steps, or from a record file's."""

from sqlalchemy import insert, literal, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.runs.records import add_run, find_run, require_step
from lipari_backend.schemas.runs import Origin
from lipari_backend.storage.tables import RecordUploadRow, RunSourceRow


def create_fork(session: Session, access: Access, parent_id: str, step: int) -> str:
    """With the parent's frozen sources. A worker copies the steps."""
    parent = find_run(session, parent_id)
    require_step(parent, step)
    run = add_run(session, access, parent.path, parent.seed)
    name = parent.name or f"Run {parent.number}"
    description = f"Forked from {name} after step {step:,}"
    run.origin = Origin(description=description, run=parent.id, step=step).model_dump()
    names = [column.name for column in RunSourceRow.__table__.columns if column.name != "run_id"]
    copies = select(literal(run.id), *(getattr(RunSourceRow, each) for each in names))
    of_parent = copies.where(RunSourceRow.run_id == parent.id)
    session.execute(insert(RunSourceRow).from_select(["run_id", *names], of_parent))
    return run.id


def create_from_record(session: Session, access: Access, content: bytes) -> str:
    """The file is untrusted, so all else is left to a worker."""
    run = add_run(session, access, "", 0)
    session.add(RecordUploadRow(run_id=run.id, content=content))
    return run.id
