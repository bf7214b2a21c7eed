"""Making, finding and describing accounts."""

import secrets
from typing import Final

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.handles import claim_handle, spelled
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.people import ProfileChange, Resident
from lipari_backend.schemas.projects import Identity, Profile
from lipari_backend.storage.tables import AccountRow, TokenRow, new_id, now

_MOST_SUGGESTIONS: Final = 8
_BIRDS: Final = """
    Avocet Bittern Crane Curlew Dunlin Egret Falcon Finch Gannet Grebe Heron Hoopoe Ibis Kestrel
    Lapwing Lark Linnet Merlin Oriole Osprey Petrel Pipit Plover Puffin Raven Robin Serin Siskin
    Swift Tern Warbler Wren
"""


def create_account(
    session: Session, handle: str, name: str, guest_id: str | None = None
) -> AccountRow:
    """A guest who signs up keeps their links, runs and comments."""
    account = session.get_one(AccountRow, guest_id) if guest_id else AccountRow(id=new_id())
    if account.handle is not None:
        raise RefusalError("conflict", "You already have an account.")
    account.name, account.handle = name, claim_handle(session, account.id, handle)
    session.add(account)
    session.flush()
    return account


def create_guest(session: Session) -> AccountRow:
    session.add(guest := AccountRow(name=f"Guest {secrets.choice(_BIRDS.split())}"))
    session.flush()
    return guest


def find_account(session: Session, handle: str) -> AccountRow | None:
    return session.scalar(select(AccountRow).where(AccountRow.handle == spelled(handle)))


def account_called(session: Session, handle: str) -> AccountRow:
    if account := find_account(session, handle):
        return account
    raise RefusalError("invalid", f"Nobody here has the handle {spelled(handle)}.")


def account_with_id(session: Session, person_id: str) -> AccountRow:
    account = session.get(AccountRow, person_id)
    if account is None or account.handle is None:
        raise not_found("person")
    return account


def profile_of(account: AccountRow) -> Profile:
    return Profile(id=account.id, name=account.name, handle=account.handle)


def search_people(session: Session, text: str) -> list[Profile]:
    wanted = spelled(text)
    accounts = session.scalars(
        select(AccountRow)
        .where(AccountRow.handle.is_not(None), AccountRow.suspended_at.is_(None))
        .where(
            AccountRow.handle.startswith(wanted, autoescape=True)
            | AccountRow.name.icontains(text.strip(), autoescape=True)
        )
        .order_by(AccountRow.handle != wanted, AccountRow.handle)
        .limit(_MOST_SUGGESTIONS)
    )
    return [profile_of(account) for account in accounts]


def change_profile(session: Session, person_id: str, change: ProfileChange) -> Identity:
    account = session.get_one(AccountRow, person_id)
    account.name = change.name
    if change.handle is not None:
        if account.handle is None:
            raise RefusalError("forbidden", "A guest has no handle.")
        account.handle = claim_handle(session, account.id, change.handle)
    return Identity.model_validate(account, from_attributes=True)


def list_residents(session: Session) -> list[Resident]:
    accounts = select(AccountRow).where(AccountRow.handle.is_not(None))
    return [
        Resident(
            **dict(profile_of(account)),
            owns_server=account.owns_server,
            is_suspended=account.suspended_at is not None,
            created_at=account.created_at,
        )
        for account in session.scalars(accounts.order_by(AccountRow.created_at))
    ]


def set_suspended(session: Session, person_id: str, is_suspended: bool) -> None:
    account = account_with_id(session, person_id)
    if account.owns_server:
        raise RefusalError("conflict", "The server's owner cannot be suspended.")
    account.suspended_at = now() if is_suspended else None
    if is_suspended:
        session.execute(delete(TokenRow).filter_by(account_id=person_id))
