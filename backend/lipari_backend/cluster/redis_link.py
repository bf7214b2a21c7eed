"""Carries a bus's envelopes over one channel of Redis, and finds out who has died."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, suppress
from typing import Any, Final, TypeAlias

from redis import RedisError
from redis.asyncio import Redis
from redis.asyncio.client import PubSub
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from lipari_backend.cluster.bus import Bus, Envelope
from lipari_backend.refusals import OutageError

_log = logging.getLogger(__name__)

LINK_ERRORS: Final = (RedisError, OSError)
RETRY_SECONDS: Final = 0.25
PATIENCE_SECONDS: Final = 10

_BEAT_SECONDS: Final = 1
# Redis knows at once when a process has died, but not when a machine has vanished or hangs.
_BEATS_IF_DISCONNECTED: Final = 3
_BEATS_IF_CONNECTED: Final = 20
_GREETING_SECONDS: Final = 3
_LOCK_SECONDS: Final = 30

Command: TypeAlias = tuple[str | bytes | int, ...]


def redis_at(url: str) -> Redis:
    """It tries nothing twice: its users know better what to do after a failure."""
    client: Redis = Redis.from_url(
        url,
        retry=Retry(NoBackoff(), 0),
        socket_connect_timeout=PATIENCE_SECONDS,
        socket_timeout=PATIENCE_SECONDS,
    )
    return client


class Wire:
    """A connection for one task. It spares each command the pool, and a task for its timeout."""

    def __init__(self, redis: Redis) -> None:
        self._connection = redis.connection_pool.make_connection()  # type: ignore[no-untyped-call]
        self._connection.socket_timeout = None

    async def ask(self, *commands: Command) -> Any:
        """The reply to the last. After a failure, the next call connects again."""
        connection = self._connection
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                await connection.send_packed_command(connection.pack_commands(commands))
                return [await connection.read_response() for _ in commands][-1]
        except BaseException:
            await self.aclose()
            raise

    async def aclose(self) -> None:
        await self._connection.disconnect(nowait=True)


def no_redis() -> OutageError:
    return OutageError("The server has lost touch with its workers and the other servers.")


async def end(*tasks: asyncio.Task[None]) -> None:
    """Insists, since Redis's client swallows a cancellation that comes just as a write is done."""
    while running := [task for task in tasks if task.cancel()]:
        await asyncio.wait(running, timeout=RETRY_SECONDS)


@asynccontextmanager
async def linked(bus: Bus, redis: Redis, channel: str) -> AsyncIterator[None]:
    """Enter it once the bus has all its boards and topics."""
    link = _Link(bus, redis, channel)
    bus.is_shared, bus.shared_lock = True, link.lock
    tasks = [asyncio.create_task(link.keep_up()), asyncio.create_task(link.tell_of_silence())]
    try:
        with suppress(*LINK_ERRORS):
            await link.meet_everyone()
        yield
    finally:
        await end(*tasks)
        with suppress(*LINK_ERRORS):
            farewell = redis.publish(channel, bus.seal(is_last=True).model_dump_json())
            await asyncio.wait_for(farewell, _GREETING_SECONDS)


class _Link:
    def __init__(self, bus: Bus, redis: Redis, channel: str) -> None:
        self._bus, self._redis, self._channel = bus, redis, channel
        self._beat_serial = 0

    async def meet_everyone(self) -> None:
        """So that a new member does not take on what another already has."""
        deadline = time.monotonic() + _GREETING_SECONDS
        while time.monotonic() < deadline:
            known = sum(member.is_known_whole for member in self._bus.members.values())
            if self._bus.is_linked and await self._listeners(self._channel) <= known + 1:
                return
            await asyncio.sleep(0.02)

    async def keep_up(self) -> None:
        while True:
            try:
                await self._converse()
            except LINK_ERRORS as error:
                if self._bus.is_linked:
                    _log.warning("Redis does not answer.", extra={"reason": error})
            except Exception:
                _log.exception("The link to Redis failed.")
            self._bus.unlink()
            await asyncio.sleep(RETRY_SECONDS)

    async def _converse(self) -> None:
        async with self._redis.pubsub() as subscription, aclosing(Wire(self._redis)) as wire:
            await subscription.subscribe(self._own_channel(self._bus.me), self._channel)
            tasks = list(map(asyncio.create_task, (self._listen(subscription), self._speak(wire))))
            try:
                await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            finally:
                await asyncio.shield(end(*tasks))
                errors = [task.exception() for task in tasks if not task.cancelled()]
            raise errors[0] or ConnectionError

    async def tell_of_silence(self) -> None:
        while True:
            await asyncio.sleep(_BEAT_SECONDS)
            if not self._bus.is_linked:
                for tell in self._bus.on_silence:
                    tell()

    async def _speak(self, wire: Wire) -> None:
        loop, bus = asyncio.get_running_loop(), self._bus
        next_beat = 0.0
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(next_beat if bus.is_linked else None):
                    await bus.has_news.wait()
            if not bus.is_linked:
                bus.has_news.clear()
                continue
            envelope = bus.seal()
            if loop.time() >= next_beat:
                next_beat, self._beat_serial = loop.time() + _BEAT_SECONDS, envelope.serial
            await wire.ask(("PUBLISH", self._channel, envelope.model_dump_json()))

    async def _listen(self, subscription: PubSub) -> None:
        while True:
            # This member's own beats come back, so silence means a dead connection.
            async with asyncio.timeout(PATIENCE_SECONDS):
                message = await subscription.get_message(timeout=None)
            if message is None or message["channel"] != self._channel.encode():
                continue
            if message["type"] == "subscribe":
                _log.info("Redis answers.")
                self._bus.link()
            elif message["type"] == "message" and self._take_in(message["data"]):
                await self._call_the_roll()

    def _take_in(self, data: bytes) -> bool:
        """Tells whether it was this member's own beat."""
        try:
            envelope = Envelope.model_validate_json(data)
            if envelope.sender == self._bus.me:
                return envelope.serial == self._beat_serial
            self._bus.open(envelope)
        except Exception:
            _log.exception("A message from another server could not be taken in.")
            self._bus.catch_up()
        return False

    async def _call_the_roll(self) -> None:
        """Silence is counted in own beats heard, so a fault on this side never blames another."""
        for key, member in list(self._bus.members.items()):
            member.silent_beats += 1
            if member.silent_beats > _BEATS_IF_CONNECTED or (
                member.silent_beats > _BEATS_IF_DISCONNECTED
                and not await self._listeners(self._own_channel(key))
            ):
                _log.warning("A server or worker has gone.", extra={"member": key})
                self._bus.lose(key)

    def _own_channel(self, member: str) -> str:
        """Nothing is sent on it. It has a listener for as long as the member is connected."""
        return f"{self._channel}:{member}"

    async def _listeners(self, channel: str) -> int:
        [(_, count)] = await self._redis.pubsub_numsub(channel)
        return int(count)

    @asynccontextmanager
    async def lock(self, name: str) -> AsyncIterator[None]:
        lock = self._redis.lock(f"{self._channel}:lock:{name}", _LOCK_SECONDS, sleep=0.02)
        try:
            await lock.acquire()
        except LINK_ERRORS as error:
            raise no_redis() from error
        try:
            yield
        finally:
            with suppress(*LINK_ERRORS):
                await lock.release()
