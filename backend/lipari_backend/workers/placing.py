"""Which kind of process does a job, and how long it may take."""

from typing import Final, Literal, NamedTuple, TypeAlias

from lipari_backend.diagrams.schemas import Draw, Mark
from lipari_backend.explorations.schemas import Explore
from lipari_backend.language.schemas import Consult
from lipari_backend.registry.schemas import RegistryJob
from lipari_backend.scenarios.schemas import (
    GenerateScenarios,
    PlayScenario,
    RecordScenario,
    Transcribe,
)
from lipari_backend.seeds.schemas import TrySeeds
from lipari_backend.settings import Settings
from lipari_backend.workers.jobs import (
    Advance,
    Analyse,
    Ask,
    ExportPiece,
    Job,
    OpenRecord,
    Start,
    Steer,
    View,
)

_SURVEYS: Final = ("series", "search", "divergence", "timeline")
# Time for a worker to stop a step by itself, and to store what it has.
_GRACE_SECONDS: Final = 5

Duty: TypeAlias = Literal["runs", "searches", "views", "checks"]


class Placement(NamedTuple):
    duty: Duty
    key: str | None
    """Jobs with the same key go to the same process, which keeps something warm for them."""
    seconds: float


def place(job: Job, settings: Settings) -> Placement:
    match job:
        case Start() | Advance() | Steer() | OpenRecord() | RecordScenario():
            # It may have to load the run before it steps, and write a checkpoint after.
            seconds = settings.max_query_seconds + settings.max_step_seconds + _GRACE_SECONDS
            return Placement("runs", job.run_id, seconds)
        case Explore():
            seconds = settings.max_exploration_seconds + 2 * settings.max_query_seconds
            return Placement("searches", None, seconds)
        case TrySeeds():
            return Placement("searches", None, settings.max_query_seconds)
        case View() | Mark():
            return Placement("views", job.run_id, settings.max_query_seconds)
        case Ask() | ExportPiece():
            # In workers of their own, so that neither holds up the view of a step.
            is_quick = isinstance(job, Ask) and job.inquiry.type not in _SURVEYS
            key = f"{job.run_id} {'step' if is_quick else 'survey'}"
            return Placement("views", key, settings.max_query_seconds)
        case PlayScenario() | GenerateScenarios() | Transcribe():
            owner = job.run_id if isinstance(job, Transcribe) else job.project_id
            return Placement("views", f"{owner} scenarios", settings.max_query_seconds)
        case Analyse() | Consult():
            # In the worker that has read the last text, and keeps what is still true of it.
            key = f"{job.project_id} {job.person_id} language"
            return Placement("checks", key, settings.max_query_seconds)
        case Draw() | RegistryJob():
            return Placement("checks", None, settings.max_query_seconds)
