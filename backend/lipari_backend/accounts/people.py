"""Making, finding and describing accounts."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.accounts.handles import claim_handle, spelled
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.projects import Profile
from lipari_backend.storage.tables import AccountRow, new_id


def create_account(session: Session, handle: str, name: str) -> AccountRow:
    account = AccountRow(id=new_id(), name=name)
    account.handle = claim_handle(session, account.id, handle)
    session.add(account)
    session.flush()
    return account


def account_called(session: Session, handle: str) -> AccountRow:
    account = session.scalar(select(AccountRow).where(AccountRow.handle == spelled(handle)))
    if account is None:
        raise RefusalError("not-found", f"Nobody here has the handle {spelled(handle)}.")
    return account


def profile_of(account: AccountRow) -> Profile:
    return Profile(id=account.id, name=account.name, handle=account.handle)
