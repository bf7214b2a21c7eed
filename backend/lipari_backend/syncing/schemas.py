"""What a folder and a project tell each other."""

from typing import Annotated, Final

from pydantic import Field

from lipari_backend.schemas.base import Schema

MOST_CHANGES: Final = 200


class StoredFile(Schema):
    path: str
    sha256: str
    """Of its text, as UTF-8 with LF line ends."""
    text: str | None


class Contents(Schema):
    name: str
    """The project's."""
    files: list[StoredFile]


class PushedFile(Schema):
    path: str
    replaces: str | None
    """The `sha256` that the file has to have now. Null if there may be no such file."""
    text: str | None = None
    """Without it, the file is moved to `new_path`, or else deleted."""
    new_path: str | None = None


class Push(Schema):
    files: Annotated[list[PushedFile], Field(min_length=1, max_length=MOST_CHANGES)]
