"""The secrets that stand for an account: one-time links, cookies and API tokens."""

import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Final, Literal, TypeAlias

from sqlalchemy import ColumnElement, bindparam, delete, select, update
from sqlalchemy.orm import Session

from lipari_backend.schemas.projects import Identity
from lipari_backend.storage.lookups import Lookup
from lipari_backend.storage.tables import AccountRow, TokenRow, digest_of, now

Kind: TypeAlias = Literal["link", "reset", "cookie", "api"]

COOKIE_LIFETIME: Final = timedelta(days=365)
# Lets a scanner for leaked secrets recognise one.
_API_PREFIX: Final = "lipari_"
_USE_PRECISION: Final = timedelta(minutes=5)


@dataclass(frozen=True)
class Caller:
    """A person, and the token by which a request stands for them."""

    person: Identity
    token_id: str
    kind: Kind
    used_at: datetime | None

    @property
    def has_new_use(self) -> bool:
        return self.used_at is None or now() - self.used_at > _USE_PRECISION


def issue(
    session: Session, kind: Kind, account_id: str, lifetime: timedelta | None, name: str = ""
) -> str:
    """The new token's secret, which is not kept."""
    secret = (_API_PREFIX if kind == "api" else "") + secrets.token_urlsafe(32)
    session.add(
        TokenRow(
            digest=digest_of(secret),
            kind=kind,
            name=name,
            account_id=account_id,
            used_at=now() if kind == "cookie" else None,
            expires_at=now() + lifetime if lifetime else None,
        )
    )
    return secret


def is_live_token() -> ColumnElement[bool]:
    when_run = bindparam(None, callable_=now, type_=TokenRow.expires_at.type)
    return TokenRow.expires_at.is_(None) | (TokenRow.expires_at > when_run)


# Built once, and run without the ORM, since every request needs it.
_IDENTIFIED: Final = (
    select(*(getattr(AccountRow, name) for name in Identity.model_fields))
    .add_columns(TokenRow.id.label("token_id"), TokenRow.used_at)
    .join(TokenRow)
    .where(TokenRow.digest == bindparam("digest"), TokenRow.kind == bindparam("kind"))
    .where(is_live_token(), AccountRow.suspended_at.is_(None))
)


def identify(session: Session, kind: Kind, secret: str) -> Caller | None:
    return caller_with(kind, secret).within(session)


def caller_with(kind: Kind, secret: str) -> Lookup[Caller | None]:
    def as_caller(found: Any) -> Caller | None:
        if found is None:
            return None
        person = Identity.model_validate(found, from_attributes=True)
        return Caller(person, found.token_id, kind, found.used_at)

    return Lookup(_IDENTIFIED, {"digest": digest_of(secret), "kind": kind}, as_caller)


def redeem(session: Session, kind: Kind, secret: str) -> str | None:
    """Uses up a one-time token, and gives its account if it was good."""
    return session.scalar(
        delete(TokenRow)
        .where(TokenRow.digest == digest_of(secret), TokenRow.kind == kind, is_live_token())
        .returning(TokenRow.account_id)
    )


def note_use(session: Session, token_id: str) -> None:
    session.execute(update(TokenRow).where(TokenRow.id == token_id).values(used_at=now()))
