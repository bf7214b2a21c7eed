"""Questions about scenarios, as the API and as jobs for a worker."""

from typing import Annotated, Literal

from pydantic import Field

from lipari.scenarios.results import CoveragePoint, ScenarioResult
from lipari_backend.schemas.base import Schema
from lipari_backend.schemas.runs import LARGEST_NUMBER

_Path = Annotated[str, Field(min_length=1, max_length=2_000)]


class Played(Schema):
    result: ScenarioResult
    coverage: list[CoveragePoint]
    texts: dict[str, str]
    """By path, what was read. The places refer to these."""


class Transcription(Schema):
    path: _Path
    """Where the scenario is to be kept. It gives the name, and the way to the model."""
    step: Annotated[int, Field(ge=0, le=LARGEST_NUMBER)] | None = None
    """The last step to take in. Without it, all of them, and the one that failed."""


class Generation(Schema):
    folder: _Path
    """Where the scenarios are to be kept."""


class ScenarioText(Schema):
    text: str


class PlayScenario(Schema):
    """Answered with `Played`."""

    type: Literal["play-scenario"] = "play-scenario"
    project_id: str
    person_id: str
    path: str


class RecordScenario(Schema):
    """Gives a new run, whose path is that of a scenario, the steps that the scenario makes."""

    type: Literal["record-scenario"] = "record-scenario"
    run_id: str


class Transcribe(Schema):
    """Answered with `ScenarioText`."""

    type: Literal["transcribe"] = "transcribe"
    run_id: str
    request: Transcription


class GenerateScenarios(Schema):
    """Answered with `Generated`."""

    type: Literal["generate-scenarios"] = "generate-scenarios"
    project_id: str
    person_id: str
    path: str
    request: Generation


ScenarioJob = PlayScenario | RecordScenario | Transcribe | GenerateScenarios
"""The answer to each comes inside a `WithPins`."""
