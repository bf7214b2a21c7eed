"""Signing in, accounts, invitations and teams."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from lipari_backend.schemas.base import Id, Name, Schema
from lipari_backend.schemas.projects import Profile

TeamRole = Literal["admin", "member"]
Secret = Annotated[str, StringConstraints(max_length=200)]
Password = Annotated[str, StringConstraints(max_length=1_000, pattern=r"^[^\x00]*$")]
Days = Annotated[int, Field(ge=1, le=3_650)]


class Entrance(Schema):
    """The ways in that this server offers."""

    open_sign_up: bool
    provider: str | None
    """The name of its OpenID Connect provider."""


class Credentials(Schema):
    handle: Name
    password: Password


class SignUp(Credentials):
    name: Name
    invitation: Secret | None = None


class LinkSecret(Schema):
    """What follows the `#` of a link. It travels in a body, so that no proxy logs it."""

    secret: Secret


class PasswordReset(LinkSecret):
    password: Password


class Welcome(Schema):
    inviter: str
    team: str | None


class ProviderSignIn(Schema):
    next: Annotated[str, StringConstraints(max_length=1_000, pattern=r"^/([a-z?][!-~]*)?$")] = "/"
    """The address on this server to come back to."""
    invitation: Secret | None = None


class Destination(Schema):
    url: str


class ProfileChange(Schema):
    name: Name
    handle: Name | None = None


class PasswordChange(Schema):
    current: Password = ""
    """Not needed by an account that has none yet."""
    password: Password


class Token(Schema):
    """A signed-in device or an API token."""

    id: Id
    name: str
    created_at: datetime
    used_at: datetime | None
    """To within five minutes."""
    expires_at: datetime | None


class Account(Schema):
    has_password: bool
    uses_provider: bool
    this_device: Id
    devices: list[Token]
    api_tokens: list[Token]


class NewToken(Schema):
    name: Name
    days: Days | None = None


class Issued(Schema):
    secret: str
    """Shown this once. The server keeps only its hash."""


class NewInvitation(Schema):
    note: Name
    """Whom it is for."""
    team: Id | None = None


class Invitation(Schema):
    id: Id
    note: str
    team: str | None
    expires_at: datetime


class Resident(Profile):
    owns_server: bool
    is_suspended: bool
    created_at: datetime


class Residents(Schema):
    people: list[Resident]
    invitations: list[Invitation]


class Suspension(Schema):
    is_suspended: bool


class NewTeam(Schema):
    name: Name
    handle: Name


class TeamChange(Schema):
    name: Name


class TeamSummary(Schema):
    id: Id
    name: str
    handle: str
    role: TeamRole
    """That of whoever asks."""


class TeamMember(Profile):
    role: TeamRole


class Team(TeamSummary):
    members: list[TeamMember]


class TeamMembership(Schema):
    handle: Name
    role: TeamRole = "member"
