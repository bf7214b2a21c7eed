"""The messages of a project's websocket. Bytes are base64; the server sends the URL-safe kind."""

from typing import Annotated, Literal

from pydantic import Field, RootModel

from lipari_backend.schemas.base import Id, Schema
from lipari_backend.schemas.presence import Here, PeersChanged
from lipari_backend.schemas.projects import Project


class OpenFile(Schema):
    """Starts to sync a file, whose text is `doc.getText("text")`. Never seed the document.

    Send it after every connect, for each file that is shown or has unsaved edits.
    """

    type: Literal["open"]
    file: Id
    state_vector: bytes
    """`Y.encodeStateVector(doc)`."""


class EditFile(Schema):
    """A local Yjs update (version 1) of an open file. Send none between `open` and `opened`."""

    type: Literal["edit"]
    file: Id
    serial: int
    """A number of the page's own that grows with each edit. `saved` gives it back."""
    update: bytes


class CloseFile(Schema):
    """Stops syncing a file. Edits already sent are still saved and acknowledged."""

    type: Literal["close"]
    file: Id


class ProjectCommand(RootModel[OpenFile | EditFile | CloseFile | Here]):
    """What the page sends, as JSON text, on the websocket `/api/v1/projects/{project_id}/socket`.

    Both websockets close with 4401 when signed out and 4404 when the thing is gone or hidden: do
    not reconnect after those. After any other close, reconnect with a growing delay.
    """

    root: Annotated[OpenFile | EditFile | CloseFile | Here, Field(discriminator="type")]


class ProjectChanged(Schema):
    """Comes first, and again whenever the name or the list of files changes."""

    type: Literal["project"]
    project: Project


Listing = Literal["runs", "threads", "shared-runs", "versions"]


class ListChanged(Schema):
    """Something in the project's list of this name has changed: get the list again."""

    type: Listing


class FileOpened(Schema):
    """Apply `update`. Then send `Y.encodeStateAsUpdate(doc, state_vector)` as an `edit`, always:
    it carries what was typed offline, and its `saved` says that the server has everything.
    Only someone whose role does not let them edit sends none.
    """

    type: Literal["opened"]
    file: Id
    update: bytes
    state_vector: bytes


class FileEdited(Schema):
    """Updates of an open file that were stored together. The page's own may be among them."""

    type: Literal["edited"]
    file: Id
    updates: list[bytes]


class FileSaved(Schema):
    """This file's edits up to `serial` are in the database.

    Wait for the last edit's `saved` before asking for an analysis or starting a run.
    """

    type: Literal["saved"]
    file: Id
    serial: int


class SavingDelayed(Schema):
    """The database fails. The server keeps trying, and `saved` follows if it succeeds."""

    type: Literal["delayed"]
    file: Id
    message: str


class FileRefused(Schema):
    """An `open` or `edit` was refused, and the file is no longer open on this connection.

    After `out-of-sync`, open it again. After any other code, show the message, offer the user the
    local text if it has unsaved edits, and (unless `not-found`) open the file in a new `Y.Doc`.
    """

    type: Literal["refused"]
    file: Id
    code: str
    """`not-found`, `forbidden`, `limit`, `invalid`, `unavailable` or `out-of-sync`."""
    message: str


AnyProjectEvent = (
    ProjectChanged
    | ListChanged
    | PeersChanged
    | FileOpened
    | FileEdited
    | FileSaved
    | SavingDelayed
    | FileRefused
)


class ProjectEvent(RootModel[AnyProjectEvent]):
    """What the server sends on a project's websocket."""

    root: Annotated[AnyProjectEvent, Field(discriminator="type")]
