"""What a person sees and changes of their own ways in."""

from datetime import timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.tokens import Caller, Kind, is_live_token, issue
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.people import Account, Issued, NewToken, Token
from lipari_backend.storage.people import OutsideIdentityRow
from lipari_backend.storage.tables import AccountRow, TokenRow


def describe_account(session: Session, caller: Caller) -> Account:
    person_id = caller.person.id
    live = select(TokenRow).filter_by(account_id=person_id).where(is_live_token())
    rows = session.scalars(live.order_by(TokenRow.created_at.desc())).all()

    def tokens(kind: Kind) -> list[Token]:
        return [Token.model_validate(row, from_attributes=True) for row in rows if row.kind == kind]

    identity = session.scalar(select(OutsideIdentityRow).filter_by(account_id=person_id))
    return Account(
        has_password=password_hash_of(session, person_id) is not None,
        uses_provider=identity is not None,
        this_device=caller.token_id,
        devices=tokens("cookie"),
        api_tokens=tokens("api"),
    )


def password_hash_of(session: Session, person_id: str) -> str | None:
    return session.get_one(AccountRow, person_id).password_hash


def create_api_token(session: Session, person_id: str, wanted: NewToken) -> Issued:
    lifetime = timedelta(days=wanted.days) if wanted.days else None
    return Issued(secret=issue(session, "api", person_id, lifetime, wanted.name))


def revoke_token(session: Session, person_id: str, token_id: str) -> None:
    revoking = delete(TokenRow).filter_by(id=token_id, account_id=person_id)
    if session.scalar(revoking.returning(TokenRow.id)) is None:
        raise not_found("device or token")


def disconnect_provider(session: Session, person_id: str) -> None:
    if password_hash_of(session, person_id) is None:
        raise RefusalError("conflict", "Set a password first, or you could not sign in again.")
    session.execute(delete(OutsideIdentityRow).filter_by(account_id=person_id))
