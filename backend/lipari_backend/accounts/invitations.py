"""Who may make an account: someone invited, or anyone where sign-up is open."""

import secrets
from datetime import timedelta
from typing import Final

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.arrivals import Door
from lipari_backend.accounts.people import create_account
from lipari_backend.accounts.rights import authorize_team
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.people import Invitation, Issued, NewInvitation, Welcome
from lipari_backend.storage.people import InvitationRow, TeamMemberRow
from lipari_backend.storage.tables import AccountRow, TeamRow, digest_of, now

_LIFETIME: Final = timedelta(days=14)


def invite(session: Session, inviter_id: str, wanted: NewInvitation) -> Issued:
    if wanted.team:
        authorize_team(session, inviter_id, wanted.team, "admin")
    secret = secrets.token_urlsafe(24)
    session.add(
        InvitationRow(
            digest=digest_of(secret),
            inviter_id=inviter_id,
            team_id=wanted.team,
            note=wanted.note,
            expires_at=now() + _LIFETIME,
        )
    )
    return Issued(secret=secret)


def list_invitations(session: Session) -> list[Invitation]:
    rows = session.execute(
        select(InvitationRow, TeamRow.name)
        .outerjoin(TeamRow)
        .where(InvitationRow.expires_at > now())
        .order_by(InvitationRow.created_at)
    )
    return [
        Invitation(id=row.id, note=row.note, team=team, expires_at=row.expires_at)
        for row, team in rows
    ]


def revoke_invitation(session: Session, invitation_id: str) -> None:
    revoking = delete(InvitationRow).filter_by(id=invitation_id).returning(InvitationRow.id)
    if session.scalar(revoking) is None:
        raise not_found("invitation")


def read_invitation(session: Session, secret: str) -> Welcome:
    invitation = _find(session, secret)
    team = session.get_one(TeamRow, invitation.team_id).name if invitation.team_id else None
    return Welcome(inviter=session.get_one(AccountRow, invitation.inviter_id).name, team=team)


def check_admission(session: Session, door: Door, secret: str | None) -> InvitationRow | None:
    if secret is not None:
        return _find(session, secret)
    door.check_for_account(session)
    return None


def admit(
    session: Session,
    door: Door,
    secret: str | None,
    handle: str,
    name: str,
    guest_id: str | None,
) -> AccountRow:
    """Makes the account, and uses up the invitation."""
    invitation = check_admission(session, door, secret)
    account = create_account(session, handle, name, guest_id)
    if invitation:
        team_id = invitation.team_id
        revoke_invitation(session, invitation.id)
        if team_id:
            session.add(TeamMemberRow(team_id=team_id, account_id=account.id, role="member"))
    else:
        door.note_arrival(session)
    return account


def _find(session: Session, secret: str) -> InvitationRow:
    is_good = (InvitationRow.digest == digest_of(secret)) & (InvitationRow.expires_at > now())
    if invitation := session.scalar(select(InvitationRow).where(is_good)):
        return invitation
    message = "This invitation has been used or withdrawn, or has expired. Ask for a new one."
    raise RefusalError("dead-link", message)
