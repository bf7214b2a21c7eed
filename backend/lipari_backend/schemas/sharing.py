"""Roles on a project, share links, forks, transfers and the bin."""

from datetime import datetime
from typing import Literal

from lipari_backend.schemas.base import Id, Name, Schema
from lipari_backend.schemas.people import Days
from lipari_backend.schemas.projects import Profile, Role

LinkRole = Literal["editor", "commenter", "viewer"]


class Member(Profile):
    role: Role


class Membership(Schema):
    handle: Name
    role: Role


class NewShareLink(Schema):
    role: LinkRole
    days: Days | None = None


class ShareLink(Schema):
    id: Id
    secret: str
    """Put `#share=` and this after any address in the project."""
    role: LinkRole
    expires_at: datetime | None
    opened_by: int
    """How many people have opened it."""


class Sharing(Schema):
    members: list[Member]
    """Those who were added by name. A guest is not told of them."""
    links: list[ShareLink]
    """All of them for an owner, and for anyone else those that they have opened."""


class Transfer(Schema):
    to: Id
    """A team of yours, yourself, or one of the project's members."""


class DeletedProject(Schema):
    id: Id
    name: str
    deleted_at: datetime
    kept_until: datetime


class Deletion(Schema):
    """A file or folder in a project's bin."""

    id: Id
    path: str
    file_count: int
    deleted_by: str
    deleted_at: datetime
    kept_until: datetime
