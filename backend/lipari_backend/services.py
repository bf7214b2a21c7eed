"""The parts of a running server, and the order in which they start and stop."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from datetime import timedelta

from sqlalchemy.orm import Session

from lipari_backend.cluster.bus import Bus
from lipari_backend.cluster.surroundings import surroundings_of
from lipari_backend.editing.presence import Presence
from lipari_backend.editing.rooms import Rooms
from lipari_backend.explorations.live import LiveExplorations
from lipari_backend.explorations.records import fail_unfinished_explorations
from lipari_backend.operations.measured_workers import MeasuredWorkers
from lipari_backend.operations.metrics import keep_taking_pulse
from lipari_backend.operations.readiness import Readiness, read_something
from lipari_backend.operations.retention import keep_deleting_old_runs
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.locks import Locks
from lipari_backend.registry.publication import add_standard_modules
from lipari_backend.runs.driver import Equipment
from lipari_backend.runs.live import LiveRuns
from lipari_backend.runs.records import delete_unstarted_runs
from lipari_backend.runs.shared_views import SharedViews
from lipari_backend.runs.turns import Turns
from lipari_backend.settings import Settings
from lipari_backend.sharing.expiry import keep_clearing
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database
from lipari_backend.workers.jobs import Job, WorkerDiedError, Workers, WorkerStuckError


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
    views: SharedViews = field(default_factory=SharedViews)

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
async def open_services(
    settings: Settings, database: Database, owner_id: str
) -> AsyncIterator[Services]:
    await database.write(_tidy_up, is_alone=not settings.redis_url)
    async with surroundings_of(settings, owner_id) as surroundings:
        bus, workers = Bus(), MeasuredWorkers(surroundings.workers)
        signals = Signals(bus)
        rooms = Rooms(database, signals, bus)
        turns = Turns(settings.max_runs_per_person, settings.max_runs, bus)
        locks = Locks(settings, database, signals, rooms, bus)
        equipment = Equipment(settings, database, signals, workers, turns, locks, bus)
        checks = {"database": lambda: database.read(read_something), **surroundings.checks}
        services = Services(
            settings,
            database,
            signals,
            workers,
            rooms,
            Presence(bus),
            LiveRuns(equipment),
            locks,
            LiveExplorations(equipment),
            Readiness(checks),
            turns,
        )
        async with surroundings.link(bus):
            # Each is harmless when other servers do it too.
            chores = [
                keep_clearing(settings, database, signals),
                keep_deleting_old_runs(settings, database, signals),
                keep_taking_pulse(),
                *([services.explorations.keep_inheriting()] if bus.is_shared else []),
            ]
            tasks = list(map(asyncio.create_task, chores))
            try:
                yield services
            finally:
                for task in tasks:
                    task.cancel()
                await rooms.drain()
                await services.runs.drivers.stop()
                await services.explorations.stop()


def _tidy_up(session: Session, *, is_alone: bool) -> None:
    """In a cluster, what is unfinished may be another server's."""
    add_standard_modules(session)
    delete_unstarted_runs(session, older_than=timedelta(hours=0 if is_alone else 1))
    if is_alone:
        fail_unfinished_explorations(session)
