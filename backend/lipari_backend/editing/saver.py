"""Stores the edits of all this server's rooms. What arrives during one transaction goes into the
next, all together, so the busier the server is, the less each key costs.
"""

import asyncio
import logging
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Final
from weakref import WeakSet

from lipari_backend.editing.history import Change, Outcome, Stored, Stretch, store_changes
from lipari_backend.editing.plain_edits import store_plain_changes
from lipari_backend.editing.room import Room
from lipari_backend.refusals import OutageError, not_found
from lipari_backend.storage.database import Database

_log = logging.getLogger(__name__)

_RETRY_SECONDS: Final = 1.0
# Every editor hears of every transaction, so a crowd gets fewer and larger ones.
_REST_SECONDS_PER_EDITOR: Final = 0.0004
_REST_SECONDS_PER_ROOM: Final = 0.015
_LONGEST_REST_SECONDS: Final = 0.07


class Saver:
    """It has a task of its own, so that an edit outlives the connection that brought it."""

    def __init__(
        self, database: Database, on_stored: Callable[[list[tuple[Change, Stored]]], None]
    ):
        self.task: asyncio.Task[None] | None = None
        self.due: dict[Room, float] = {}
        self._unsure: WeakSet[Room] = WeakSet()
        """A commit that seemed to fail may have changed their text."""
        self._database = database
        self._on_stored = on_stored

    def note(self, room: Room) -> None:
        self.due.setdefault(room, 0)
        self.task = self.task or asyncio.create_task(self._save_all())

    async def _save_all(self) -> None:
        while self.due:
            began = time.monotonic()
            rooms = [room for room, at in self.due.items() if at <= began]
            # Whoever was overtaken by another server tries again while that one rests.
            await self._save(await self._save(rooms))
            self.due = {room: at for room, at in self.due.items() if not room.is_saved}
            # A slow transaction has gathered enough for the next, but other servers need a gap.
            rest = self._rest_after(rooms)
            await asyncio.sleep(max(rest - (time.monotonic() - began), rest / 3))
        self.task = None

    def _rest_after(self, rooms: Sequence[Room]) -> float:
        crowd = max((len(room.editors) for room in rooms), default=0)
        others = len({*rooms, *self.due}) - 1 if rooms else 1
        busy = min(_REST_SECONDS_PER_ROOM * others, _LONGEST_REST_SECONDS)
        return max(_REST_SECONDS_PER_EDITOR * crowd, busy)

    async def _save(self, rooms: Sequence[Room]) -> list[Room]:
        """Gives those that have been overtaken."""
        try:
            return await self._try_to_save(rooms)
        except OutageError as outage:
            message = str(outage)
        except Exception:
            if len(rooms) > 1:
                # One file's trouble must not hold up the others.
                return [each for room in rooms for each in await self._save([room])]
            _log.exception("Saving a file failed.")
            message = "The server cannot save just now. Its log says why."
        for room in rooms:
            room.delay(message)
            self._unsure.add(room)
            self.due[room] = time.monotonic() + _RETRY_SECONDS
        return []

    async def _try_to_save(self, rooms: Sequence[Room]) -> list[Room]:
        changes: dict[Room, Change] = {}
        for room in rooms:
            if change := None if room.is_saved else room.prepare():
                changes[room] = change
            elif not room.is_saved:
                room.confirm()
        stored = await store_plain_changes(self._database, list(changes.values()))
        self._conclude(changes, stored)
        if rest := [change for change in changes.values() if change.file_id not in stored]:
            return self._conclude(changes, await self._database.write_rows(store_changes, rest))
        return []

    def _conclude(
        self, changes: Mapping[Room, Change], outcomes: Mapping[str, Outcome]
    ) -> list[Room]:
        overtaken, stored = [], []
        for room, change in changes.items():
            match outcomes.get(room.file_id):
                case Stored(last, concerns_runs):
                    room.confirm(last)
                    stored.append((change, Stored(last, concerns_runs or room in self._unsure)))
                    self._unsure.discard(room)
                case Stretch() as news:
                    room.take_in(news)
                    overtaken.append(room)
                case "gone":
                    room.abandon(not_found("file"))
        if stored:
            self._on_stored(stored)
        return overtaken
