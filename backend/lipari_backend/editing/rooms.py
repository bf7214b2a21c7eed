"""The open files of this server: one room for each, for as long as it is used or unsaved."""

import asyncio
import logging
from collections.abc import Iterable
from contextlib import suppress
from typing import Final
from weakref import WeakValueDictionary

from lipari_backend.cluster.bus import Bus
from lipari_backend.editing.history import (
    Change,
    Stored,
    Stretch,
    begin_history,
    read_history,
    read_news,
)
from lipari_backend.editing.room import Editor, Room
from lipari_backend.editing.saver import Saver
from lipari_backend.editing.shared_text import seed
from lipari_backend.projects.files import read_file
from lipari_backend.refusals import OutageError
from lipari_backend.schemas.base import Schema
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database

_log = logging.getLogger(__name__)

_DRAIN_SECONDS: Final = 20
_RETRY_SECONDS: Final = 1
_LARGEST_NOTE_BYTES: Final = 50_000


class _Stored(Schema):
    """Tells the other servers of a commit."""

    file: str
    after: int
    last: int
    updates: list[bytes] | None
    """None if they are to be read from the database."""


class Rooms:
    def __init__(self, database: Database, signals: Signals, bus: Bus) -> None:
        self._database = database
        self._signals = signals
        self._bus = bus
        self._saver = Saver(database, self._announce)
        self._rooms: dict[str, Room] = {}
        self._doors: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._behind: set[str] = set()
        self._catching_up: asyncio.Task[None] | None = None
        self._send = bus.topic("edits", _Stored, self._hear)
        for occasion in (bus.on_gap, bus.on_silence):
            occasion.append(lambda: self._doubt(self._rooms))

    async def join(
        self, project_id: str, file_id: str, editor: Editor, state_vector: bytes
    ) -> Room:
        """The caller has made sure that the file is in the project."""
        door = self._doors.setdefault(file_id, asyncio.Lock())
        async with door:
            if file_id not in self._rooms:
                history = await self._history(project_id, file_id)
                self._rooms[file_id] = Room(
                    project_id, file_id, history, self._saver.note, lambda: self._rooms.pop(file_id)
                )
            room = self._rooms[file_id]
            with room.held_open():
                # Whatever was saved through another server before now must be in the copy.
                if self._bus.is_shared:
                    await self._catch_up([file_id])
                room.join(editor, state_vector)
            return room

    async def _history(self, project_id: str, file_id: str) -> Stretch:
        if (history := await self._database.read(read_history, file_id)).updates:
            return history
        file = await self._database.read(read_file, project_id, file_id)
        return await self._database.write(begin_history, project_id, file_id, seed(file.text))

    def _announce(self, stored: list[tuple[Change, Stored]]) -> None:
        for change, (last, concerns_runs) in stored:
            updates = [edit.content for edit in change.edits]
            fits = not change.whole_history and sum(map(len, updates)) <= _LARGEST_NOTE_BYTES
            carried = updates if fits else None
            self._send(_Stored(file=change.file_id, after=change.after, last=last, updates=carried))
            if concerns_runs:
                self._signals.notify(("texts", change.project_id))

    def _hear(self, note: _Stored) -> None:
        room = self._rooms.get(note.file)
        if room is None or note.last <= room.last_edit:
            return
        if note.updates is not None and note.after == room.last_edit:
            room.take_in(Stretch(note.after, note.last, note.updates))
        else:
            self._doubt([note.file])

    def _doubt(self, file_ids: Iterable[str]) -> None:
        self._behind.update(file_ids)
        self._catching_up = self._catching_up or asyncio.create_task(self._settle_doubts())

    async def _settle_doubts(self) -> None:
        try:
            while self._behind:
                file_ids, self._behind = self._behind, set()
                with suppress(OutageError):
                    await self._catch_up(file_ids)
                    continue
                self._behind |= file_ids
                await asyncio.sleep(_RETRY_SECONDS)
        finally:
            self._catching_up = None

    async def _catch_up(self, file_ids: Iterable[str]) -> None:
        if rooms := {each: self._rooms[each] for each in file_ids if each in self._rooms}:
            known = {file_id: room.last_edit for file_id, room in rooms.items()}
            for file_id, news in (await self._database.read(read_news, known)).items():
                rooms[file_id].take_in(news)

    async def drain(self) -> None:
        """Waits until every edit that has arrived is stored."""
        if self._saver.task:
            await asyncio.wait([self._saver.task], timeout=_DRAIN_SECONDS)
        if unsaved := len(self._saver.due):
            _log.error("Edits of %d files are unsaved. Their pages keep them.", unsaved)
