"""What all schemas share."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, StringConstraints

from lipari.core.diagnostics import FileFix
from lipari.recording.views import Place, Remark

API = "/api/v1"
LONGEST_NAME = 120

Id = Annotated[str, StringConstraints(pattern=r"^[0-9a-z]{1,32}$")]
Name = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=LONGEST_NAME, pattern=r"^[^\x00-\x1f\x7f]*$"
    ),
]


class Schema(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        use_attribute_docstrings=True,
        ser_json_bytes="base64",
        val_json_bytes="base64",
    )


class Problem(Schema):
    """Something wrong in a source.

    A place's `file` is a path in the project. Its lines and columns count from 1, columns in code
    points: the UTF-16 offset in a line is `[...line].slice(0, column - 1).join("").length`.
    """

    severity: Literal["error", "warning", "hint"]
    code: str
    message: str
    place: Place
    notes: list[Remark]
    fixes: list[str] = []
    """The titles of its quick fixes. The language service gives their edits."""
    file_fix: FileFix | None = None
    """A file to create with `text`, or with no text a better `path` for the problem's file."""


class Failure(Schema):
    """The body of every answer with a status of 400 or more."""

    code: str
    """Stable, such as `signed-out`, `not-found`, `forbidden`, `invalid`, `conflict`, `limit`,
    `does-not-load` or `unavailable`."""
    message: str
    """A sentence to show as it is."""
    problems: list[Problem]
    """Empty unless the code is `does-not-load`."""
