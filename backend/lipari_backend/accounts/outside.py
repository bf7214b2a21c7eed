"""The accounts of people whom an OpenID Connect provider vouches for."""

import secrets
from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from lipari_backend.accounts.arrivals import Door
from lipari_backend.accounts.handles import free_handle_like
from lipari_backend.accounts.invitations import admit
from lipari_backend.accounts.sign_in import Browser, enter
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.base import LONGEST_NAME
from lipari_backend.storage.people import OutsideIdentityRow


def _unguessable() -> str:
    return secrets.token_urlsafe(32)


class Visit(BaseModel):
    """A browser's way to the provider and back. It waits in a cookie of that browser."""

    version: Literal[1] = 1
    state: str = Field(default_factory=_unguessable, min_length=1)
    nonce: str = Field(default_factory=_unguessable, min_length=1)
    verifier: str = Field(default_factory=_unguessable)


class OutsidePerson(BaseModel):
    """The claims of an ID token. Only issuer and subject identify: the rest can be changed."""

    iss: str
    sub: str = Field(min_length=1)
    name: str | None = None
    preferred_username: str | None = None
    email: str | None = None


def enter_from_outside(
    session: Session, browser: Browser, person: OutsidePerson, door: Door, invitation: str | None
) -> str:
    """The secret of a new cookie. Someone who is new gets an account, if they may have one."""
    if known := session.get(OutsideIdentityRow, (person.iss, person.sub)):
        return enter(session, browser, known.account_id)
    wish = (person.preferred_username or person.email or person.name or "").partition("@")[0]
    handle = free_handle_like(session, wish)
    name = "".join(filter(str.isprintable, person.name or "")).strip()[:LONGEST_NAME]
    account = admit(session, door, invitation, handle, name or handle, browser.guest_id)
    connect(session, account.id, person)
    return enter(session, browser, account.id)


def connect(session: Session, account_id: str, person: OutsidePerson) -> None:
    known = session.get(OutsideIdentityRow, (person.iss, person.sub))
    if known is None:
        session.add(
            OutsideIdentityRow(issuer=person.iss, subject=person.sub, account_id=account_id)
        )
    elif known.account_id != account_id:
        raise RefusalError("conflict", "That identity already signs in to another account here.")
