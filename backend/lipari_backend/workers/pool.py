"""Workers as processes on this machine."""

import asyncio
from typing import Final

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
from lipari_backend.workers.process import WorkerProcess

_QUERY_WORKERS: Final = 2
_SURVEYS: Final = ("series", "search", "divergence")
_WARM_SECONDS: Final = 20
_IDLE_SECONDS: Final = 300
# Time for a worker to stop a step by itself, and to store what it has.
_GRACE_SECONDS: Final = 5


class LocalWorkers:
    """Several pools, so that checks and views never wait for a run, nor for each other."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        # One more than may move at once, so that a new run can always be started.
        self._runs = Pool(settings, "runs", settings.max_runs + 1)
        self._views = Pool(settings, "views", 2 * _QUERY_WORKERS)
        self._checks = Pool(settings, "checks", _QUERY_WORKERS)
        self._pools = (self._checks, self._runs, self._views)
        # Most visits explore nothing, so no worker is kept ready for it.
        self._searches = Pool(settings, "searches", settings.max_runs)

    async def do(self, job: Job) -> bytes:
        settings = self._settings
        match job:
            case Start() | Advance() | Steer() | OpenRecord() | RecordScenario():
                # It may have to load the run before it steps, and write a checkpoint after.
                seconds = settings.max_query_seconds + settings.max_step_seconds + _GRACE_SECONDS
                return await self._runs.do(job, job.run_id, seconds)
            case Explore():
                seconds = settings.max_exploration_seconds + 2 * settings.max_query_seconds
                return await self._searches.do(job, None, seconds)
            case TrySeeds():
                return await self._searches.do(job, None, settings.max_query_seconds)
            case View() | Mark():
                return await self._views.do(job, job.run_id, settings.max_query_seconds)
            case Ask() | ExportPiece():
                # In workers of their own, so that neither holds up the view of a step.
                is_quick = isinstance(job, Ask) and job.inquiry.type not in _SURVEYS
                key = f"{job.run_id} {'step' if is_quick else 'survey'}"
                return await self._views.do(job, key, settings.max_query_seconds)
            case PlayScenario() | GenerateScenarios() | Transcribe():
                owner = job.run_id if isinstance(job, Transcribe) else job.project_id
                return await self._views.do(job, f"{owner} scenarios", settings.max_query_seconds)
            case Analyse() | Consult():
                # In the worker that has read the last text, and keeps what is still true of it.
                key = f"{job.project_id} {job.person_id} language"
                return await self._checks.do(job, key, settings.max_query_seconds)
            case Draw() | RegistryJob():
                return await self._checks.do(job, None, settings.max_query_seconds)

    def prepare(self) -> None:
        for pool in self._pools:
            pool.prepare()

    def release(self, run_id: str) -> None:
        self._runs.release(run_id)

    async def close(self) -> None:
        await asyncio.gather(*(pool.close() for pool in (*self._pools, self._searches)))


class Pool:
    """A worker holds one run at a time, so that the memory limit and a kill touch only that run."""

    def __init__(self, settings: Settings, duty: str, size: int) -> None:
        self._settings = settings
        self._duty = duty
        self._size = size
        self._workers: list[WorkerProcess] = []
        self._dying: set[asyncio.Task[None]] = set()
        self._freed = asyncio.Event()
        self._loop = asyncio.get_running_loop()
        self._sweeping = asyncio.create_task(self._sweep())

    async def do(self, job: Job, run_id: str | None, seconds: float) -> bytes:
        while (worker := self._choose(run_id)) is None:
            self._freed.clear()
            await self._freed.wait()
        worker.run_id, worker.is_busy = run_id, True
        try:
            return await worker.do(job, seconds)
        finally:
            worker.is_busy, worker.idle_since = False, self._loop.time()
            if worker.is_broken or (worker.is_large and worker.run_id is None):
                self._retire(worker)
            else:
                self.prepare()
            self._freed.set()

    def _choose(self, run_id: str | None) -> WorkerProcess | None:
        for worker in [each for each in self._workers if each.has_died and not each.is_busy]:
            self._retire(worker)
        for worker in self._workers:
            if run_id is not None and worker.run_id == run_id:
                return None if worker.is_busy else worker
        idle = [worker for worker in self._workers if not worker.is_busy]
        best = min(idle, key=lambda each: (each.run_id is not None, each.idle_since), default=None)
        if len(self._workers) < self._size and not (best and self._is_spare(best)):
            return self._hire()
        if best and best.is_large:
            self._retire(best)
            return self._hire()
        return best

    def _is_spare(self, worker: WorkerProcess) -> bool:
        is_cold = not worker.is_busy and self._loop.time() - worker.idle_since > _WARM_SECONDS
        return worker.run_id is None or is_cold

    def prepare(self) -> None:
        """Keeps a worker in hand, since one takes most of a second to start."""
        has_room = len(self._workers) < self._size and not self._sweeping.cancelling()
        if has_room and not any(map(self._is_spare, self._workers)):
            self._hire()

    def release(self, run_id: str) -> None:
        for worker in self._workers.copy():
            if worker.run_id == run_id:
                worker.run_id = None
                if worker.is_large and not worker.is_busy:
                    self._retire(worker)

    def _hire(self) -> WorkerProcess:
        self._workers.append(WorkerProcess(self._settings, self._duty))
        return self._workers[-1]

    def _retire(self, worker: WorkerProcess) -> None:
        if worker in self._workers:
            self._workers.remove(worker)
            dying = asyncio.create_task(worker.kill())
            self._dying.add(dying)
            dying.add_done_callback(self._dying.discard)

    async def _sweep(self) -> None:
        """Gives back the memory of workers that have long been idle, all but a small one."""
        while True:
            await asyncio.sleep(_IDLE_SECONDS / 5)
            for worker in self._workers.copy():
                is_idle = self._loop.time() - worker.idle_since > _IDLE_SECONDS
                if is_idle and not worker.is_busy and (len(self._workers) > 1 or worker.is_large):
                    self._retire(worker)

    async def close(self) -> None:
        self._sweeping.cancel()
        for worker in self._workers.copy():
            self._retire(worker)
        await asyncio.gather(*self._dying)
