"""Teams and their members."""

from sqlalchemy.orm import Session

from lipari_backend.accounts.handles import claim_handle
from lipari_backend.storage.people import TeamMemberRow
from lipari_backend.storage.tables import TeamRow, new_id


def create_team(session: Session, founder_id: str, handle: str, name: str) -> TeamRow:
    team = TeamRow(id=new_id(), name=name)
    team.handle = claim_handle(session, team.id, handle)
    session.add(team)
    session.flush()
    session.add(TeamMemberRow(team_id=team.id, account_id=founder_id, role="admin"))
    return team
