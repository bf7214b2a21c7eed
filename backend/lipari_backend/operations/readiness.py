"""Whether a server can do its work just now, as opposed to merely being alive."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from typing import Final, TypeAlias

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.storage.tables import AccountRow

_log = logging.getLogger(__name__)

_CHECK_SECONDS: Final = 3

Check: TypeAlias = Callable[[], Awaitable[object]]
"""Raises, or does not return, if the part that it asks is out of order."""


class Readiness:
    def __init__(self, checks: Mapping[str, Check]) -> None:
        self._checks = checks
        self._under_way: dict[str, asyncio.Task[bool]] = {}
        self._failing: set[str] = set()

    async def ask(self) -> dict[str, bool]:
        """For each part, whether it is in order. Probes that overlap share one question to it."""
        for name in self._checks:
            if name not in self._under_way or self._under_way[name].done():
                self._under_way[name] = asyncio.create_task(self._passes(name))
        asked = self._under_way.copy()
        await asyncio.wait(asked.values(), timeout=_CHECK_SECONDS)
        return {name: task.done() and task.result() for name, task in asked.items()}

    async def _passes(self, name: str) -> bool:
        try:
            await self._checks[name]()
        except Exception as error:
            if name not in self._failing:
                _log.warning("The server is not ready.", extra={"part": name, "reason": error})
            self._failing.add(name)
            return False
        self._failing.discard(name)
        return True


def read_something(session: Session) -> None:
    session.execute(select(AccountRow.id).limit(1))
