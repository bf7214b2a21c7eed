"""The explorations that this server has handed to workers, or has queued."""

import asyncio

from lipari_backend.accounts.rights import Access
from lipari_backend.explorations import records
from lipari_backend.explorations.schemas import Explore, NewExploration
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.driver import Equipment
from lipari_backend.workers.jobs import WithPins, WorkerDiedError, WorkerStuckError


class LiveExplorations:
    """They take turns with the runs, under the same limits."""

    def __init__(self, equipment: Equipment) -> None:
        self._equipment, self._database = equipment, equipment.database
        self._tasks: set[asyncio.Task[None]] = set()
        self._queued: dict[tuple[str, str], asyncio.Task[None]] = {}

    async def start(self, access: Access, asked: NewExploration) -> None:
        exploration_id = await self._database.write(records.replace_exploration, access, asked)
        self._dequeue(access)
        task = asyncio.create_task(self._carry_out(access, exploration_id))
        self._queued[access.project_id, access.person_id] = task
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def cancel(self, access: Access) -> None:
        self._dequeue(access)
        await self._database.write(records.cancel_exploration, access)

    def _dequeue(self, access: Access) -> None:
        if task := self._queued.pop((access.project_id, access.person_id), None):
            task.cancel()

    async def _carry_out(self, access: Access, exploration_id: str) -> None:
        turns, changed = self._equipment.turns, asyncio.Event()
        turn = turns.request(access.person_id, changed)
        try:
            await changed.wait()
            del self._queued[access.project_id, access.person_id]
            done = WithPins.model_validate_json(await self._do(exploration_id))
            await self._equipment.locks.note_fetched_by(access, done.pins)
        except RefusalError as error:
            await self._database.write(records.fail_exploration, exploration_id, error.failure)
        finally:
            turns.give_back(turn)

    async def _do(self, exploration_id: str) -> bytes:
        try:
            return await self._equipment.workers.do(Explore(exploration_id=exploration_id))
        except WorkerStuckError as error:
            limit = self._equipment.settings.describe("exploration_seconds")
            raise RefusalError("limit", f"The search took too long: {limit}.") from error
        except WorkerDiedError as error:
            message = "The search's worker died. The server may be short of memory."
            raise RefusalError("unavailable", message) from error

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
