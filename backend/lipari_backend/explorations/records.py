"""The rows of explorations."""

from contextlib import suppress
from typing import Any, Final, Literal, NamedTuple

from sqlalchemy import ColumnElement, delete, select, update
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access, is_readable_module
from lipari_backend.explorations.schemas import ExplorationStatus, NewExploration
from lipari_backend.projects.files import find_file, text_at
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.runs.records import find_run
from lipari_backend.schemas.base import LONGEST_NAME, Failure
from lipari_backend.schemas.runs import Origin
from lipari_backend.storage.explorations import ExplorationRow
from lipari_backend.storage.modules import ModuleRow
from lipari_backend.storage.tables import FileRow
from lipari_registry.errors import RegistryError
from lipari_registry.lock import read_lock
from lipari_registry.references import LOCK_FILE

PINNED: Final = "//"
"""Among the digests, no path starts so: the rest is an address that the search has fetched."""

_IS_UNFINISHED = ExplorationRow.result.is_(None) & ExplorationRow.failure.is_(None)


class Trace(NamedTuple):
    record: str
    name: str
    description: str
    loop: int | None


def _is_own(access: Access) -> ColumnElement[bool]:
    row = ExplorationRow
    return (row.project_id == access.project_id) & (row.person_id == access.person_id)


def _find_own(session: Session, access: Access) -> ExplorationRow | None:
    """Like a run, it holds the source and the states of what it has fetched."""
    row = session.scalar(select(ExplorationRow).where(_is_own(access)))
    if row is None or not row.modules:
        return row
    fetched = select(ModuleRow.name).where(ModuleRow.name.in_(row.modules))
    return None if session.scalar(fetched.where(~is_readable_module(access.person_id))) else row


def replace_exploration(session: Session, access: Access, asked: NewExploration) -> str:
    """A worker that finds its row gone stops."""
    path = find_file(session, access.project_id, asked.file).path
    config = find_file(session, access.project_id, asked.config).path if asked.config else None
    session.execute(delete(ExplorationRow).where(_is_own(access)))
    row = ExplorationRow(
        project_id=access.project_id,
        person_id=access.person_id,
        path=path,
        config_path=config,
        asked=asked.model_dump(),
    )
    session.add(row)
    session.flush()
    return row.id


def describe_exploration(session: Session, access: Access) -> ExplorationStatus | None:
    row = _find_own(session, access)
    if row is None:
        return None
    status: Literal["queued", "running", "done", "failed"] = "running" if row.progress else "queued"
    if row.result or row.failure:
        status = "done" if row.result else "failed"
    return ExplorationStatus(
        id=row.id,
        path=row.path,
        asked=row.asked,
        status=status,
        progress=row.progress,
        result=row.result,
        failure=row.failure,
        is_outdated=_is_outdated(session, row),
    )


def _is_outdated(session: Session, row: ExplorationRow) -> bool:
    """An address that is added to the lock, as by the search itself, changes nothing."""
    files = select(FileRow.path, FileRow.digest).filter_by(project_id=row.project_id)
    present = dict(session.execute(files.where(FileRow.path.in_(row.digests))).tuples().all())
    present |= {key: digest for key, digest in row.digests.items() if key.startswith(PINNED)}
    with suppress(RegistryError):
        for address, pin in read_lock(text_at(session, row.project_id, LOCK_FILE)).items():
            present[PINNED + address] = pin.sha256
    return not present.items() >= row.digests.items()


def cancel_exploration(session: Session, access: Access) -> None:
    """One that is under way ends with what it has found so far. One that is queued just goes."""
    mine = _is_own(access) & _IS_UNFINISHED
    session.execute(delete(ExplorationRow).where(mine, ExplorationRow.progress.is_(None)))
    session.execute(update(ExplorationRow).where(mine).values(is_cancelled=True))


def stop_explorations_in(session: Session, project_id: str) -> None:
    """A worker that finds its row gone stops, or does not begin."""
    session.execute(delete(ExplorationRow).filter_by(project_id=project_id).where(_IS_UNFINISHED))


def note(session: Session, exploration_id: str, values: dict[str, Any]) -> bool:
    """Stores a worker's news, and tells whether it is to go on."""
    change = update(ExplorationRow).filter_by(id=exploration_id).values(values)
    return session.scalar(change.returning(ExplorationRow.is_cancelled)) is False


def fail_exploration(session: Session, exploration_id: str, failure: Failure) -> None:
    change = update(ExplorationRow).filter_by(id=exploration_id).where(_IS_UNFINISHED)
    session.execute(change.values(failure=failure.model_dump(mode="json")))


def unfinished_explorations(session: Session) -> dict[str, tuple[str, str]]:
    """The project and the person of each."""
    row = ExplorationRow
    rows = session.execute(select(row.id, row.project_id, row.person_id).where(_IS_UNFINISHED))
    return {key: (project_id, person_id) for key, project_id, person_id in rows}


def fail_unfinished_explorations(session: Session) -> None:
    failure = RefusalError("unavailable", "The server was stopped during the search.").failure
    change = update(ExplorationRow).where(_IS_UNFINISHED)
    session.execute(change.values(failure=failure.model_dump(mode="json")))


def find_trace(session: Session, access: Access, exploration_id: str, index: int) -> Trace:
    row = _find_own(session, access)
    if row is None or row.id != exploration_id or row.result is None or index >= len(row.records):
        raise not_found("trace")
    broken = [each["name"] for each in row.result["properties"] if each["trace"] == index]
    name = f"Counterexample: {broken[0] if broken else row.result['verdict']}"
    if row.result["verdict"] == "reachable":
        name = f"Reaching {' '.join(row.asked['reach'].split())}"
    name = row.result["traces"][index].get("name") or name
    name = "".join(filter(str.isprintable, name))[:LONGEST_NAME]
    loop = row.result["traces"][index]["loop"]
    return Trace(row.records[index], name, f"Found by exploring {row.path}", loop)


def label_run(session: Session, run_id: str, trace: Trace) -> None:
    run = find_run(session, run_id)
    loop = None if trace.loop is None else min(trace.loop, run.step)
    origin = Origin(description=trace.description, step=run.step, is_explored=True, loop=loop)
    run.name, run.origin = (
        trace.name,
        {**(run.origin or {}), **origin.model_dump(exclude={"problems"})},
    )
