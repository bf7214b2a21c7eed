"""The tables of handles, teams' members, share links and the ways to an account."""

from datetime import datetime

from sqlalchemy import String
from sqlalchemy.orm import Mapped, mapped_column

from lipari_backend.storage.tables import Digest, Key, Table, new_id, now, part_of


class HandleRow(Table):
    """A handle that a person or team has or had. It is a registry scope, so it never passes on."""

    __tablename__ = "handles"

    handle: Mapped[str] = mapped_column(primary_key=True)
    holder_id: Mapped[str] = mapped_column(String(32), index=True)
    """An account or a team, which may be gone."""
    created_at: Mapped[datetime] = mapped_column(default=now)


class TeamMemberRow(Table):
    __tablename__ = "team_members"

    team_id: Mapped[str] = part_of("teams", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True, index=True)
    role: Mapped[str]
    """`admin` or `member`."""


class ShareLinkRow(Table):
    __tablename__ = "share_links"

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str] = part_of("projects", index=True)
    role: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime | None]


class LinkSecretRow(Table):
    """The hash of one of the secrets that open a share link."""

    __tablename__ = "link_secrets"

    digest: Mapped[Digest] = mapped_column(primary_key=True)
    link_id: Mapped[str] = part_of("share_links", index=True)


class LinkHolderRow(Table):
    """Someone who has opened a share link, and has its role for as long as it lasts."""

    __tablename__ = "link_holders"

    link_id: Mapped[str] = part_of("share_links", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True, index=True)


class InvitationRow(Table):
    """Lets one person make an account, and puts them in a team if it names one."""

    __tablename__ = "invitations"

    id: Mapped[Key] = mapped_column(default=new_id)
    digest: Mapped[Digest] = mapped_column(unique=True)
    inviter_id: Mapped[str] = part_of("accounts", index=True)
    team_id: Mapped[str | None] = part_of("teams", index=True)
    note: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]


class OutsideIdentityRow(Table):
    """Who an account is to an OpenID Connect provider."""

    __tablename__ = "outside_identities"

    issuer: Mapped[str] = mapped_column(primary_key=True)
    subject: Mapped[str] = mapped_column(primary_key=True)
    account_id: Mapped[str] = part_of("accounts", index=True)


class SignInAttemptRow(Table):
    """A try at a password that has not succeeded."""

    __tablename__ = "sign_in_attempts"

    id: Mapped[Key] = mapped_column(default=new_id)
    source: Mapped[Digest] = mapped_column(index=True)
    """Of the handle and the address."""
    created_at: Mapped[datetime] = mapped_column(default=now)


class ArrivalRow(Table):
    """A new guest, or an account that was made without an invitation."""

    __tablename__ = "arrivals"

    id: Mapped[Key] = mapped_column(default=new_id)
    source: Mapped[Digest] = mapped_column(index=True)
    """Of the address."""
    created_at: Mapped[datetime] = mapped_column(default=now)
