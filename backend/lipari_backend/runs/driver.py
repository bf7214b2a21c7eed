"""Moves one run as it is told to, in slices short enough to pause between."""

import asyncio
import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, TypeAlias

from lipari.recording.views import Ending, Finding
from lipari_backend.cluster.bus import Bus
from lipari_backend.refusals import OutageError, RefusalError
from lipari_backend.registry.locks import Locks
from lipari_backend.runs.records import Activity, end_run, position_of
from lipari_backend.runs.turns import Turn, Turns
from lipari_backend.schemas.base import Schema
from lipari_backend.schemas.runs import LARGEST_NUMBER, Answer, Lookout, Pause, Play, Step
from lipari_backend.settings import Settings
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database
from lipari_backend.workers.fairness import asker
from lipari_backend.workers.jobs import (
    Advance,
    Position,
    Progress,
    WorkerDiedError,
    Workers,
    WorkerStuckError,
)

_log = logging.getLogger(__name__)

FRAMES_PER_SECOND: Final = 30
_SLICE_SECONDS: Final = 0.1
_LIST_DELAY_SECONDS: Final = 0.1
_ATTEMPTS: Final = 3
_RETRY_SECONDS: Final = 1


class HandOver(Schema):
    """A person makes the next step, which settles any question."""

    type: Literal["hand-over"]


Command: TypeAlias = Step | Play | Pause | Answer | HandOver


class Drive(NamedTuple):
    """What other servers know of a driver: enough to show its run, and to take its place."""

    project_id: str
    person_id: str
    since: float
    activity: Activity | None
    playing: Play | None
    goal: int | None
    """The step at which it is to pause."""
    is_asking: bool


@dataclass(frozen=True)
class Equipment:
    settings: Settings
    database: Database
    signals: Signals
    workers: Workers
    turns: Turns
    locks: Locks
    bus: Bus


class Driver:
    def __init__(
        self,
        run_id: str,
        project_id: str,
        equipment: Equipment,
        on_change: Callable[[], None],
        tell: Callable[[RefusalError], None],
    ) -> None:
        self.run_id = run_id
        self.project_id = project_id
        self.task: asyncio.Task[None] | None = None
        self._equipment = equipment
        self._on_change = on_change
        self._tell = tell
        self._since = time.time()
        self._person_id = ""
        self._changed = asyncio.Event()
        self._turn: Turn | None = None
        self._at: Position | None = None
        self._playing: Play | None = None
        self._lookout = Lookout()
        self._steps_owed = 0
        self._answer: str | None = None
        self._is_asking = False
        self._delay: str | None = None
        self._next_slice_at = 0.0

    @property
    def drive(self) -> Drive:
        activity = None
        if self._turn:
            speed = self._playing.speed if self._playing else None
            is_moving = self._turn.has_come and not self._delay
            activity = Activity("running" if is_moving else "queued", speed, self._delay)
        counts = {"counts": self._lookout.counts}
        playing = self._playing.model_copy(update=counts) if self._playing else None
        goal = self._at.step + self._steps_owed if self._at and self._steps_owed else None
        return Drive(
            self.project_id, self._person_id, self._since, activity, playing, goal, self._is_asking
        )

    def go_on(self, drive: Drive) -> None:
        """In the place of a driver whose server has gone."""
        self._is_asking = drive.is_asking
        if drive.playing:
            self.obey(drive.playing, drive.person_id)
        elif drive.goal:
            # The first slice finds the run elsewhere, and so counts the steps that it has as done.
            self._at = Position(revision=-1, step=0)
            self.obey(Step(type="step", count=min(drive.goal, LARGEST_NUMBER)), drive.person_id)

    def obey(self, command: Command, person_id: str) -> None:
        match command:
            case Step(count=count):
                owed = 0 if self._is_asking else self._steps_owed
                self._playing, self._steps_owed = None, min(owed + count, LARGEST_NUMBER)
            case Play():
                self._playing, self._steps_owed, self._next_slice_at = command, 0, 0.0
                self._lookout = Lookout(breakpoints=command.breakpoints, counts=command.counts)
            case Pause():
                self.pause()
            case Answer(text=text):
                if self._answer is not None:
                    raise RefusalError("conflict", "The previous answer is still being taken in.")
                self._answer = text
            case HandOver():
                self.halt()
                self._is_asking = False
        self._changed.set()
        if self._turn is None and self._wants_to_move():
            self._person_id = person_id
            self._turn = self._equipment.turns.request(person_id, self._changed)
            self.task = asyncio.create_task(self._drive(self._turn))
        # A quick step is over before this, so its first frame already shows its result.
        asyncio.get_running_loop().call_later(_SLICE_SECONDS, self._announce_if_active)

    def pause(self) -> None:
        self._playing, self._steps_owed = None, 0
        self._changed.set()

    def halt(self) -> None:
        """Pauses, and drops an answer that has not been taken in."""
        self._answer = None
        self.pause()

    def _wants_to_move(self) -> bool:
        if self._answer is not None:
            return True
        return not self._is_asking and (self._playing is not None or self._steps_owed > 0)

    async def _drive(self, turn: Turn) -> None:
        asker.set(turn.person_id)
        try:
            while self._wants_to_move():
                if await self._is_due(turn):
                    await self._try_slice()
        except Exception:
            _log.exception("Driving a run failed.")
            self._give_up(RefusalError("unavailable", "The run has paused. The log says why."))
        finally:
            self._equipment.turns.give_back(turn)
            self._turn = self.task = self._at = self._delay = None
            self._announce()

    async def _is_due(self, turn: Turn) -> bool:
        """If it is not, this returns when it is worth asking again."""
        is_paced = self._playing is not None and self._answer is None
        delay = self._next_slice_at - asyncio.get_running_loop().time() if is_paced else 0
        if turn.has_come and delay <= 0:
            return True
        was_queued = not turn.has_come
        self._changed.clear()
        with suppress(TimeoutError):
            await asyncio.wait_for(self._changed.wait(), None if was_queued else delay)
        if was_queued:
            self._announce()
        return False

    async def _try_slice(self) -> None:
        """An outage holds the run up, and no more."""
        delay = None
        try:
            if self._at is None:
                self._at = await self._equipment.database.look_up(position_of(self.run_id))
                self._on_change()
            if self._wants_to_move():
                await self._take_slice()
        except OutageError as outage:
            delay = str(outage)
        except RefusalError as refusal:
            if refusal.code == "bad-answer":
                self._answer = None
                self._tell(refusal)
            else:
                self._give_up(refusal)
        if delay != self._delay:
            self._delay = delay
            self._announce()
        if delay and self._wants_to_move():
            self._changed.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._changed.wait(), _RETRY_SECONDS)

    async def _take_slice(self) -> None:
        playing, answer = self._playing, self._answer
        if playing is None:
            steps = max(self._steps_owed, 1)
        else:
            steps = math.ceil((playing.speed or LARGEST_NUMBER) / FRAMES_PER_SECOND)
        began = asyncio.get_running_loop().time()
        job = Advance(
            run_id=self.run_id,
            steps=steps,
            seconds=_SLICE_SECONDS,
            answer=answer,
            lookout=self._lookout if playing else Lookout(),
            at=self._at,
        )
        progress = await self._advance(job)
        await self._equipment.locks.note_fetched(self.run_id, progress.pins)
        if answer is not None:
            self._answer = None
        self._at, self._is_asking = progress.at, progress.is_asking
        if playing is None:
            self._steps_owed = max(0, self._steps_owed - progress.steps)
        elif playing.speed and playing is self._playing:
            # Catch up on a late wake-up, but not on a long wait.
            due = self._next_slice_at if began - self._next_slice_at < _SLICE_SECONDS else began
            self._next_slice_at = due + progress.steps / playing.speed
        if playing is not None and playing is self._playing:
            self._lookout = self._lookout.model_copy(update={"counts": list(progress.counts)})
        if progress.is_at_breakpoint:
            self.pause()
        if progress.has_ended:
            self.halt()
            self._equipment.workers.release(self.run_id)
        self._on_change()
        self._equipment.signals.notify(("run", self.run_id))

    async def _advance(self, job: Advance) -> Progress:
        for _ in range(_ATTEMPTS):
            try:
                return Progress.model_validate_json(await self._equipment.workers.do(job))
            except WorkerDiedError:
                _log.warning("A worker died. Its run goes on from its last stored step.")
            except WorkerStuckError:
                limit = self._equipment.settings.describe("step_seconds")
                finding = Finding(f"A step took too long and had to be cut off: {limit}.", ())
                ending = Ending("error", failed=True, finding=finding)
                await self._equipment.database.write(end_run, self.run_id, ending)
                return Progress(steps=0, has_ended=True, is_asking=False)
        raise RefusalError(
            "unavailable",
            f"The run has paused, because its worker died {_ATTEMPTS} times in a row. "
            "The server may be short of memory.",
        )

    def _give_up(self, refusal: RefusalError) -> None:
        self.halt()
        self._tell(refusal)

    def _announce_if_active(self) -> None:
        if self._turn is not None:
            self._announce()

    def _announce(self) -> None:
        self._on_change()
        notify = self._equipment.signals.notify
        notify(("run", self.run_id))
        # The list of runs can wait until the step itself has been shown.
        loop = asyncio.get_running_loop()
        loop.call_later(_LIST_DELAY_SECONDS, notify, ("runs", self.project_id))
