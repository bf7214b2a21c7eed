"""Teams and their members."""

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from lipari_backend.accounts.handles import claim_handle
from lipari_backend.accounts.people import account_called
from lipari_backend.accounts.rights import TeamAccess, forget_opened_links
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.people import Team, TeamMember, TeamMembership, TeamSummary
from lipari_backend.storage.modules import ModuleRow
from lipari_backend.storage.people import HandleRow, TeamMemberRow
from lipari_backend.storage.tables import AccountRow, ProjectRow, TeamRow, new_id


def create_team(session: Session, founder_id: str, handle: str, name: str) -> TeamRow:
    team = TeamRow(id=new_id(), name=name)
    team.handle = claim_handle(session, team.id, handle)
    session.add(team)
    session.flush()
    session.add(TeamMemberRow(team_id=team.id, account_id=founder_id, role="admin"))
    return team


def list_teams(session: Session, person_id: str) -> list[TeamSummary]:
    rows = session.execute(
        select(TeamRow.id, TeamRow.name, TeamRow.handle, TeamMemberRow.role)
        .join(TeamMemberRow)
        .where(TeamMemberRow.account_id == person_id)
        .order_by(TeamRow.name)
    )
    return [TeamSummary.model_validate(row, from_attributes=True) for row in rows]


def describe_team(session: Session, access: TeamAccess) -> Team:
    team = _find(session, access.team_id)
    rows = session.execute(
        select(AccountRow.id, AccountRow.name, AccountRow.handle, TeamMemberRow.role)
        .join(TeamMemberRow)
        .where(TeamMemberRow.team_id == team.id)
        .order_by(TeamMemberRow.role, AccountRow.name)
    )
    members = [TeamMember.model_validate(row, from_attributes=True) for row in rows]
    return Team(id=team.id, name=team.name, handle=team.handle, role=access.role, members=members)


def rename_team(session: Session, team_id: str, name: str) -> None:
    _find(session, team_id).name = name


def delete_team(session: Session, access: TeamAccess) -> list[str]:
    """Gives its former members. What the team has in the bin passes to whoever deletes it."""
    if projects_of_team(session, access.team_id):
        raise RefusalError(
            "conflict", "The team still has projects. Transfer or delete them first."
        )
    scopes = select(HandleRow.handle).filter_by(holder_id=access.team_id)
    if module := session.scalar(select(ModuleRow.name).where(ModuleRow.scope.in_(scopes))):
        message = f"The team has published {module}, which nobody could look after without it."
        raise RefusalError("conflict", message)
    binned = update(ProjectRow).filter_by(team_id=access.team_id)
    session.execute(binned.values(team_id=None, owner_id=access.person_id))
    members = session.scalars(select(TeamMemberRow.account_id).filter_by(team_id=access.team_id))
    former = list(members)
    session.execute(delete(TeamRow).filter_by(id=access.team_id))
    return former


def projects_of_team(session: Session, team_id: str) -> list[str]:
    return list(session.scalars(select(ProjectRow.id).filter_by(team_id=team_id, deleted_at=None)))


def set_member(session: Session, team_id: str, wanted: TeamMembership) -> None:
    _find(session, team_id)
    person_id = account_called(session, wanted.handle).id
    session.merge(TeamMemberRow(team_id=team_id, account_id=person_id, role=wanted.role))
    _keep_an_admin(session, team_id)


def remove_member(session: Session, team_id: str, person_id: str) -> None:
    _find(session, team_id)
    member = session.get(TeamMemberRow, (team_id, person_id))
    if member is None:
        raise not_found("member")
    session.delete(member)
    forget_opened_links(session, person_id, ProjectRow.team_id == team_id)
    _keep_an_admin(session, team_id)


def _keep_an_admin(session: Session, team_id: str) -> None:
    if not session.scalar(select(TeamMemberRow).filter_by(team_id=team_id, role="admin").limit(1)):
        raise RefusalError("conflict", "A team needs an admin. Make someone else one first.")


def _find(session: Session, team_id: str) -> TeamRow:
    if team := session.get(TeamRow, team_id):
        return team
    raise not_found("team")
