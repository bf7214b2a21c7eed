"""Rounds of seeds as the API has them, and their batches as jobs."""

from typing import Annotated, Final, Literal, Self

from pydantic import Field, model_validator

from lipari.recording.views import End, Finding
from lipari.seeds.views import USUAL_STEPS, Tally
from lipari_backend.schemas.base import Schema
from lipari_backend.schemas.runs import LARGEST_NUMBER, DrawnSteps, Offset
from lipari_registry.lock import Pin

MOST_STRETCHES: Final = 64


class Stretch(Schema):
    """Seeds that follow one another."""

    first: Offset
    count: Annotated[int, Field(ge=1, le=LARGEST_NUMBER)]

    @model_validator(mode="after")
    def _ends_at_a_seed(self) -> Self:
        if self.first + self.count - 1 > LARGEST_NUMBER:
            raise ValueError(f"the largest seed is {LARGEST_NUMBER}")
        return self


class NewRound(Schema):
    seeds: Annotated[list[Stretch], Field(min_length=1, max_length=MOST_STRETCHES)]
    steps: DrawnSteps = USUAL_STEPS
    """The most that a run takes."""
    edition: Annotated[str, Field(max_length=64)] | None = None
    """That of the round before. If the model has been edited since, the answer is 409."""


class FailedSeed(Schema):
    seed: int
    steps: int


class FailureGroup(Schema):
    """The runs that fail in the same way at the same place."""

    key: str
    """The same in every round."""
    end: End
    finding: Finding
    """That of the first of `runs`."""
    runs: list[FailedSeed]
    """The shortest first."""


class Round(Schema):
    ends: dict[str, int]
    """How many runs ended in each way."""
    causes: list[FailureGroup]
    cut_short: int
    """How many of those that ended as `limit` ran out of time before they had made their steps."""
    rest: list[Stretch]
    """The seeds that are left for the next round."""
    edition: str | None
    """Stands for the texts that were run."""
    files: list[str]
    """The names of those texts."""


class TrySeeds(Schema):
    """Tries as many of the seeds, in order, as fit into about a second. Answered with `Tried`."""

    type: Literal["try-seeds"] = "try-seeds"
    project_id: str
    person_id: str
    path: str
    seeds: Stretch
    steps: int


class Tried(Schema):
    tally: Tally
    edition: str
    files: list[str]
    pins: dict[str, Pin]
    """Those that the project's lock lacks."""
