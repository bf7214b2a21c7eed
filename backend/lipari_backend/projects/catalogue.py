"""Listing, creating, renaming and deleting projects."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from lipari.notations.recognition import is_model
from lipari_backend.accounts.rights import Access, visible_projects
from lipari_backend.operations.quotas import require_room_for_project
from lipari_backend.projects import gallery
from lipari_backend.projects.files import add_files, find_project, list_files, touch_project
from lipari_backend.projects.paths import looks_runnable
from lipari_backend.refusals import not_found
from lipari_backend.schemas.projects import FileInfo, Imported, Owner, Project, ProjectSummary
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import AccountRow, FileRow, ProjectRow, TeamRow, now


def list_projects(session: Session, person_id: str) -> list[ProjectSummary]:
    file_count = select(func.count()).where(FileRow.project_id == ProjectRow.id).scalar_subquery()
    rows = session.execute(
        visible_projects(person_id)
        .add_columns(ProjectRow, file_count, TeamRow, AccountRow)
        .outerjoin(TeamRow, TeamRow.id == ProjectRow.team_id)
        .outerjoin(AccountRow, AccountRow.id == ProjectRow.owner_id)
        .order_by(ProjectRow.changed_at.desc())
    )
    return [
        ProjectSummary(
            id=row.id,
            name=row.name,
            owner=_as_owner(team or account),
            role=role,
            file_count=count,
            changed_at=row.changed_at,
            lesson=_lesson_of(row),
        )
        for role, row, count, team, account in rows
    ]


def describe_project(session: Session, access: Access) -> Project:
    row = session.get(ProjectRow, access.project_id)
    if row is None:
        raise not_found("project")
    files = list_files(session, row.id)
    team = session.get_one(TeamRow, row.team_id) if row.team_id else None
    template = gallery.examples().get(row.example or "")
    return Project(
        id=row.id,
        name=row.name,
        owner=_as_owner(team or session.get_one(AccountRow, row.owner_id)),
        role=access.role,
        file_count=len(files),
        changed_at=row.changed_at,
        lesson=_lesson_of(row),
        files=files,
        main_file=_main_file(files, row.main_file_id),
        example=template.example if template else None,
    )


def _lesson_of(row: ProjectRow) -> str | None:
    return row.example if row.example and row.example.startswith(gallery.LESSON_MARK) else None


def _as_owner(row: TeamRow | AccountRow) -> Owner:
    return Owner(id=row.id, name=row.name, handle=row.handle, is_team=isinstance(row, TeamRow))


def _main_file(files: list[FileInfo], preferred: str | None) -> str | None:
    def rank(file: FileInfo) -> tuple[bool, bool, int, bool]:
        is_main = file.path.rpartition("/")[2].lower().startswith("main.")
        return file.id != preferred, not is_model(file.path), file.path.count("/"), not is_main

    return min(files, key=rank).id if files else None


def create_project(
    session: Session, settings: Settings, owner_id: str, name: str, template: gallery.Template
) -> Imported:
    require_room_for_project(session, settings, owner_id)
    example = template.example.id if template.example else template.lesson
    row = ProjectRow(owner_id=owner_id, name=name, example=example)
    session.add(row)
    session.flush()
    added, skipped = add_files(session, settings, row.id, template.texts)
    named = [file for file in added if file.path == template.main]
    runnable = (file for file in added if looks_runnable(file.path, template.texts[file.path]))
    row.main_file_id = _main_file(named or list(runnable), None)
    project = describe_project(session, Access(owner_id, row.id, "owner"))
    return Imported(project=project, added=added, skipped=skipped)


def rename_project(session: Session, access: Access, name: str) -> Project:
    touch_project(session, access.project_id)
    session.get_one(ProjectRow, access.project_id).name = name
    return describe_project(session, access)


def delete_project(session: Session, project_id: str) -> None:
    """Moves it to the bin."""
    find_project(session, project_id).deleted_at = now()
