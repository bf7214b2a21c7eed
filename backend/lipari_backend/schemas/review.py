"""Threads of comments."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from lipari_backend.schemas.base import Id, Schema
from lipari_backend.schemas.presence import Position
from lipari_backend.schemas.projects import Person
from lipari_backend.schemas.runs import Offset

_NO_NUL = r"^[^\x00]*$"

Words = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=10_000, pattern=_NO_NUL)
]
Excerpt = Annotated[str, StringConstraints(max_length=1_000, pattern=_NO_NUL)]
CommentKind = Literal["said", "resolved", "reopened"]


class TextAnchor(Schema):
    kind: Literal["text"]
    file: Id
    start: Position
    end: Position
    quote: Excerpt
    """The start of the text as it was then."""
    was_unique: bool = False
    """It stood only once in the file, so the same words elsewhere are this text, moved."""


class NodeAnchor(Schema):
    kind: Literal["node"]
    file: Id
    diagram: Excerpt
    node: Excerpt
    label: Excerpt


class StepAnchor(Schema):
    kind: Literal["step"]
    run: Id
    step: Offset


Anchor = Annotated[TextAnchor | NodeAnchor | StepAnchor, Field(discriminator="kind")]


class Comment(Schema):
    id: Id
    number: int
    kind: CommentKind
    author: Person
    text: str
    """Plain text, never markup."""
    created_at: datetime
    is_edited: bool
    is_new: bool
    """Someone else's, and not read yet by whoever asks."""
    mentions_me: bool


class Thread(Schema):
    id: Id
    anchor: Anchor
    subject: str
    """What the file or the run was called when the thread began."""
    is_resolved: bool
    is_new: bool
    """It has a new comment. If it is resolved, that is news only to those who are part of it."""
    comments: list[Comment]


class InboxEntry(Schema):
    project: Id
    project_name: str
    thread: Thread


class NewComment(Schema):
    text: Words
    """`@handle` mentions someone who has a role on the project."""


class NewThread(NewComment):
    anchor: Anchor


class ThreadChange(Schema):
    is_resolved: bool


class Reading(Schema):
    number: Offset
    """That of the last comment which was read."""
