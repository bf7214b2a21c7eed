"""Those who watch one run ask for the same view at about the same time. A worker makes it once."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any, Final

from lipari_backend.workers.jobs import View

_SECONDS_KEPT: Final = 0.5
_LARGEST_KEPT_BYTES: Final = 200_000


class SharedViews:
    def __init__(self) -> None:
        self._views: dict[tuple[str, int | None], asyncio.Task[bytes]] = {}

    async def get(
        self, job: View, revision: int | None, do: Callable[[View], Coroutine[Any, Any, bytes]]
    ) -> bytes:
        """It shares only work that began once the run had this revision, so no answer is stale.

        To cancel one who waits is to cancel all, as only a server that stops does.
        """
        key = job.model_dump_json(), revision

        def forget(task: asyncio.Task[bytes]) -> None:
            if task.cancelled() or task.exception() or len(task.result()) > _LARGEST_KEPT_BYTES:
                del self._views[key]
            else:
                asyncio.get_running_loop().call_later(_SECONDS_KEPT, self._views.pop, key)

        if key not in self._views:
            self._views[key] = asyncio.create_task(do(job))
            self._views[key].add_done_callback(forget)
        return await self._views[key]
