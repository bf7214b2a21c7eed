"""What is stored on a server, and by whom."""

from datetime import datetime
from typing import Literal

from lipari_backend.schemas.base import Id, Schema
from lipari_backend.schemas.projects import Person, Profile
from lipari_backend.schemas.runs import RunStatus

RunSelection = Literal["moving", "largest", "latest"]


class Quota(Schema):
    """The runs that one person has started and that are still stored."""

    runs: int
    bytes: int
    most_runs: int
    most_bytes: int
    kept_days: int | None
    """After so many days without a change, a run is deleted unless it is kept."""


class Cleared(Schema):
    runs: int
    """How many were deleted."""


class Share(Schema):
    kind: Literal["runs", "files", "edits", "versions", "modules"]
    count: int
    bytes: int
    """Texts count a byte for each character."""


class Consumer(Profile):
    runs: int
    bytes: int
    most_bytes: int


class Storage(Schema):
    database: Literal["SQLite", "PostgreSQL"]
    bytes: int
    """What the database takes on its disk, with the room that it will use again."""
    free_bytes: int | None
    """On that disk. PostgreSQL does not tell."""
    shares: list[Share]
    accounts: int
    guests: int
    projects: int
    consumers: list[Consumer]
    """Those whose runs take the most room."""
    kept_days: int | None


class StoredRun(Schema):
    """What the server's owner is told of anyone's run: nothing that is in it."""

    id: Id
    project_name: str
    number: int
    started_by: Person
    status: RunStatus
    step: int
    bytes: int
    changed_at: datetime
    is_kept: bool
    """It has a name or a comment, or is shared."""
