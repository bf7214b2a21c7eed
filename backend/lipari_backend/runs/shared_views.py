"""Those who watch one run ask for the same view at the same moment. A worker makes it once."""

import asyncio
import time
from collections.abc import Callable, Coroutine
from typing import Any

from lipari_backend.workers.jobs import View


class SharedViews:
    def __init__(self) -> None:
        self._under_way: dict[str, tuple[float, asyncio.Task[bytes]]] = {}

    async def get(
        self, job: View, asked_at: float, do: Callable[[View], Coroutine[Any, Any, bytes]]
    ) -> bytes:
        """It shares only work that began after `asked_at`, so the answer is never a stale one.

        To cancel one who waits is to cancel all, as only a server that stops does.
        """
        key = job.model_dump_json()
        began, task = self._under_way.get(key, (0, None))
        if task is None or began <= asked_at:
            task = asyncio.create_task(do(job))
            self._under_way[key] = time.perf_counter(), task
            task.add_done_callback(lambda _: self._under_way.pop(key, None))
        return await task
