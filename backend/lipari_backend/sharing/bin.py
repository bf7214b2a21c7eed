"""Where deleted projects and files wait, with their history, until they are restored or expire."""

from datetime import timedelta
from itertools import count
from pathlib import PurePosixPath

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import visible_projects
from lipari_backend.projects.files import (
    check_project_size,
    list_files,
    project_size,
    touch_project,
)
from lipari_backend.refusals import not_found
from lipari_backend.schemas.projects import FileInfo
from lipari_backend.schemas.sharing import DeletedProject, Deletion
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import AccountRow, DeletionRow, FileRow, ProjectRow, now


def list_deleted_projects(
    session: Session, settings: Settings, person_id: str
) -> list[DeletedProject]:
    rows = session.execute(
        visible_projects(person_id, in_bin=True)
        .add_columns(ProjectRow.id, ProjectRow.name, ProjectRow.deleted_at)
        .order_by(ProjectRow.deleted_at.desc())
    )
    return [
        DeletedProject(id=key, name=name, deleted_at=at, kept_until=at + _stay(settings))
        for role, key, name, at in rows
        if at and role == "owner"
    ]


def restore_project(session: Session, project_id: str) -> None:
    session.execute(update(ProjectRow).filter_by(id=project_id).values(deleted_at=None))


def destroy_project(session: Session, project_id: str) -> None:
    is_in_bin = ProjectRow.deleted_at.is_not(None)
    session.execute(delete(ProjectRow).where(ProjectRow.id == project_id, is_in_bin))


def list_deletions(session: Session, settings: Settings, project_id: str) -> list[Deletion]:
    file_count = select(func.count()).where(FileRow.deletion_id == DeletionRow.id)
    rows = session.execute(
        select(DeletionRow, AccountRow.name, file_count.scalar_subquery())
        .join(AccountRow)
        .where(DeletionRow.project_id == project_id)
        .order_by(DeletionRow.deleted_at.desc())
    )
    return [
        Deletion(
            id=row.id,
            path=row.path,
            file_count=files,
            deleted_by=author,
            deleted_at=row.deleted_at,
            kept_until=row.deleted_at + _stay(settings),
        )
        for row, author, files in rows
    ]


def restore_files(
    session: Session, settings: Settings, project_id: str, deletion_id: str
) -> list[FileInfo]:
    """They come back with their ids. Where a name has been taken since, they get another."""
    touch_project(session, project_id)
    deletion = _find(session, project_id, deletion_id)
    present = {file.path for file in list_files(session, project_id)}
    returning = session.scalars(select(FileRow).filter_by(deletion_id=deletion.id)).all()
    size = project_size(session, project_id) + sum(file.size for file in returning)
    check_project_size(settings, files=len(present) + len(returning), size=size)
    path = _free_path(deletion.path, [file.path for file in returning], present)
    for file in returning:
        file.path = path + file.path.removeprefix(deletion.path)
        file.project_id, file.deletion_id = project_id, None
    session.flush()
    session.delete(deletion)
    return [FileInfo(id=file.id, path=file.path) for file in returning]


def destroy_files(session: Session, project_id: str, deletion_id: str) -> None:
    session.delete(_find(session, project_id, deletion_id))


def destroy_overdue(session: Session, settings: Settings) -> None:
    for table in (ProjectRow, DeletionRow):
        session.execute(delete(table).where(table.deleted_at < now() - _stay(settings)))


def _free_path(path: str, returning: list[str], present: set[str]) -> str:
    """`path`, with each part renamed at which something else now stands in the way."""
    folders = {str(folder) for file in present for folder in PurePosixPath(file).parents}
    taken = present | folders
    clashes = any(
        file in taken or not present.isdisjoint(map(str, PurePosixPath(file).parents))
        for file in returning
    )
    if not clashes:
        return path
    whole = PurePosixPath(path)
    blocked = next((folder for folder in whole.parents if str(folder) in present), whole)
    suffixes = ("-restored" if number == 1 else f"-restored-{number}" for number in count(1))
    candidates = (str(blocked.with_stem(blocked.stem + suffix)) for suffix in suffixes)
    free = next(each for each in candidates if each not in taken)
    return free + path.removeprefix(str(blocked))


def _find(session: Session, project_id: str, deletion_id: str) -> DeletionRow:
    deletion = session.get(DeletionRow, deletion_id)
    if deletion is None or deletion.project_id != project_id:
        raise not_found("file in the bin")
    return deletion


def _stay(settings: Settings) -> timedelta:
    return timedelta(days=settings.max_bin_days)
