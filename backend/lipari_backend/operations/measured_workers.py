"""Times the jobs that a server gives to any kind of workers."""

import time

from lipari_backend.operations.metrics import JOB_SECONDS, LOST_JOBS
from lipari_backend.workers.jobs import Job, WorkerDiedError, Workers, WorkerStuckError


class MeasuredWorkers:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    async def do(self, job: Job) -> bytes:
        began = time.perf_counter()
        try:
            return await self._workers.do(job)
        except (WorkerDiedError, WorkerStuckError) as error:
            LOST_JOBS.labels("died" if isinstance(error, WorkerDiedError) else "stuck").inc()
            raise
        finally:
            JOB_SECONDS.labels(job.type).observe(time.perf_counter() - began)

    def prepare(self) -> None:
        self._workers.prepare()

    def release(self, run_id: str) -> None:
        self._workers.release(run_id)

    async def close(self) -> None:
        await self._workers.close()
