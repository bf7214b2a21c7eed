"""What can be asked of a worker. Jobs and answers are small JSON; the rest is in the database."""

from typing import Annotated, Final, Literal, Protocol

from pydantic import Field, TypeAdapter

from lipari_backend.diagrams.schemas import Draw, Mark
from lipari_backend.schemas.base import Schema
from lipari_backend.schemas.runs import ViewQuery


class Start(Schema):
    """Loads a new run and stores its step 0. Answered with `Progress`."""

    type: Literal["start"] = "start"
    run_id: str


class Advance(Schema):
    """Takes and stores up to `steps` steps, for about `seconds`. Answered with `Progress`."""

    type: Literal["advance"] = "advance"
    run_id: str
    steps: int
    seconds: float
    answer: str | None


class View(Schema):
    """Answered with a `StepView`."""

    type: Literal["view"] = "view"
    run_id: str
    step: int
    query: ViewQuery


class Analyse(Schema):
    """Answered with an `Analysis`."""

    type: Literal["analyse"] = "analyse"
    project_id: str
    path: str


Job = Start | Advance | View | Analyse | Draw | Mark
JOBS: Final[TypeAdapter[Job]] = TypeAdapter(Annotated[Job, Field(discriminator="type")])


class Progress(Schema):
    steps: int
    has_ended: bool
    is_asking: bool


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
