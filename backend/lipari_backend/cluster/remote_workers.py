"""A web server's side of `lipari worker`s: the same `Workers` as the local pool, through Celery."""

import asyncio
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Final

from kombu.exceptions import KombuError
from redis.asyncio import Redis

from lipari_backend.cluster.bus import Bus, chosen_for
from lipari_backend.cluster.mail import Outbox, keep_reading
from lipari_backend.cluster.protocol import TASK, Capacity, Kind, Names, Reply, Request, celery_at
from lipari_backend.cluster.redis_link import LINK_ERRORS, RETRY_SECONDS, end, no_redis
from lipari_backend.diagrams.schemas import Draw, Mark
from lipari_backend.explorations.schemas import Explore
from lipari_backend.language.schemas import Consult
from lipari_backend.refusals import OutageError, PackedRefusal
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import new_id
from lipari_backend.workers.fairness import asker
from lipari_backend.workers.jobs import Analyse, Job, View, WorkerDiedError, WorkerStuckError
from lipari_backend.workers.placing import place

_SECONDS_BETWEEN_SENDS: Final = 3
_OUTAGE_SECONDS: Final = 3
# After an outage, Celery may wait half a minute before it connects again.
_SILENCE_SECONDS: Final = 45
# A page asks these at each key and step, and Celery would take longer than the answer does.
_QUESTIONS: Final = (Analyse, Consult, Draw, Mark, View)


@dataclass
class _Call:
    worker: str
    reply: asyncio.Future[Reply]
    silent_seconds: int = 0


class RemoteWorkers:
    def __init__(self, settings: Settings, redis: Redis, names: Names, bus: Bus) -> None:
        self._settings, self._names, self._bus = settings, names, bus
        self._celery = celery_at(settings.redis_url.get_secret_value())
        self._sender = ThreadPoolExecutor(1, "celery")
        self._calls: dict[str, _Call] = {}
        self._calls_to = Counter[str]()
        self._capacities = bus.board("capacities", Capacity)
        self._send_cancellation = bus.topic("cancellations", str, lambda _: None)
        self.release = bus.topic("releases", str, lambda _: None)
        bus.on_loss.append(self._mourn)
        self._collecting = asyncio.create_task(
            keep_reading(
                redis, names.replies_to(bus.me), lambda data: self._take_in(Reply.unpacked(data))
            )
        )
        self._outbox = Outbox(redis)

    async def do(self, job: Job) -> bytes:
        worker = await self._choose(place(job, self._settings).key)
        request = Request(new_id(), self._bus.me, asker.get(), job.model_dump_json())
        call = self._calls[request.id] = _Call(worker, asyncio.get_running_loop().create_future())
        self._calls_to[worker] += 1
        try:
            reply = await self._wait_for(request, call, job)
        except BaseException:
            self._send_cancellation(request.id)
            raise
        finally:
            del self._calls[request.id]
            self._calls_to -= Counter([worker])
        match reply.kind:
            case Kind.REFUSAL:
                raise PackedRefusal.model_validate_json(reply.body).unpacked()
            case Kind.DIED:
                raise WorkerDiedError
            case Kind.STUCK:
                raise WorkerStuckError
        return reply.body

    def prepare(self) -> None:
        """Each worker keeps processes in hand by itself."""

    async def close(self) -> None:
        await end(self._collecting)
        await self._outbox.close()
        self._sender.shutdown(wait=False, cancel_futures=True)

    async def _choose(self, key: str | None) -> str:
        """All servers send a key's jobs to one worker, where it is warm, unless that is full."""
        for _ in range(round(_OUTAGE_SECONDS / RETRY_SECONDS)):
            if self._bus.is_linked and (capacities := dict(self._capacities.others())):
                break
            await asyncio.sleep(RETRY_SECONDS)
        else:
            raise OutageError("No worker is running.") if self._bus.is_linked else no_redis()

        def load(worker: str) -> tuple[float, int, float]:
            ours = self._calls_to[worker]
            processes, jobs = capacities[worker]
            return max(jobs, ours) / processes, ours, random.random()

        idlest = min(capacities, key=load)
        usual = chosen_for(key, capacities) if key else idlest
        return idlest if load(usual)[0] >= 1 > load(idlest)[0] else usual

    async def _wait_for(self, request: Request, call: _Call, job: Job) -> Reply:
        """Redis may lose a job or its reply. Asking again brings back either."""
        # A search is long, and stores its result by itself, so it outlasts any outage.
        is_patient = isinstance(job, Explore)
        unlinked_seconds, seconds = 0, count()
        while not call.reply.done():
            if self._bus.is_linked:
                unlinked_seconds = 0
                if next(seconds) % _SECONDS_BETWEEN_SENDS == 0:
                    self._send(request, call.worker, job)
                if (silent := call.silent_seconds) > _SILENCE_SECONDS:
                    raise WorkerDiedError
                call.silent_seconds = silent + 1
            elif (unlinked_seconds := unlinked_seconds + 1) > _OUTAGE_SECONDS and not is_patient:
                raise no_redis()
            await asyncio.wait([call.reply], timeout=1)
        return call.reply.result()

    def _send(self, request: Request, worker: str, job: Job) -> None:
        if isinstance(job, _QUESTIONS):
            self._outbox.post(self._names.questions_for(worker), request.packed())
        else:
            self._sender.submit(self._send_task, request, worker)

    def _send_task(self, request: Request, worker: str) -> None:
        with suppress(KombuError, *LINK_ERRORS):
            queue = self._names.queue_of(worker)
            self._celery.send_task(TASK, request, queue=queue, argsrepr="", ignore_result=True)

    def _take_in(self, reply: Reply) -> None:
        if (call := self._calls.get(reply.id)) and not call.reply.done():
            call.silent_seconds = 0
            if reply.kind is not Kind.IN_HAND:
                call.reply.set_result(reply)

    def _mourn(self, worker: str) -> None:
        for request_id, call in self._calls.items():
            if call.worker == worker:
                self._take_in(Reply(request_id, Kind.DIED))
