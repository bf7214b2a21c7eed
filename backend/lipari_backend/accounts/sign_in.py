"""The owner's account, one-time links, and the cookies that they are exchanged for."""

from datetime import timedelta
from typing import Final

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.people import create_account
from lipari_backend.accounts.tokens import COOKIE_LIFETIME, is_live_token, issue
from lipari_backend.storage.tables import AccountRow, TokenRow, digest_of, now

LINK_LIFETIME: Final = timedelta(days=7)


def ensure_owner(session: Session) -> str:
    """The id of the account that owns this server, which is made on the first start."""
    owner = session.scalar(select(AccountRow).where(AccountRow.owns_server))
    if owner is None:
        owner = create_account(session, "owner", "Owner")
        owner.owns_server = True
    return owner.id


def issue_link(session: Session, account_id: str) -> str:
    """The secret of a new link, which replaces the account's earlier ones."""
    is_replaced = (TokenRow.account_id == account_id) & (TokenRow.kind == "link")
    session.execute(delete(TokenRow).where(is_replaced | (TokenRow.expires_at < now())))
    return issue(session, "link", account_id, LINK_LIFETIME)


def redeem_link(session: Session, secret: str) -> str | None:
    """The secret of a new cookie, if the link is good. It never is again."""
    account_id = session.scalar(
        delete(TokenRow)
        .where(TokenRow.digest == digest_of(secret), TokenRow.kind == "link", is_live_token())
        .returning(TokenRow.account_id)
    )
    return None if account_id is None else issue(session, "cookie", account_id, COOKIE_LIFETIME)
