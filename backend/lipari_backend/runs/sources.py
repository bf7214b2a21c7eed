"""A run's frozen sources: the project's files at its start, and what it fetched."""

from collections.abc import Mapping
from typing import Final

from sqlalchemy import (
    ColumnElement,
    bindparam,
    delete,
    exists,
    false,
    func,
    insert,
    literal,
    select,
    update,
)
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import is_readable_module
from lipari_backend.refusals import not_found
from lipari_backend.schemas.projects import SourceText
from lipari_backend.storage.database import Database
from lipari_backend.storage.modules import ModuleRow, ModuleVersionRow
from lipari_backend.storage.tables import (
    FileRow,
    FrozenTextRow,
    RunRow,
    RunSourceRow,
    digest_of,
)
from lipari_registry.addresses import module_file


def freeze_files(session: Session, run: RunRow) -> None:
    """All of them, since a run may compute the path of one that it fetches."""
    in_project = FileRow.project_id == run.project_id
    is_frozen = exists().where(
        FrozenTextRow.project_id == run.project_id, FrozenTextRow.digest == FileRow.digest
    )
    one_of_each = select(func.min(FileRow.id)).where(in_project, ~is_frozen)
    new_texts = select(FileRow.project_id, FileRow.digest, FileRow.text).where(
        FileRow.id.in_(one_of_each.group_by(FileRow.digest))
    )
    session.execute(insert(FrozenTextRow).from_select(["project_id", "digest", "text"], new_texts))
    session.execute(
        insert(RunSourceRow).from_select(
            ["run_id", "name", "digest", "is_fetched", "was_read"],
            select(literal(run.id), FileRow.path, FileRow.digest, false(), false()).where(
                in_project
            ),
        )
    )


def note_read(session: Session, run: RunRow, texts: Mapping[str, str]) -> int:
    """Records that the run has read these, and gives the size of those that are new to it."""
    size = 0
    for name, text in texts.items():
        marked = update(RunSourceRow).filter_by(run_id=run.id, name=name).values(was_read=True)
        if session.scalar(marked.returning(RunSourceRow.name)) is not None:
            continue
        digest = digest_of(text)
        if session.get(FrozenTextRow, (run.project_id, digest)) is None:
            session.add(FrozenTextRow(project_id=run.project_id, digest=digest, text=text))
        source = RunSourceRow(run_id=run.id, name=name, digest=digest, is_fetched=True)
        source.was_read, source.module = True, _module_of(session, run, name)
        session.add(source)
        size += len(text.encode(errors="replace"))
    return size


def _module_of(session: Session, run: RunRow, name: str) -> str | None:
    """By name and version, whatever the host, since a record from a terminal may spell it any way.

    One that the starter may not read cannot have come from here, and must not be given away.
    """
    file = module_file(name)
    if file is None:
        return None
    return session.scalar(
        select(ModuleRow.name)
        .join(ModuleVersionRow)
        .filter_by(module=file.version.name, version=file.version.range.text)
        .where(is_readable_module(run.starter_id))
    )


# Built once, since each process that takes a run up needs them.
_OF_RUN: Final = RunSourceRow.run_id == bindparam("run")
_NAMES_READ: Final = select(RunSourceRow.name).where(_OF_RUN, RunSourceRow.was_read)
_FROZEN_TEXT: Final = select(FrozenTextRow.text).where(
    _OF_RUN,
    RunSourceRow.run_id == RunRow.id,
    RunSourceRow.name == bindparam("name"),
    FrozenTextRow.project_id == RunRow.project_id,
    FrozenTextRow.digest == RunSourceRow.digest,
)


def frozen_text(database: Database, run_id: str, name: str) -> str | None:
    return next((row.text for row in database.fetch(_FROZEN_TEXT, run=run_id, name=name)), None)


def frozen_paths(session: Session, run_id: str) -> list[str]:
    names = select(RunSourceRow.name).filter_by(run_id=run_id, is_fetched=False)
    return list(session.scalars(names))


def names_read(database: Database, run_id: str) -> list[str]:
    return [row.name for row in database.fetch(_NAMES_READ, run=run_id)]


def read_source(session: Session, run_id: str, name: str) -> SourceText:
    text = session.scalar(_FROZEN_TEXT, {"run": run_id, "name": name})
    if text is None:
        raise not_found("file in this run")
    return SourceText(name=name, text=text)


def is_outdated() -> ColumnElement[bool]:
    """Holds for a run that has read a file which has since been changed, moved or deleted."""
    is_unchanged = exists().where(
        FileRow.project_id == RunRow.project_id,
        FileRow.path == RunSourceRow.name,
        FileRow.digest == RunSourceRow.digest,
    )
    return exists().where(
        RunSourceRow.run_id == RunRow.id,
        RunSourceRow.was_read,
        ~RunSourceRow.is_fetched,
        ~is_unchanged.correlate(RunRow, RunSourceRow),
    )


def drop_unused_texts(session: Session, project_id: str) -> None:
    used = select(RunSourceRow.digest).join(RunRow).where(RunRow.project_id == project_id)
    in_project = FrozenTextRow.project_id == project_id
    session.execute(delete(FrozenTextRow).where(in_project, FrozenTextRow.digest.not_in(used)))
