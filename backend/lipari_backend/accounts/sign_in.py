"""The owner's account, one-time links, and the cookies that they are exchanged for."""

import secrets
from datetime import timedelta
from typing import Final

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.schemas.projects import Person
from lipari_backend.storage.tables import AccountRow, TokenRow, digest_of, now

COOKIE_LIFETIME: Final = timedelta(days=365)
_LINK_LIFETIME: Final = timedelta(days=7)


def ensure_owner(session: Session) -> str:
    """The id of the account that owns this server, which is made on the first start."""
    owner = session.scalar(select(AccountRow).where(AccountRow.owns_server))
    if owner is None:
        owner = AccountRow(name="Owner", owns_server=True)
        session.add(owner)
        session.flush()
    return owner.id


def issue_link(session: Session, account_id: str) -> str:
    """The secret of a new link, which replaces the account's earlier ones."""
    is_replaced = (TokenRow.account_id == account_id) & (TokenRow.kind == "link")
    session.execute(delete(TokenRow).where(is_replaced | (TokenRow.expires_at < now())))
    return _issue(session, "link", account_id, _LINK_LIFETIME)


def redeem_link(session: Session, secret: str) -> str | None:
    """The secret of a new cookie, if the link is good. It never is again."""
    account_id = session.scalar(
        delete(TokenRow)
        .where(TokenRow.digest == digest_of(secret), TokenRow.kind == "link")
        .where(TokenRow.expires_at > now())
        .returning(TokenRow.account_id)
    )
    return None if account_id is None else _issue(session, "cookie", account_id, COOKIE_LIFETIME)


def identify(session: Session, cookie: str) -> Person | None:
    account = session.scalar(
        select(AccountRow)
        .join(TokenRow)
        .where(TokenRow.digest == digest_of(cookie), TokenRow.kind == "cookie")
        .where(TokenRow.expires_at > now())
    )
    return None if account is None else Person(id=account.id, name=account.name)


def _issue(session: Session, kind: str, account_id: str, lifetime: timedelta) -> str:
    secret = secrets.token_urlsafe(32)
    session.add(
        TokenRow(
            digest=digest_of(secret), kind=kind, account_id=account_id, expires_at=now() + lifetime
        )
    )
    return secret
