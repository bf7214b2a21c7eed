"""Questions about diagrams, as the API and as jobs for a worker."""

from typing import Annotated, Literal

from pydantic import Field

from lipari.diagrams.editing.requests import DiagramEdit
from lipari.diagrams.formats import Format
from lipari.diagrams.picture import Diagram, DiagramChoice, DiagramStyle
from lipari.recording.views import Place
from lipari_backend.schemas.base import Schema

_Short = Annotated[str, Field(max_length=2_000)]


class Shown(Schema):
    diagram: _Short | None = None
    """Its id. If there is none such, the most telling one is meant."""
    style: DiagramStyle = DiagramStyle()


class DrawRequest(Shown):
    texts: dict[_Short, str] = Field(default_factory=dict)
    """By path, texts that count in place of the saved ones: what is on the screen."""
    form: Format | None = None
    """Also gives the diagram as text, in this form."""


class EditRequest(DrawRequest):
    edit: Annotated[DiagramEdit, Field(discriminator="type")]


class Drawn(Schema):
    files: list[str] = Field(default_factory=list)
    """Those that the model is made of."""
    choices: list[DiagramChoice]
    diagram: Diagram | None
    text: str | None = None
    trouble: str | None
    """Why there is no diagram, unless the model simply has none."""
    place: Place | None
    """Of the error that keeps the text from being read."""


class Replacement(Schema):
    place: Place
    text: str


class Edited(Schema):
    """Nothing is changed yet: the caller makes the replacements, if the texts are still these."""

    replacements: list[Replacement]
    texts: dict[str, str]
    refusal: str | None
    place: Place | None
    """Where the edit has to be typed, if it has no safe form."""


class Draw(Schema):
    """Answered with `Drawn`, or for an `EditRequest` with `Edited`."""

    type: Literal["draw"] = "draw"
    person_id: str
    project_id: str
    path: str
    request: EditRequest | DrawRequest = Field(union_mode="left_to_right")


class Mark(Schema):
    """Answered with `DiagramMarks`, or with `most_steps`, with a `Sequence`."""

    type: Literal["mark"] = "mark"
    run_id: str
    step: int
    shown: Shown = Shown()
    most_steps: int | None = None
    form: Format | None = None
