"""Versions of a project, and what differs between two of them."""

from datetime import datetime
from typing import Final

from lipari_backend.schemas.base import Id, Name, Schema
from lipari_backend.schemas.projects import Person

PRESENT: Final = "present"
"""Stands in the place of a version's id for the files as they are now."""


class Version(Schema):
    id: Id
    number: int
    name: str | None
    """An automatic version has none."""
    note: str | None
    created_at: datetime
    authors: list[Person]
    """Those who changed something since the version before."""


class VersionList(Schema):
    versions: list[Version]
    """The newest first."""
    writers: list[Person]
    """Those who have changed something since the newest."""


class NewVersion(Schema):
    name: Name


class VersionChange(Schema):
    name: Name | None


class FileChange(Schema):
    file: Id
    old_path: str | None
    """Null if the file was added."""
    path: str | None
    """Null if it was deleted."""
    is_edited: bool


class Restore(Schema):
    file: Id | None = None
    """Only this file of the version. Without it, the whole project."""
