"""The people who were added to a project by name, and who owns it."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.people import account_called
from lipari_backend.accounts.rights import Access, forget_opened_links, visible_projects
from lipari_backend.projects.files import find_project
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.sharing import Member, Membership
from lipari_backend.storage.people import TeamMemberRow
from lipari_backend.storage.tables import AccountRow, MemberRow, ProjectRow


def list_members(session: Session, project_id: str) -> list[Member]:
    rows = session.execute(
        select(AccountRow.id, AccountRow.name, AccountRow.handle, MemberRow.role)
        .join(MemberRow)
        .where(MemberRow.project_id == project_id)
        .order_by(AccountRow.name)
    )
    return [Member.model_validate(row, from_attributes=True) for row in rows]


def set_member(session: Session, project_id: str, wanted: Membership) -> None:
    account = account_called(session, wanted.handle)
    if account.id == find_project(session, project_id).owner_id:
        raise RefusalError("conflict", f"This project belongs to {account.name}.")
    session.merge(MemberRow(project_id=project_id, account_id=account.id, role=wanted.role))
    forget_opened_links(session, account.id, ProjectRow.id == project_id)


def remove_member(session: Session, project_id: str, person_id: str) -> None:
    session.execute(delete(MemberRow).filter_by(project_id=project_id, account_id=person_id))
    forget_opened_links(session, person_id, ProjectRow.id == project_id)


def leave_project(session: Session, access: Access) -> None:
    remove_member(session, access.project_id, access.person_id)
    if session.scalar(visible_projects(access.person_id).where(ProjectRow.id == access.project_id)):
        raise RefusalError("conflict", "You cannot leave a project of your own or of your team.")


def transfer_project(session: Session, access: Access, to: str) -> None:
    """Nobody loses their way in by it, except the members of a team that gives it away."""
    project = find_project(session, access.project_id)
    former_owner = project.owner_id
    if session.get(TeamMemberRow, (to, access.person_id)):
        project.owner_id, project.team_id = None, to
    elif to == access.person_id or session.get(MemberRow, (project.id, to)) is not None:
        project.owner_id, project.team_id = to, None
        remove_member(session, project.id, to)
    else:
        message = "A project can go to one of your teams, or to someone who has been added to it."
        raise RefusalError("invalid", message)
    for person_id in {former_owner or access.person_id, access.person_id}:
        if not session.scalar(visible_projects(person_id).where(ProjectRow.id == project.id)):
            session.add(MemberRow(project_id=project.id, account_id=person_id, role="editor"))
