"""Keeping versions. An automatic one is made just before the change that would replace it, in
that change's transaction, so there is no timer for a crash to lose.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import timedelta
from typing import Concatenate, Final, ParamSpec, TypeVar

from sqlalchemy import bindparam, delete, exists, func, insert, literal, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.projects.files import touch_project
from lipari_backend.schemas.versions import PRESENT
from lipari_backend.storage.tables import FileRow, ProjectRow, now
from lipari_backend.storage.together import (
    VersionAuthorRow,
    VersionFileRow,
    VersionRow,
    VersionTextRow,
    WriterRow,
)
from lipari_backend.versions.contents import contents

P = ParamSpec("P")
T = TypeVar("T")

PAUSE: Final = timedelta(minutes=3)
LONGEST_STRETCH: Final = timedelta(minutes=10)
MOST_AUTOMATIC: Final = 500
PRECISION: Final = timedelta(seconds=2)
_WRITERS: Final = select(WriterRow).where(
    WriterRow.project_id.in_(bindparam("projects", expanding=True))
)


def note_change(session: Session, project_id: str, author_ids: Collection[str]) -> None:
    """Call it between touching a project and changing its files. It keeps them, if that is due."""
    note_changes(session, {project_id: author_ids}, drastic=())


def note_changes(
    session: Session, authors: Mapping[str, Collection[str]], drastic: Collection[str]
) -> None:
    """The same for many projects at once. Those that are about to lose much are `drastic`."""
    found = session.scalars(_WRITERS, {"projects": list(authors)}).all()
    for project_id, author_ids in authors.items():
        writers = [writer for writer in found if writer.project_id == project_id]
        _note(session, project_id, writers, author_ids, is_drastic=project_id in drastic)


def _note(
    session: Session,
    project_id: str,
    writers: Sequence[WriterRow],
    author_ids: Collection[str],
    *,
    is_drastic: bool,
) -> None:
    moment = now()
    if (
        is_drastic
        or not writers
        or moment - max(writer.last_at for writer in writers) > PAUSE
        or moment - min(writer.first_at for writer in writers) > LONGEST_STRETCH
    ):
        keep_version(session, project_id)
        writers = []
    for writer in writers:
        if writer.account_id in author_ids and moment - writer.last_at > PRECISION:
            writer.last_at = moment
    for author_id in set(author_ids) - {writer.account_id for writer in writers}:
        session.add(
            WriterRow(project_id=project_id, account_id=author_id, first_at=moment, last_at=moment)
        )


def as_change(
    session: Session,
    access: Access,
    change: Callable[Concatenate[Session, P], T],
    *args: P.args,
    **kwargs: P.kwargs,
) -> T:
    """Makes a change to a project's list of files, in the name of a person."""
    touch_project(session, access.project_id)
    note_change(session, access.project_id, [access.person_id])
    return change(session, *args, **kwargs)


def keep_version(session: Session, project_id: str, name: str | None = None) -> VersionRow:
    """The version that holds the present files: the newest one if it does, or else a new one."""
    touch_project(session, project_id)
    writers = _writers(session, project_id)
    session.execute(delete(WriterRow).filter_by(project_id=project_id))
    newest_first = select(VersionRow).filter_by(project_id=project_id)
    newest = session.scalar(newest_first.order_by(VersionRow.number.desc()).limit(1))
    if (
        newest
        and not (name and newest.name)
        and contents(session, project_id, newest.id) == contents(session, project_id, PRESENT)
    ):
        newest.name = name or newest.name
        return newest
    authors = [writer.account_id for writer in writers]
    moment = max((writer.last_at for writer in writers), default=now())
    if newest is None and not writers:
        project = session.get_one(ProjectRow, project_id)
        authors, moment = [project.owner_id] if project.owner_id else [], project.created_at
    number = newest.number + 1 if newest else 1
    version = VersionRow(project_id=project_id, number=number, name=name, created_at=moment)
    session.add(version)
    session.flush()
    session.add_all(VersionAuthorRow(version_id=version.id, account_id=each) for each in authors)
    _copy_files(session, version)
    _drop_the_oldest(session, project_id)
    return version


def keep_outcome(session: Session, project_id: str, replaced: str, note: str) -> None:
    """Keeps what a restore or a push has led to, unless that is still the version `replaced`."""
    version = keep_version(session, project_id)
    if version.id != replaced:
        version.note = note


def _writers(session: Session, project_id: str) -> Sequence[WriterRow]:
    return session.scalars(select(WriterRow).filter_by(project_id=project_id)).all()


def _copy_files(session: Session, version: VersionRow) -> None:
    in_project = FileRow.project_id == version.project_id
    is_kept = exists().where(
        VersionTextRow.project_id == version.project_id, VersionTextRow.digest == FileRow.digest
    )
    one_of_each = select(func.min(FileRow.id)).where(in_project, ~is_kept).group_by(FileRow.digest)
    texts = select(FileRow.project_id, FileRow.digest, FileRow.text).where(
        FileRow.id.in_(one_of_each)
    )
    session.execute(insert(VersionTextRow).from_select(["project_id", "digest", "text"], texts))
    files = select(literal(version.id), FileRow.id, FileRow.path, FileRow.digest).where(in_project)
    columns = ["version_id", "file_id", "path", "digest"]
    session.execute(insert(VersionFileRow).from_select(columns, files))


def _drop_the_oldest(session: Session, project_id: str) -> None:
    automatic = select(VersionRow.id).filter_by(project_id=project_id, name=None)
    surplus = automatic.order_by(VersionRow.number.desc()).offset(MOST_AUTOMATIC)
    if not (doomed := session.scalars(surplus).all()):
        return
    session.execute(delete(VersionRow).where(VersionRow.id.in_(doomed)))
    used = select(VersionFileRow.digest).join(VersionRow).filter_by(project_id=project_id)
    texts = delete(VersionTextRow).filter_by(project_id=project_id)
    session.execute(texts.where(VersionTextRow.digest.not_in(used)))
