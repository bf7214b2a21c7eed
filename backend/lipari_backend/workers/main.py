"""A worker process: reads its settings and then its jobs, a line each."""

import gc
import logging
import os
import sys
from contextlib import nullcontext, suppress
from typing import BinaryIO, Final

from pydantic import TypeAdapter
from sqlalchemy.orm import configure_mappers

from lipari.core.recursion import allow_deep_recursion
from lipari.debugging.views import QuestionError
from lipari.language.models import collecting_later
from lipari.notations.native import reading  # noqa: F401 (once, and not in each copy)
from lipari.recording.segments import RecordError
from lipari.recording.views import StepView
from lipari_backend.diagrams.drafting import draft
from lipari_backend.diagrams.marking import Marker
from lipari_backend.diagrams.schemas import Draw, Mark
from lipari_backend.explorations.schemas import Explore
from lipari_backend.explorations.searching import carry_out
from lipari_backend.language.answering import Consultant
from lipari_backend.language.schemas import Consult
from lipari_backend.operations.logs import set_up_logging
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.schemas import RegistryJob
from lipari_backend.registry.tasks import do_task
from lipari_backend.scenarios.schemas import (
    GenerateScenarios,
    PlayScenario,
    RecordScenario,
    Transcribe,
)
from lipari_backend.scenarios.working import ScenarioWorker
from lipari_backend.seeds.schemas import TrySeeds
from lipari_backend.seeds.trying import try_batch
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database, connect
from lipari_backend.workers import confinement
from lipari_backend.workers.inheriting import open_record
from lipari_backend.workers.inquirer import Inquirer
from lipari_backend.workers.jobs import (
    JOBS,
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
from lipari_backend.workers.runner import Runner
from lipari_backend.workers.template import copy_on_order
from lipari_backend.workers.viewer import Viewer
from lipari_backend.workers.wire import HEADER, size_at

_log = logging.getLogger("lipari_backend.workers")

_STEP_VIEW: Final = TypeAdapter(StepView)


class Worker:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        # Steps that a power cut takes back are simply taken again.
        self._database = Database(connect(settings.database, survives_power_loss=False))
        self._runner = Runner(settings, self._database)
        self._viewer = Viewer(settings, self._database)
        self._marker = Marker(settings, self._database)
        self._consultant = Consultant(settings, self._database)
        self._inquirer = Inquirer(settings, self._database)

    def answer(self, job: Job) -> tuple[bytes, bool]:
        """The answer as JSON, and whether it is a `PackedRefusal`."""
        try:
            return self._do(job), False
        except RefusalError as error:
            refusal = error
        except QuestionError as error:
            refusal = RefusalError("invalid", str(error))
        except RecordError as error:
            refusal = RefusalError("unavailable", str(error))
        except MemoryError:
            limit = self._settings.describe("worker_bytes")
            refusal = RefusalError("limit", f"That takes too much memory: {limit}.")
        except Exception:
            _log.exception("A %s job failed.", job.type)
            message = "Lipari has run into a fault of its own. The server's log has the details."
            refusal = RefusalError("unavailable", message)
        return refusal.packed().model_dump_json().encode(), True

    def _do(self, job: Job) -> bytes:
        match job:
            case Start():
                return self._runner.start(job).model_dump_json().encode()
            case Advance():
                return self._runner.advance(job).model_dump_json().encode()
            case Steer():
                return self._runner.steer(job).model_dump_json().encode()
            case OpenRecord():
                open_record(self._settings, self._database, job)
                return b"null"
            case Ask():
                return self._inquirer.answer(job)
            case ExportPiece():
                return self._inquirer.export(job)
            case View():
                return _STEP_VIEW.dump_json(self._viewer.view(job))
            case Draw():
                return draft(self._settings, self._database, job).model_dump_json().encode()
            case Mark():
                return self._marker.mark(job)
            case RegistryJob():
                return do_task(self._settings, self._database, job)
            case Explore():
                return carry_out(self._settings, self._database, job).model_dump_json().encode()
            case PlayScenario() | RecordScenario() | Transcribe() | GenerateScenarios():
                worker = ScenarioWorker(self._settings, self._database)
                return worker.answer(job).model_dump_json().encode()
            case TrySeeds():
                return try_batch(self._settings, self._database, job).model_dump_json().encode()
            case Analyse():
                return self._consultant.analyse(job).model_dump_json().encode()
            case Consult():
                return self._consultant.answer(job)


def _serve(worker: Worker, settings: Settings, jobs: BinaryIO, answers: BinaryIO) -> None:
    def send(answer: bytes, is_failure: bool) -> None:
        size = size_at(confinement.memory_in_use(), settings.max_worker_bytes)
        answers.write(HEADER.pack(len(answer), is_failure, size) + answer)
        answers.flush()

    send(str(os.getpid()).encode(), False)
    for line in jobs:
        job = JOBS.validate_json(line)
        # A keystroke waits for its check, and need not also wait for the collector.
        is_check = isinstance(job, Consult) and job.request.question.type == "check"
        with collecting_later() if is_check else nullcontext():
            send(*worker.answer(job))


def main(duty: str, orders: str | None = None) -> None:
    """With the descriptor on which `orders` come, this process is the template of the workers."""
    confinement.die_with_parent()
    # Whatever else writes to standard output must not get between the answers.
    jobs, answers = sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    if not (given := jobs.readline()):
        return
    settings = Settings.model_validate_json(given)
    set_up_logging(settings, "worker")
    allow_deep_recursion()
    # It has no connection and no thread until its first job, so it can be copied.
    worker = Worker(settings)
    configure_mappers()
    # Or each full collection, in the middle of some answer, would walk through all the libraries.
    gc.freeze()
    if orders:
        answers.close()
        if (order := copy_on_order(int(orders))) is None:
            return
        duty, line = order
        confinement.die_with_parent()
        jobs, answers = os.fdopen(line, "rb"), os.fdopen(os.dup(line), "wb")
    confinement.take_name(f"lipari {duty}")
    confinement.cap_memory(settings.max_worker_bytes)
    # In a cluster many are busy at once, and together they must leave a web server its core.
    niceness = 10 if settings.redis_url else 3
    confinement.give_way_to_others(niceness + 2 * (duty in ("runs", "searches")))
    with suppress(ConnectionError):
        _serve(worker, settings, jobs, answers)
    # The server is gone. Leaving in the usual way would try to flush the line once more.
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
