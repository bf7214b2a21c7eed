"""Who has a project open, and where they are in it. None of this is stored."""

from typing import Annotated, Literal

from pydantic import StringConstraints

from lipari_backend.schemas.base import Id, Schema
from lipari_backend.schemas.projects import Person
from lipari_backend.schemas.runs import Offset

Position = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9+/]{1,60}={0,2}$")]
"""A point in a file that moves with its text: `Y.encodeRelativePosition`, in base64."""


class Cursor(Schema):
    anchor: Position
    head: Position


class Inside(Schema):
    """A place within a step, to which the debugger has been taken."""

    step: Offset
    event: Offset | None


class Whereabouts(Schema):
    file: Id | None = None
    cursor: Cursor | None = None
    run: Id | None = None
    step: Offset | None = None
    """Null at the run's last step, wherever that has got to."""
    inside: Inside | None = None
    wants_control: bool = False
    """Of the run, which is shared."""


class Here(Schema):
    """Says where this page is. From the first one on, the page is told where the others are."""

    type: Literal["here"]
    at: Whereabouts


class Peer(Schema):
    """An open page. A person may have several."""

    id: Id
    person: Person
    at: Whereabouts


class PeersChanged(Schema):
    """The first on a connection has everyone. `moved` may hold the page itself."""

    type: Literal["peers"]
    you: Id
    moved: list[Peer]
    left: list[Id]
