"""The explorations that this server has handed to workers, or has queued."""

import asyncio
from contextlib import suppress
from typing import Final

from lipari_backend.accounts.rights import Access
from lipari_backend.explorations import records
from lipari_backend.explorations.schemas import Explore, NewExploration
from lipari_backend.refusals import OutageError, RefusalError
from lipari_backend.runs.driver import Equipment
from lipari_backend.workers.fairness import asker
from lipari_backend.workers.jobs import WithPins, WorkerDiedError, WorkerStuckError

_RETRY_SECONDS: Final = 2
_SECONDS_BETWEEN_SWEEPS: Final = 3


class LiveExplorations:
    """They take turns with the runs, under the same limits."""

    def __init__(self, equipment: Equipment) -> None:
        self._equipment, self._database = equipment, equipment.database
        self._tasks: set[asyncio.Task[None]] = set()
        self._queued: dict[tuple[str, str], asyncio.Task[None]] = {}
        self._in_hand = equipment.bus.board("explorations", bool)

    async def start(self, access: Access, asked: NewExploration) -> None:
        exploration_id = await self._database.write(records.replace_exploration, access, asked)
        self._take_on(exploration_id, (access.project_id, access.person_id))

    async def cancel(self, access: Access) -> None:
        self._dequeue((access.project_id, access.person_id))
        await self._database.write(records.cancel_exploration, access)

    async def keep_inheriting(self) -> None:
        """Begins again those whose server has gone. One that is new is not posted at once."""
        bus, unclaimed = self._equipment.bus, set[str]()
        while True:
            await asyncio.sleep(_SECONDS_BETWEEN_SWEEPS)
            with suppress(OutageError):
                unfinished = await self._database.read(records.unfinished_explorations)
                posted = {*self._in_hand.own, *dict(self._in_hand.others())}
                before, unclaimed = unclaimed, unfinished.keys() - posted
                for key in before & unclaimed:
                    if bus.is_linked and bus.heir(key) == bus.me:
                        self._take_on(key, unfinished[key])

    def _take_on(self, exploration_id: str, whose: tuple[str, str]) -> None:
        """`whose` is a project and a person."""
        self._dequeue(whose)
        task = self._queued[whose] = asyncio.create_task(self._carry_out(exploration_id, whose))
        self._tasks.add(task)
        self._in_hand.put(exploration_id, True)
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: self._in_hand.drop(exploration_id))

    def _dequeue(self, whose: tuple[str, str]) -> None:
        if task := self._queued.pop(whose, None):
            task.cancel()

    async def _carry_out(self, exploration_id: str, whose: tuple[str, str]) -> None:
        turns, changed = self._equipment.turns, asyncio.Event()
        asker.set(person_id := whose[1])
        turn = turns.request(person_id, changed)
        try:
            await changed.wait()
            del self._queued[whose]
            while True:
                with suppress(OutageError):
                    refusal = await self._search(exploration_id, whose)
                    return await self._database.write(
                        records.fail_exploration, exploration_id, refusal.failure
                    )
                await asyncio.sleep(_RETRY_SECONDS)
        finally:
            turns.give_back(turn)

    async def _search(self, exploration_id: str, whose: tuple[str, str]) -> RefusalError:
        """Gives the reason to show if the search has stored no result."""
        try:
            answer = await self._equipment.workers.do(Explore(exploration_id=exploration_id))
        except WorkerStuckError:
            limit = self._equipment.settings.describe("exploration_seconds")
            return RefusalError("limit", f"The search took too long: {limit}.")
        except WorkerDiedError:
            message = "The search's worker died. The server may be short of memory."
            return RefusalError("unavailable", message)
        except OutageError:
            raise
        except RefusalError as refusal:
            return refusal
        await self._equipment.locks.note_fetched_by(
            *whose, WithPins.model_validate_json(answer).pins
        )
        return RefusalError("unavailable", "The search was cancelled.")

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
