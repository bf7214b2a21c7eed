"""The parts of a running server, and the order in which they start and stop."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass

from lipari_backend.editing.presence import Presence
from lipari_backend.editing.rooms import Rooms
from lipari_backend.explorations.live import LiveExplorations
from lipari_backend.explorations.records import fail_unfinished_explorations
from lipari_backend.operations.metrics import keep_taking_pulse
from lipari_backend.operations.readiness import Readiness, read_something
from lipari_backend.operations.retention import keep_deleting_old_runs
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.locks import Locks
from lipari_backend.registry.publication import add_standard_modules
from lipari_backend.runs.driver import Equipment
from lipari_backend.runs.live import LiveRuns
from lipari_backend.runs.records import delete_unstarted_runs
from lipari_backend.runs.turns import Turns
from lipari_backend.settings import Settings
from lipari_backend.sharing.expiry import keep_clearing
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database
from lipari_backend.workers.jobs import Job, WorkerDiedError, Workers, WorkerStuckError
from lipari_backend.workers.pool import LocalWorkers


@dataclass(frozen=True)
class Services:
    settings: Settings
    database: Database
    signals: Signals
    workers: Workers
    rooms: Rooms
    presence: Presence
    runs: LiveRuns
    locks: Locks
    explorations: LiveExplorations
    readiness: Readiness
    turns: Turns

    async def query(self, job: Job) -> bytes:
        """A worker's answer to a job that changes nothing."""
        for _ in range(2):
            try:
                return await self.workers.do(job)
            except WorkerDiedError:
                continue
            except WorkerStuckError as error:
                limit = self.settings.describe("query_seconds")
                raise RefusalError("limit", f"That takes too long: {limit}.") from error
        raise RefusalError("unavailable", "The worker died. The server may be short of memory.")


@asynccontextmanager
async def open_services(settings: Settings, database: Database) -> AsyncIterator[Services]:
    await database.write(delete_unstarted_runs)
    await database.write(add_standard_modules)
    await database.write(fail_unfinished_explorations)
    signals = Signals()
    workers = LocalWorkers(settings)
    rooms = Rooms(database, signals)
    turns = Turns(settings.max_runs_per_person, settings.max_runs)
    locks = Locks(settings, database, signals, rooms)
    equipment = Equipment(settings, database, signals, workers, turns, locks)
    runs, explorations = LiveRuns(equipment), LiveExplorations(equipment)
    clearing = asyncio.create_task(keep_clearing(settings, database, signals))
    thinning = asyncio.create_task(keep_deleting_old_runs(settings, database, signals))
    pulse = asyncio.create_task(keep_taking_pulse())
    readiness = Readiness({"database": lambda: database.read(read_something)})
    try:
        yield Services(
            settings,
            database,
            signals,
            workers,
            rooms,
            Presence(),
            runs,
            locks,
            explorations,
            readiness,
            turns,
        )
    finally:
        pulse.cancel()
        thinning.cancel()
        clearing.cancel()
        await rooms.drain()
        await runs.stop()
        await explorations.stop()
        await workers.close()
