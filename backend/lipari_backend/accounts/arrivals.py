"""The caps on what strangers can make without being asked in by name: accounts and guests."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from ipaddress import IPv6Address, IPv6Network
from typing import Final

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.people import ArrivalRow, LinkHolderRow
from lipari_backend.storage.tables import AccountRow, digest_of, now

_WINDOW: Final = timedelta(hours=1)


@dataclass(frozen=True)
class Door:
    """Where someone new comes in."""

    settings: Settings
    address: str
    is_open: bool = False
    """Whether they may have an account without an invitation."""

    def check_for_account(self, session: Session) -> None:
        if not self.is_open:
            message = "You need an invitation to get an account here."
            raise RefusalError("forbidden", f"{message} Ask this server's owner for one.")
        accounts = session.scalar(select(func.count(AccountRow.handle))) or 0
        if accounts >= self.settings.max_accounts:
            message = f"This server is full: {self.settings.describe('accounts')}."
            raise RefusalError("limit", f"{message} Ask its owner for an invitation.")
        self._check_pace(session)

    def check_for_guest(self, session: Session, link_id: str) -> None:
        holders = select(func.count()).select_from(LinkHolderRow).filter_by(link_id=link_id)
        guests = session.scalar(holders.join(AccountRow).where(AccountRow.handle.is_(None))) or 0
        if guests >= self.settings.max_link_guests:
            message = f"This link has let in many guests: {self.settings.describe('link_guests')}."
            raise RefusalError("limit", f"{message} Sign in, or ask for a new link.")
        self._check_pace(session)

    def note_arrival(self, session: Session) -> None:
        session.execute(delete(ArrivalRow).where(ArrivalRow.created_at < now() - _WINDOW))
        session.add(ArrivalRow(source=self._source))

    def _check_pace(self, session: Session) -> None:
        is_recent = (ArrivalRow.source == self._source) & (ArrivalRow.created_at >= now() - _WINDOW)
        arrivals = session.scalar(select(func.count()).where(is_recent)) or 0
        if arrivals >= self.settings.max_arrivals:
            limit = self.settings.describe("arrivals")
            message = f"Too many people have come from your address within an hour: {limit}."
            raise RefusalError("too-often", f"{message} Try again later.")

    @property
    def _source(self) -> str:
        """One household has a whole /64 of IPv6 addresses to choose from."""
        with suppress(ValueError):
            address = IPv6Address(self.address)
            network = IPv6Network((int(address), 64), strict=False)
            return digest_of(str(address.ipv4_mapped or network))
        return digest_of(self.address)
