"""The ways to a cookie: a one-time link, a password, signing up, and a reset."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Final

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.arrivals import Door
from lipari_backend.accounts.invitations import admit
from lipari_backend.accounts.people import account_with_id, create_account, profile_of
from lipari_backend.accounts.tokens import COOKIE_LIFETIME, Caller, identify, issue, redeem
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.people import Issued, SignUp
from lipari_backend.schemas.projects import Profile
from lipari_backend.storage.people import LinkHolderRow, OutsideIdentityRow
from lipari_backend.storage.tables import AccountRow, TokenRow

_LINK_LIFETIME: Final = timedelta(days=7)
_RESET_LIFETIME: Final = timedelta(days=1)


@dataclass(frozen=True)
class Browser:
    """One that is about to be signed in."""

    device: str
    caller: Caller | None
    """Whom it stands for so far."""

    @property
    def guest_id(self) -> str | None:
        return self.caller.person.id if self.caller and not self.caller.person.handle else None


def ensure_owner(session: Session) -> str:
    """The id of the account that owns this server, which is made on the first start."""
    owner = session.scalar(select(AccountRow).where(AccountRow.owns_server))
    if owner is None:
        owner = create_account(session, "owner", "Owner")
        owner.owns_server = True
    return owner.id


def issue_link(session: Session, account_id: str) -> str:
    """The secret of a new link, which replaces the account's earlier ones."""
    session.execute(delete(TokenRow).filter_by(account_id=account_id, kind="link"))
    return issue(session, "link", account_id, _LINK_LIFETIME)


def redeem_link(session: Session, browser: Browser, secret: str) -> str | None:
    """The secret of a new cookie, if the link is good. It never is again."""
    account_id = redeem(session, "link", secret)
    return None if account_id is None else enter(session, browser, account_id)


def enter(session: Session, browser: Browser, account_id: str) -> str:
    """The secret of a cookie that replaces the browser's. A guest's share links come along."""
    if session.get_one(AccountRow, account_id).suspended_at:
        raise RefusalError("forbidden", "This account is suspended. Ask this server's owner.")
    if browser.caller:
        session.execute(delete(TokenRow).filter_by(id=browser.caller.token_id, kind="cookie"))
    if browser.guest_id:
        held = select(LinkHolderRow.link_id).filter_by(account_id=browser.guest_id)
        for link_id in session.scalars(held).all():
            session.merge(LinkHolderRow(link_id=link_id, account_id=account_id))
    return issue(session, "cookie", account_id, COOKIE_LIFETIME, browser.device)


def enter_by_password(session: Session, browser: Browser, checked: AccountRow) -> str:
    if session.get_one(AccountRow, checked.id).password_hash != checked.password_hash:
        raise RefusalError("wrong-password", "The password has just been changed.")
    return enter(session, browser, checked.id)


def sign_up(session: Session, browser: Browser, door: Door, wanted: SignUp, hashed: str) -> str:
    guest_id = browser.guest_id
    account = admit(session, door, wanted.invitation, wanted.handle, wanted.name, guest_id)
    account.password_hash = hashed
    return enter(session, browser, account.id)


def change_password(session: Session, caller: Caller, hashed: str) -> None:
    """Signs out every other device. API tokens stay."""
    session.get_one(AccountRow, caller.person.id).password_hash = hashed
    others = (TokenRow.id != caller.token_id) & (TokenRow.kind != "api")
    session.execute(delete(TokenRow).where(TokenRow.account_id == caller.person.id, others))


def issue_reset(session: Session, person_id: str) -> Issued:
    if account_with_id(session, person_id).suspended_at:
        raise RefusalError("conflict", "This account is suspended. Let it in again first.")
    session.execute(delete(TokenRow).filter_by(account_id=person_id, kind="reset"))
    return Issued(secret=issue(session, "reset", person_id, _RESET_LIFETIME))


def read_reset(session: Session, secret: str) -> Profile:
    if caller := identify(session, "reset", secret):
        return profile_of(session.get_one(AccountRow, caller.person.id))
    raise _dead_reset()


def reset_password(session: Session, browser: Browser, secret: str, hashed: str) -> str:
    """Closes every other way into the account, in case someone else had got in."""
    account_id = redeem(session, "reset", secret)
    if account_id is None:
        raise _dead_reset()
    session.get_one(AccountRow, account_id).password_hash = hashed
    session.execute(delete(TokenRow).filter_by(account_id=account_id))
    session.execute(delete(OutsideIdentityRow).filter_by(account_id=account_id))
    return enter(session, browser, account_id)


def _dead_reset() -> RefusalError:
    message = "This link has been used, or has expired. Ask this server's owner for a new one."
    return RefusalError("dead-link", message)
