"""What can be asked of a worker. Jobs and answers are small JSON; the rest is in the database."""

from typing import Annotated, Final, Literal, Protocol

from pydantic import Field, TypeAdapter

from lipari.debugging.views import Plan
from lipari.recording.views import Bookmark, Ending, ExportFormat
from lipari_backend.diagrams.schemas import Draw, Mark
from lipari_backend.explorations.schemas import Explore
from lipari_backend.language.schemas import Consult
from lipari_backend.registry.schemas import RegistryJob
from lipari_backend.scenarios.schemas import ScenarioJob
from lipari_backend.schemas.base import Schema
from lipari_backend.schemas.debugging import Inquiry, NewValue
from lipari_backend.schemas.runs import Lookout, ViewQuery
from lipari_backend.seeds.schemas import TrySeeds
from lipari_registry.lock import Pin


class Start(Schema):
    """Loads a new run and stores its step 0. Answered with `Progress`."""

    type: Literal["start"] = "start"
    run_id: str
    drawn_steps: int | None = None
    draws: tuple[str, str] = ("random", "random")
    """For a timed model's durations, and for its amounts."""


class Position(Schema):
    revision: int
    step: int


class Advance(Schema):
    """Takes and stores up to `steps` steps, for about `seconds`. Answered with `Progress`."""

    type: Literal["advance"] = "advance"
    run_id: str
    steps: int
    seconds: float
    answer: str | None
    lookout: Lookout = Lookout()
    at: Position | None = None
    """Where the run was last seen. If it is no longer there, the answer to an earlier try was lost,
    and this one only reports what that did."""


class Steer(Schema):
    """Makes the step after `step` as a person says. Answered with `Progress`.

    A fork that has no steps yet first takes over those of its origin.
    """

    type: Literal["steer"] = "steer"
    run_id: str
    step: int
    change: NewValue | Plan


class OpenRecord(Schema):
    """Turns a run's uploaded record file into its steps. Answered with nothing."""

    type: Literal["open-record"] = "open-record"
    run_id: str
    file_name: str


class Ask(Schema):
    """Answered with the inquiry's `Reply`."""

    type: Literal["ask"] = "ask"
    run_id: str
    inquiry: Inquiry


class ExportPiece(Schema):
    """Answered with a `Piece` of the run, as it was when it had this last step and ending."""

    type: Literal["export"] = "export"
    run_id: str
    form: ExportFormat
    last_step: int
    seed: int
    ending: Ending | None
    bookmark: Bookmark


class View(Schema):
    """Answered with a `StepView`."""

    type: Literal["view"] = "view"
    run_id: str
    step: int
    query: ViewQuery


class Analyse(Schema):
    """Answered with an `Analysis`."""

    type: Literal["analyse"] = "analyse"
    person_id: str
    project_id: str
    path: str


Job = (
    Start
    | Advance
    | Steer
    | OpenRecord
    | View
    | Ask
    | ExportPiece
    | Analyse
    | Consult
    | Draw
    | Mark
    | RegistryJob
    | Explore
    | ScenarioJob
    | TrySeeds
)
JOBS: Final[TypeAdapter[Job]] = TypeAdapter(Annotated[Job, Field(discriminator="type")])


class WithPins(Schema):
    """The answer to a job that may have fetched modules."""

    pins: dict[str, Pin]
    """Those that the project's lock lacks."""
    answer: str = "null"
    """As JSON."""


class Progress(Schema):
    steps: int
    has_ended: bool
    is_asking: bool
    pins: dict[str, Pin] = Field(default_factory=dict)
    """What it has fetched that the project's lock lacks."""
    is_at_breakpoint: bool = False
    counts: tuple[int, ...] = ()
    """How often each breakpoint has been hit."""
    at: Position | None = None


class WorkerDiedError(Exception):
    """What the job did was stored whole or not at all."""


class WorkerStuckError(Exception):
    """The job overran its time without its worker noticing, and the worker was killed."""


class Workers(Protocol):
    """Any worker can do any job. Keeping a run warm in one is only a matter of speed."""

    async def do(self, job: Job) -> bytes:
        """The answer as JSON. Raises `RefusalError` or one of the two errors above."""

    def prepare(self) -> None:
        """A hint that jobs are about to come."""

    def release(self, run_id: str) -> None:
        """A hint that the run will not move again."""

    async def close(self) -> None: ...
