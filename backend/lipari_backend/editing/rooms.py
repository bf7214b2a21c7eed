"""The open files of this server: one room for each, for as long as it is used or unsaved."""

import asyncio
import logging
from collections.abc import Sequence
from typing import Final
from weakref import WeakValueDictionary

from lipari_backend.editing.history import begin_history, read_history
from lipari_backend.editing.room import Editor, Room
from lipari_backend.editing.shared_text import SharedText, seed
from lipari_backend.projects.files import read_file
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database

_log = logging.getLogger(__name__)

_DRAIN_SECONDS: Final = 20


class Rooms:
    def __init__(self, database: Database, signals: Signals) -> None:
        self._database = database
        self._signals = signals
        self._rooms: dict[str, Room] = {}
        self._doors: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    async def join(
        self, project_id: str, file_id: str, editor: Editor, state_vector: bytes
    ) -> Room:
        """The caller has made sure that the file is in the project."""
        door = self._doors.setdefault(file_id, asyncio.Lock())
        async with door:
            if file_id not in self._rooms:
                self._rooms[file_id] = Room(
                    project_id,
                    file_id,
                    SharedText(await self._history(project_id, file_id)),
                    self._database,
                    self._signals,
                    on_deserted=lambda: self._rooms.pop(file_id),
                )
            room = self._rooms[file_id]
            room.join(editor, state_vector)
            return room

    async def _history(self, project_id: str, file_id: str) -> Sequence[bytes]:
        if history := await self._database.read(read_history, file_id):
            return history
        file = await self._database.read(read_file, project_id, file_id)
        return await self._database.write(begin_history, project_id, file_id, seed(file.text))

    async def drain(self) -> None:
        """Waits until every edit that has arrived is stored."""
        if saving := [room.saving for room in self._rooms.values() if room.saving]:
            _, unfinished = await asyncio.wait(saving, timeout=_DRAIN_SECONDS)
            if unfinished:
                _log.error("Edits of %d files are unsaved. Their pages keep them.", len(unfinished))
