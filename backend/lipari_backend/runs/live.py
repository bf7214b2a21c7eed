"""Starts runs, and describes them with what is being done to them just now."""

import secrets
from typing import Final

from lipari_backend.accounts.rights import Access, Right, access_for
from lipari_backend.operations.quotas import require_room
from lipari_backend.refusals import RefusalError
from lipari_backend.runs import origins, records
from lipari_backend.runs.driver import Equipment
from lipari_backend.runs.drivers import Drivers
from lipari_backend.scenarios.schemas import RecordScenario
from lipari_backend.schemas.debugging import NewFork, PlannedStep
from lipari_backend.schemas.runs import NewRun, Run
from lipari_backend.workers.jobs import (
    OpenRecord,
    Progress,
    Start,
    Steer,
    WithPins,
    WorkerDiedError,
    WorkerStuckError,
)

# Short enough to read out and type again.
_RANDOM_SEEDS: Final = 1_000_000


class LiveRuns:
    def __init__(self, equipment: Equipment) -> None:
        self._equipment = equipment
        self._database = equipment.database
        self.drivers = Drivers(equipment)

    async def start(self, access: Access, wanted: NewRun) -> Run:
        seed = secrets.randbelow(_RANDOM_SEEDS) if wanted.seed is None else wanted.seed
        run_id = await self._database.write(records.create_run, access, wanted.file, seed)
        draws = wanted.durations, wanted.amounts
        job = Start(run_id=run_id, drawn_steps=wanted.drawn_steps, draws=draws)
        return await self._begin(access, job)

    async def fork(self, access: Access, parent_id: str, wanted: NewFork) -> Run:
        run_id = await self._database.write(origins.create_fork, access, parent_id, wanted.step)
        job = Steer(run_id=run_id, step=wanted.step, change=wanted.change)
        return await self._begin(access, job)

    async def open_record(self, access: Access, file_name: str, content: bytes) -> Run:
        run_id = await self._database.write(origins.create_from_record, access, content)
        return await self._begin(access, OpenRecord(run_id=run_id, file_name=file_name))

    async def play_scenario(self, access: Access, file_id: str) -> Run:
        run_id = await self._database.write(records.create_run, access, file_id, 0)
        return await self._begin(access, RecordScenario(run_id=run_id))

    async def steer(self, access: Access, run_id: str, wanted: PlannedStep) -> Run:
        await self.drivers.hand_over(access.project_id, run_id, access.person_id)
        await self._do(Steer(run_id=run_id, step=wanted.step, change=wanted.plan))
        self._equipment.signals.notify(("run", run_id), ("runs", access.project_id))
        return await self.describe(run_id)

    async def _begin(self, access: Access, job: Start | Steer | OpenRecord | RecordScenario) -> Run:
        try:
            await self._database.read(require_room, self._equipment.settings, access.person_id)
            await self._do(job)
        except Exception:
            await self.delete(access.project_id, job.run_id)
            raise
        self._equipment.signals.notify(("runs", access.project_id))
        return await self.describe(job.run_id)

    async def _do(self, job: Start | Steer | OpenRecord | RecordScenario) -> None:
        try:
            answer = await self._equipment.workers.do(job)
        except WorkerStuckError as error:
            limit = self._equipment.settings.describe("step_seconds")
            what = "The initial state" if isinstance(job, Start) else "That"
            raise RefusalError("limit", f"{what} took too long: {limit}.") from error
        except WorkerDiedError as error:
            raise RefusalError("unavailable", "The run's worker died. Try again.") from error
        if not isinstance(job, OpenRecord):
            kind = WithPins if isinstance(job, RecordScenario) else Progress
            pins = kind.model_validate_json(answer).pins
            await self._equipment.locks.note_fetched(job.run_id, pins)

    async def describe(self, run_id: str) -> Run:
        return await self._database.look_up(records.description_of(run_id, self.activities()))

    async def describe_for(self, person_id: str, run_id: str) -> Run:
        """The right is checked afterwards, as any step may fetch a private module."""
        run = await self.describe(run_id)
        await self._database.look_up(access_for(person_id, Right.READ, run_id=run_id))
        return run

    async def describe_all(self, access: Access, before: int, count: int) -> list[Run]:
        activities = self.activities()
        return await self._database.read(records.list_runs, access, before, count, activities)

    def activities(self) -> dict[str, records.Activity]:
        """Take these before reading, so that no run is shown at rest short of its last step."""
        return self.drivers.activities()

    async def delete(self, project_id: str, run_id: str) -> None:
        self.halt(run_id)
        await self._database.write(records.delete_run, project_id, run_id)
        self._equipment.workers.release(run_id)
        self._equipment.signals.notify(
            ("run", run_id), ("runs", project_id), ("shared-runs", project_id)
        )

    def halt(self, run_or_project_id: str) -> None:
        self.drivers.halt(run_or_project_id)
