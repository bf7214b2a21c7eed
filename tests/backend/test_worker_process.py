import asyncio

import pytest

from lipari_backend.settings import Settings
from lipari_backend.workers.jobs import Start, WorkerDiedError
from lipari_backend.workers.process import WorkerProcess
from tests.support.loops import run_apart


def test_a_job_for_a_worker_that_is_killed_as_it_starts_learns_that_it_died(tmp_path):
    async def scene():
        worker = WorkerProcess(Settings(data=tmp_path), "runs")
        job = asyncio.create_task(worker.do(Start(run_id="none"), 60))
        await asyncio.sleep(0)
        await worker.kill()
        with pytest.raises(WorkerDiedError):
            await job

    run_apart(scene())
