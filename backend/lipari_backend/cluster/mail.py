"""Lists in Redis that each have one reader. What is lost on the way is asked for again."""

import asyncio
from collections.abc import Callable
from contextlib import aclosing, suppress
from typing import Final

from redis.asyncio import Redis

from lipari_backend.cluster.redis_link import LINK_ERRORS, RETRY_SECONDS, Command, Wire, end

# Its reader may have gone.
_SECONDS_KEPT: Final = 60
_LETTERS_AT_ONCE: Final = 100


class Outbox:
    """What is posted while others are on their way goes in one write."""

    def __init__(self, redis: Redis) -> None:
        self._wire = Wire(redis)
        self._letters: dict[str, list[bytes]] = {}
        self._sending: asyncio.Task[None] | None = None

    def post(self, inbox: str, letter: bytes) -> None:
        self._letters.setdefault(inbox, []).append(letter)
        self._sending = self._sending or asyncio.create_task(self._send_all())

    async def close(self, patience: float = 0) -> None:
        if sending := self._sending:
            await asyncio.wait([sending], timeout=patience)
            await end(sending)
        await self._wire.aclose()

    async def _send_all(self) -> None:
        try:
            while self._letters:
                commands: list[Command] = []
                for inbox, letters in self._letters.items():
                    commands += ("RPUSH", inbox, *letters), ("EXPIRE", inbox, _SECONDS_KEPT)
                self._letters = {}
                # Redis may have closed the connection since it was last used.
                for _ in range(2):
                    with suppress(*LINK_ERRORS):
                        await self._wire.ask(*commands)
                        break
        finally:
            self._sending = None


async def keep_reading(redis: Redis, inbox: str, read: Callable[[bytes], None]) -> None:
    async with aclosing(Wire(redis)) as wire:
        while True:
            try:
                found = await wire.ask(("BLMPOP", 1, 1, inbox, "LEFT", "COUNT", _LETTERS_AT_ONCE))
            except LINK_ERRORS:
                await asyncio.sleep(RETRY_SECONDS)
                continue
            for letter in found[1] if found else ():
                read(letter)
