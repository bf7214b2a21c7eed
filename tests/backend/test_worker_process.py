import asyncio
import os

import pytest

from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.database import connect
from lipari_backend.storage.migrating import migrate
from lipari_backend.workers import launcher
from lipari_backend.workers.jobs import Start, WorkerDiedError
from lipari_backend.workers.process import WorkerProcess
from tests.support.loops import run_apart
from tests.support.server import PATIENCE


@pytest.mark.parametrize("forks", [True, False], ids=["copied", "started afresh"])
def test_a_worker_answers_gives_way_and_can_be_killed_at_any_time(tmp_path, monkeypatch, forks):
    monkeypatch.setattr(launcher, "FORKS", forks)
    settings, job = Settings(data=tmp_path), Start(run_id="none")
    migrate(connect(settings.database))

    async def scene():
        source = launcher.Launcher(settings)
        early = WorkerProcess(source, "views")
        waiting = asyncio.create_task(early.do(job, PATIENCE))
        await asyncio.sleep(0)
        await early.kill()
        with pytest.raises(WorkerDiedError):
            await waiting

        worker = WorkerProcess(source, "runs")
        with pytest.raises(RefusalError, match="no such run"):
            await worker.do(job, PATIENCE)
        process = (await worker._launch).process
        assert (process.ppid() != os.getpid()) == forks
        # In a session of its own, being nice would count for nothing.
        assert (process.nice(), os.getsid(process.pid)) == (min(os.nice(0) + 5, 19), os.getsid(0))
        await worker.kill()
        assert worker.has_died
        await source.close()

    run_apart(scene())
