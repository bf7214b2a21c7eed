"""Runs, and the messages of a run's websocket."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, RootModel, model_validator

from lipari.core.timed import Draw
from lipari.debugging.views import Breakpoint, Hit
from lipari.recording.views import Ending, OutputLine, Question
from lipari_backend.schemas.base import Id, Name, Schema
from lipari_backend.schemas.projects import Person

RunStatus = Literal["paused", "queued", "running", "asking", "ended"]

# The largest whole number that JavaScript holds exactly.
LARGEST_NUMBER = 2**53 - 1

DrawnSteps = Annotated[int, Field(ge=0, le=100_000)]


class NewRun(Schema):
    file: Id
    seed: Annotated[int, Field(ge=0, le=LARGEST_NUMBER)] | None = None
    """Drawn at random if not given."""
    drawn_steps: DrawnSteps | None = None
    """Takes up to this many steps at once, with inputs that the seed draws. Later ones ask."""
    durations: Draw = "random"
    """How a timed model takes a duration from its interval."""
    amounts: Draw = "random"


class RunChange(Schema):
    name: Name | None


class Origin(Schema):
    """Where a run's first steps came from, if it did not make them itself."""

    description: str
    """Such as `Forked from Run 3 after step 12`."""
    run: Id | None = None
    """The run that it was forked from, which may have been deleted since."""
    step: int
    """The last step that it took over."""
    problems: list[str] = Field(default_factory=list)
    """What is wrong with the record file that it was read from."""
    is_explored: bool = False
    """The explorer found its steps."""
    loop: int | None = None
    """For a counterexample: the steps after this one, up to `step`, repeat for ever."""


class Run(Schema):
    id: Id
    project: Id
    number: int
    """Counts from 1 in its project: show `Run 12` while it has no name."""
    name: str | None
    path: str
    """The file that was run, as it was called then."""
    seed: int
    started_by: Person
    started_at: datetime
    status: RunStatus
    speed: float | None
    """Steps a second while it plays at a set speed."""
    delay: str | None = None
    """Why it is `queued`, if a part of the service is away or full. It goes on by itself."""
    step: int
    """The last step stored. Every step from 0 to this one can be viewed."""
    output_count: int
    question: Question | None
    """Set while the status is `asking`."""
    ending: Ending | None
    """Set once the status is `ended`. `failed` is the verdict."""
    is_outdated: bool
    """A file that the run has read has changed since."""
    is_private: bool
    """Only its starter sees it."""
    origin: Origin | None
    hit: Hit | None
    """Set if a breakpoint stopped it in its last step."""


class OutputPage(Schema):
    lines: list[OutputLine]
    total: int
    """How many lines there are, up to `until_step` if that was given."""


Offset = Annotated[int, Field(ge=0, le=LARGEST_NUMBER)]
Count = Annotated[int, Field(ge=0, le=1000)]


class ViewQuery(Schema):
    """Which rows of a step's lists are wanted. A list's count is of the rows that match."""

    locations_offset: Offset = 0
    locations_count: Count = 200
    locations_containing: str = ""
    updates_offset: Offset = 0
    updates_count: Count = 200
    updates_containing: str = ""
    agents_offset: Offset = 0
    agents_count: Count = 200
    agents_containing: str = ""


class Step(Schema):
    """Takes `count` more steps, then pauses. Quick repeats add up."""

    type: Literal["step"]
    count: Annotated[int, Field(ge=1, le=LARGEST_NUMBER)] = 1


class Lookout(Schema):
    breakpoints: list[Breakpoint] = Field(default_factory=list, max_length=500)
    counts: list[Offset] = Field(default_factory=list)
    """How often each has been hit so far, if a search has come before."""

    @model_validator(mode="after")
    def _has_a_count_for_each(self) -> Self:
        if len(self.counts) not in (0, len(self.breakpoints)):
            raise ValueError("there must be one count for each breakpoint")
        return self


class Play(Lookout):
    """Runs until paused, ended or at a breakpoint. Send it again to change the speed.

    Send `pause` before leaving a run: one that nobody watches goes on for a minute.
    """

    type: Literal["play"]
    speed: Annotated[float, Field(ge=0.01, le=1e9)] | None = None
    """Steps a second, or null for flat out."""


class Pause(Schema):
    type: Literal["pause"]


class Answer(Schema):
    """Answers the run's question with a term. The run then goes on as it was asked to."""

    type: Literal["answer"]
    text: Annotated[str, Field(max_length=100_000)]


class RunCommand(RootModel[Step | Play | Pause | Answer]):
    """What the page sends, as JSON text, on the websocket `/api/v1/runs/{run_id}/socket`."""

    root: Annotated[Step | Play | Pause | Answer, Field(discriminator="type")]


class Frame(Schema):
    """The run as it stands: first on connecting, then on changes, at most 30 times a second.

    To follow the run, get the view of `run.step`. Keep one such request under way at a time, and
    when it returns ask for the newest step: that is how a slow page skips frames.
    """

    type: Literal["frame"]
    run: Run


class CommandRefused(Schema):
    """A command had no effect, or the run had to pause. After `bad-answer` the question stands."""

    type: Literal["refused"]
    code: str
    message: str


class RunEvent(RootModel[Frame | CommandRefused]):
    """What the server sends on a run's websocket."""

    root: Annotated[Frame | CommandRefused, Field(discriminator="type")]
