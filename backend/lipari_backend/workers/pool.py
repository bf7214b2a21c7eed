"""Workers as processes on this machine."""

import asyncio
from dataclasses import dataclass, field
from typing import Final

from lipari_backend.settings import Settings
from lipari_backend.workers.fairness import Shares, asker
from lipari_backend.workers.jobs import Job
from lipari_backend.workers.launcher import Launcher
from lipari_backend.workers.placing import Duty, place
from lipari_backend.workers.process import WorkerProcess

_QUERY_WORKERS: Final = 2
_WARM_SECONDS: Final = 20
_IDLE_SECONDS: Final = 300


class LocalWorkers:
    """Several pools, so that checks and views never wait for a run, nor for each other."""

    def __init__(self, settings: Settings, processes: int | None = None) -> None:
        """`processes` is the most of each kind, in the place of what one server needs."""
        self._settings = settings
        sizes: dict[Duty, int] = {
            "checks": _QUERY_WORKERS,
            # One more than may move at once, so that a new run can always be started.
            "runs": settings.max_runs + 1,
            "views": 2 * _QUERY_WORKERS,
            "searches": settings.max_runs,
        }
        self._launcher = Launcher(settings)
        self._pools = {
            duty: Pool(settings, self._launcher, duty, processes or sizes[duty]) for duty in sizes
        }

    async def do(self, job: Job) -> bytes:
        duty, key, seconds = place(job, self._settings)
        return await self._pools[duty].do(job, key, seconds)

    def prepare(self) -> None:
        for duty, pool in self._pools.items():
            # Most visits explore nothing, so no worker is kept ready for it.
            if duty != "searches":
                pool.prepare()

    def release(self, run_id: str) -> None:
        self._pools["runs"].release(run_id)

    async def close(self) -> None:
        await asyncio.gather(*(pool.close() for pool in self._pools.values()))
        await self._launcher.close()


@dataclass(eq=False)
class _Waiter:
    person: str
    key: str | None
    worker: WorkerProcess | None = None
    is_served: asyncio.Event = field(default_factory=asyncio.Event)


class Pool:
    """A worker does one job at a time, so that the memory limit and a kill touch only that run."""

    def __init__(self, settings: Settings, launcher: Launcher, duty: str, size: int) -> None:
        self._settings = settings
        self._launcher = launcher
        self._duty = duty
        self._size = size
        self._workers: list[WorkerProcess] = []
        self._dying: set[asyncio.Task[None]] = set()
        self._waiting: list[_Waiter] = []
        self._shares = Shares()
        self._loop = asyncio.get_running_loop()
        self._sweeping = asyncio.create_task(self._sweep())

    async def do(self, job: Job, key: str | None, seconds: float) -> bytes:
        self._waiting.append(waiter := _Waiter(asker.get(), key))
        try:
            self._serve()
            await waiter.is_served.wait()
            assert waiter.worker
            return await waiter.worker.do(job, seconds)
        finally:
            if waiter.worker:
                self._shares.end(waiter.person)
                self._free(waiter.worker)
            else:
                self._waiting.remove(waiter)

    def _serve(self) -> None:
        # A long queue is not gone through for nothing, or it would slow its own shortening.
        if self._is_full():
            return
        for waiter in sorted(self._waiting, key=lambda each: self._shares.rank(each.person)):
            if worker := self._choose(waiter.key):
                worker.key, worker.is_busy, waiter.worker = waiter.key, True, worker
                self._waiting.remove(waiter)
                self._shares.begin(waiter.person)
                waiter.is_served.set()
                if self._is_full():
                    return

    def _is_full(self) -> bool:
        return len(self._workers) >= self._size and all(each.is_busy for each in self._workers)

    def _free(self, worker: WorkerProcess) -> None:
        worker.is_busy, worker.idle_since = False, self._loop.time()
        if worker.is_broken or (worker.is_large and worker.key is None):
            self._retire(worker)
        else:
            self.prepare()
        self._serve()

    def _choose(self, key: str | None) -> WorkerProcess | None:
        for worker in [each for each in self._workers if each.has_died and not each.is_busy]:
            self._retire(worker)
        for worker in self._workers:
            if key is not None and worker.key == key:
                return None if worker.is_busy else worker
        idle = [worker for worker in self._workers if not worker.is_busy]
        for worker in idle:
            if key in worker.warm_keys:
                return worker
        best = min(idle, key=lambda each: (each.key is not None, each.idle_since), default=None)
        if len(self._workers) < self._size and not (best and self._is_spare(best)):
            return self._hire()
        if best and best.is_large:
            self._retire(best)
            return self._hire()
        return best

    def _is_spare(self, worker: WorkerProcess) -> bool:
        is_cold = not worker.is_busy and self._loop.time() - worker.idle_since > _WARM_SECONDS
        return worker.key is None or is_cold

    def prepare(self) -> None:
        """Keeps a worker in hand, since the first takes about a second to start."""
        has_room = len(self._workers) < self._size and not self._sweeping.cancelling()
        if (
            self._settings.spare_workers
            and has_room
            and not any(map(self._is_spare, self._workers))
        ):
            self._hire()

    def release(self, key: str) -> None:
        for worker in self._workers.copy():
            if worker.key == key:
                worker.key = None
                if worker.is_large and not worker.is_busy:
                    self._retire(worker)

    def _hire(self) -> WorkerProcess:
        self._workers.append(WorkerProcess(self._launcher, self._duty))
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
