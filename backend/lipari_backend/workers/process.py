"""The server's end of one worker process."""

import asyncio
from collections import deque
from contextlib import suppress
from typing import NamedTuple

import psutil

from lipari_backend.refusals import PackedRefusal
from lipari_backend.workers.jobs import Job, WorkerDiedError, WorkerStuckError
from lipari_backend.workers.launcher import Launcher
from lipari_backend.workers.wire import HEADER, MOST_WARM_RUNS, Size

_DEATHS = (OSError, asyncio.IncompleteReadError, psutil.NoSuchProcess)


class _Line(NamedTuple):
    answers: asyncio.StreamReader
    jobs: asyncio.StreamWriter
    process: psutil.Process


class WorkerProcess:
    def __init__(self, launcher: Launcher, duty: str) -> None:
        self.key: str | None = None
        self.warm_keys: deque[str] = deque(maxlen=MOST_WARM_RUNS)
        """Those for which it probably still keeps something."""
        self.is_busy = False
        self.is_large = False
        self.is_broken = False
        self.idle_since = asyncio.get_running_loop().time()
        self._launch = asyncio.create_task(_launch(launcher, duty))

    async def do(self, job: Job, seconds: float) -> bytes:
        # Until the whole answer is read, the line is in no state for another job.
        self.is_broken = True
        try:
            line = await self._launch
            async with asyncio.timeout(seconds):
                line.jobs.write(job.model_dump_json().encode() + b"\n")
                await line.jobs.drain()
                answer, is_failure, size = await _receive(line.answers)
        except TimeoutError as error:
            raise WorkerStuckError from error
        except _DEATHS as error:
            raise WorkerDiedError from error
        except asyncio.CancelledError as error:
            # Killing a worker that is still starting cancels its launch, but not who waits for it.
            task = asyncio.current_task()
            if task is None or task.cancelling():
                raise
            raise WorkerDiedError from error
        self.is_broken, self.is_large = False, size == Size.LARGE
        self._note_warm_key(size)
        if is_failure:
            raise PackedRefusal.model_validate_json(answer).unpacked()
        return answer

    def _note_warm_key(self, size: int) -> None:
        if size != Size.SMALL:
            self.warm_keys.clear()
        elif self.key is not None:
            with suppress(ValueError):
                self.warm_keys.remove(self.key)
            self.warm_keys.append(self.key)

    @property
    def has_died(self) -> bool:
        launch = self._launch
        if not launch.done():
            return False
        return launch.cancelled() or bool(launch.exception() or launch.result().answers.at_eof())

    async def kill(self) -> None:
        """Safe at any moment, since a worker only ever writes whole transactions."""
        self._launch.cancel()
        with suppress(*_DEATHS, asyncio.CancelledError):
            line = await self._launch
            try:
                line.process.kill()
                await line.answers.read()
            finally:
                line.jobs.close()


async def _launch(launcher: Launcher, duty: str) -> _Line:
    answers, jobs = await launcher.launch(duty)
    try:
        process_id, _, _ = await _receive(answers)
        return _Line(answers, jobs, psutil.Process(int(process_id)))
    except BaseException:
        jobs.close()
        raise


async def _receive(answers: asyncio.StreamReader) -> tuple[bytes, bool, int]:
    length, is_failure, size = HEADER.unpack(await answers.readexactly(HEADER.size))
    return await answers.readexactly(length), is_failure, size
