"""The server's end of one worker process."""

import asyncio
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from lipari_backend.refusals import PackedRefusal
from lipari_backend.settings import Settings
from lipari_backend.workers.jobs import Job, WorkerDiedError, WorkerStuckError
from lipari_backend.workers.wire import HEADER


class WorkerProcess:
    def __init__(self, settings: Settings, duty: str) -> None:
        self.run_id: str | None = None
        self.is_busy = False
        self.is_large = False
        self.is_broken = False
        self.idle_since = asyncio.get_running_loop().time()
        self._launch = asyncio.create_task(_launch(settings, duty))

    async def do(self, job: Job, seconds: float) -> bytes:
        # Until the whole answer is read, the pipes are in no state for another job.
        self.is_broken = True
        try:
            process = await self._launch
            async with asyncio.timeout(seconds):
                answer, is_failure, self.is_large = await _exchange(process, job.model_dump_json())
        except TimeoutError as error:
            raise WorkerStuckError from error
        except (OSError, asyncio.IncompleteReadError) as error:
            raise WorkerDiedError from error
        except asyncio.CancelledError as error:
            # Killing a worker that is still starting cancels its launch, but not who waits for it.
            task = asyncio.current_task()
            if task is None or task.cancelling():
                raise
            raise WorkerDiedError from error
        self.is_broken = False
        if is_failure:
            raise PackedRefusal.model_validate_json(answer).unpacked()
        return answer

    @property
    def has_died(self) -> bool:
        launch = self._launch
        if not launch.done():
            return False
        return launch.cancelled() or bool(launch.exception() or launch.result().returncode)

    async def kill(self) -> None:
        """Safe at any moment, since a worker only ever writes whole transactions."""
        self._launch.cancel()
        with suppress(OSError, asyncio.IncompleteReadError, asyncio.CancelledError):
            await _kill(await self._launch)


async def _launch(settings: Settings, duty: str) -> Process:
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "lipari_backend.workers.main", duty),
        stdin=PIPE,
        stdout=PIPE,
        # Ctrl-C at the terminal is for the server, which then stops its workers in good order.
        start_new_session=True,
    )
    try:
        await _exchange(process, settings.for_worker())
    except BaseException:
        await _kill(process)
        raise
    return process


async def _exchange(process: Process, message: str) -> tuple[bytes, bool, bool]:
    assert process.stdin and process.stdout
    process.stdin.write(message.encode() + b"\n")
    await process.stdin.drain()
    length, is_failure, is_large = HEADER.unpack(await process.stdout.readexactly(HEADER.size))
    return await process.stdout.readexactly(length), is_failure, is_large


async def _kill(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()
    await process.communicate(b"")
