"""A `lipari worker`: Celery hands it jobs, and it does them in the same pools as a lone server."""

import asyncio
import logging
import threading
from collections import OrderedDict
from contextlib import suppress
from typing import Final

from redis.asyncio import Redis

from lipari_backend.cluster.bus import Bus
from lipari_backend.cluster.mail import Outbox, keep_reading
from lipari_backend.cluster.protocol import TASK, Capacity, Kind, Names, Reply, Request, celery_at
from lipari_backend.cluster.redis_link import PATIENCE_SECONDS, end, linked, redis_at
from lipari_backend.refusals import OutageError, RefusalError
from lipari_backend.settings import Settings
from lipari_backend.workers.fairness import asker
from lipari_backend.workers.jobs import JOBS, WorkerDiedError, WorkerStuckError
from lipari_backend.workers.pool import LocalWorkers

_log = logging.getLogger(__name__)

ALIVE_FILE: Final = "worker.alive"

_REPLIES_KEPT: Final = 2_000
_REPLY_BYTES_KEPT: Final = 20_000_000
_SECONDS_BETWEEN_POSTS: Final = 0.5


async def work(settings: Settings, names: Names, processes: int, stop: asyncio.Event) -> bool:
    """Tells whether it was `stop` that ended it."""
    url, bus = settings.redis_url.get_secret_value(), Bus()
    workers = LocalWorkers(settings, processes)
    capacities, alive = bus.board("capacities", Capacity), settings.data / ALIVE_FILE
    async with redis_at(url) as redis:
        node = Node(workers, redis, names, bus)
        consumer = _consume(url, names.queue_of(bus.me), node)
        questions = asyncio.create_task(
            keep_reading(
                redis, names.questions_for(bus.me), lambda data: node.take(Request.unpacked(data))
            )
        )
        workers.prepare()
        async with linked(bus, redis, names.workers):
            _log.info("The worker has started.", extra={"member": bus.me, "processes": processes})
            while consumer.is_alive() and not questions.done() and not stop.is_set():
                capacities.put(bus.me, Capacity(processes, len(node.in_hand)))
                if bus.is_linked:
                    with suppress(OSError):
                        alive.touch()
                with suppress(TimeoutError):
                    await asyncio.wait_for(stop.wait(), _SECONDS_BETWEEN_POSTS)
            capacities.drop(bus.me)
            await node.finish(settings.max_stop_seconds)
        await end(questions)
        await workers.close()
    _log.info("The worker has stopped.")
    return stop.is_set()


def _consume(url: str, queue: str, node: "Node") -> threading.Thread:
    app, loop = celery_at(url), asyncio.get_running_loop()

    def do(*arguments: str) -> None:
        """It only hands the job over. The reply goes straight to the server that waits."""
        loop.call_soon_threadsafe(node.take, Request(*arguments))

    app.task(name=TASK)(do)
    controller = app.WorkController(
        queues=[queue],
        pool="solo",
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    # It tells of each try to reach Redis with a traceback. The bus says it once.
    logging.getLogger("celery.worker.consumer").setLevel(logging.CRITICAL)
    thread = threading.Thread(target=controller.start, name="celery", daemon=True)
    thread.start()
    return thread


class Node:
    def __init__(self, workers: LocalWorkers, redis: Redis, names: Names, bus: Bus) -> None:
        self.in_hand: dict[str, tuple[str, asyncio.Task[Reply]]] = {}
        """For each request, the server that waits for it and the work."""
        self._workers, self._outbox, self._names = workers, Outbox(redis), names
        self._replies: OrderedDict[str, Reply] = OrderedDict()
        self._reply_bytes = 0
        self._is_finished = False
        self._takers: set[asyncio.Task[None]] = set()
        bus.topic("cancellations", str, self._cancel)
        bus.topic("releases", str, workers.release)
        bus.on_loss.append(self._cancel_for)

    def take(self, request: Request) -> None:
        self._takers.add(taker := asyncio.create_task(self._answer(request)))
        taker.add_done_callback(self._takers.remove)

    async def _answer(self, request: Request) -> None:
        reply = await self._reply_to(request)
        self._outbox.post(self._names.replies_to(request.server), reply.packed())

    async def finish(self, seconds: float) -> None:
        """What is not done in time is given back, to be done by another worker."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                # Jobs still come until the servers have heard.
                await asyncio.sleep(_SECONDS_BETWEEN_POSTS)
                while self.in_hand:
                    await asyncio.wait([task for _, task in self.in_hand.values()])
        self._is_finished = True
        for request_id in self.in_hand:
            self._cancel(request_id)
        if self._takers:
            await asyncio.wait(self._takers)
        await self._outbox.close(PATIENCE_SECONDS)

    async def _reply_to(self, request: Request) -> Reply:
        if request.id in self._replies:
            return self._replies[request.id]
        if request.id in self.in_hand:
            return Reply(request.id, Kind.IN_HAND)
        if self._is_finished:
            return _given_back(request.id)
        task = asyncio.create_task(self._do(request))
        self.in_hand[request.id] = request.server, task
        await asyncio.wait([task])
        del self.in_hand[request.id]
        return self._keep(_given_back(request.id) if task.cancelled() else task.result())

    async def _do(self, request: Request) -> Reply:
        asker.set(request.person_id)
        try:
            job = JOBS.validate_json(request.job)
        except ValueError:
            message = "A worker does not know this job. It may be of another release of Lipari."
            return _refused(request.id, RefusalError("unavailable", message))
        try:
            _log.debug("A job has come.", extra={"job": job.type})
            return Reply(request.id, Kind.ANSWER, await self._workers.do(job))
        except RefusalError as refusal:
            return _refused(request.id, refusal)
        except WorkerDiedError:
            return Reply(request.id, Kind.DIED)
        except WorkerStuckError:
            return Reply(request.id, Kind.STUCK)

    def _keep(self, reply: Reply) -> Reply:
        """The latest are kept for a server that asks again."""
        self._replies[reply.id] = reply
        self._reply_bytes += len(reply.body)
        while len(self._replies) > (1 if self._reply_bytes > _REPLY_BYTES_KEPT else _REPLIES_KEPT):
            self._reply_bytes -= len(self._replies.popitem(last=False)[1].body)
        return reply

    def _cancel(self, request_id: str) -> None:
        if request_id in self.in_hand:
            self.in_hand[request_id][1].cancel()
        elif request_id not in self._replies:
            # It may yet come out of the queue.
            self._keep(_given_back(request_id))

    def _cancel_for(self, lost: str) -> None:
        for server, task in self.in_hand.values():
            if server == lost:
                task.cancel()


def _refused(request_id: str, refusal: RefusalError) -> Reply:
    return Reply(request_id, Kind.REFUSAL, refusal.packed().model_dump_json().encode())


def _given_back(request_id: str) -> Reply:
    return _refused(request_id, OutageError("The worker had to stop before it was done."))
