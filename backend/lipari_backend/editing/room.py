"""A file that is open somewhere: it takes edits, stores them, and only then tells everyone."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Protocol

from lipari_backend.editing.history import Edit, store_edits
from lipari_backend.editing.shared_text import SharedText
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.project_socket import (
    AnyProjectEvent,
    FileEdited,
    FileOpened,
    FileRefused,
    FileSaved,
    SavingDelayed,
)
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database

_log = logging.getLogger(__name__)

_EDITS_BEFORE_COMPACTING: Final = 300
_BYTES_BEFORE_COMPACTING: Final = 4_000_000
_RETRY_SECONDS: Final = 1.0
# Every editor hears of every transaction, so a crowd gets fewer and larger ones.
_REST_SECONDS_PER_EDITOR: Final = 0.0004


class Editor(Protocol):
    person_id: str

    def tell(self, event: AnyProjectEvent) -> None:
        """Queues the event without waiting."""


@dataclass(frozen=True)
class _Unsaved:
    editor: Editor
    serial: int
    update: bytes | None
    """None if it changed nothing."""


class Room:
    def __init__(
        self,
        project_id: str,
        file_id: str,
        text: SharedText,
        database: Database,
        signals: Signals,
        on_deserted: Callable[[], object],
    ) -> None:
        self._project_id = project_id
        self._file_id = file_id
        self._text = text
        self._database = database
        self._signals = signals
        self._on_deserted = on_deserted
        self._editors: set[Editor] = set()
        self._unsaved: list[_Unsaved] = []
        self._corrections: list[bytes] = []
        self._must_compact = False
        self.saving: asyncio.Task[None] | None = None

    def join(self, editor: Editor, state_vector: bytes) -> None:
        try:
            update = self._text.changes_since(state_vector)
        except RefusalError:
            self.leave(editor)
            raise
        self._editors.add(editor)
        ours = self._text.state_vector
        editor.tell(FileOpened(type="opened", file=self._file_id, update=update, state_vector=ours))

    def leave(self, editor: Editor) -> None:
        self._editors.discard(editor)
        self._close_if_deserted()

    def edit(
        self, editor: Editor, serial: int, update: bytes, check_growth: Callable[[int], None]
    ) -> None:
        is_news = self._text.apply(update, check_growth)
        self._unsaved.append(_Unsaved(editor, serial, update if is_news else None))
        # The room's own task saves, so that an edit outlives the connection that brought it.
        self.saving = self.saving or asyncio.create_task(self._save_all())

    async def _save_all(self) -> None:
        """What arrives during one transaction goes into the next, all together."""
        while self._unsaved:
            batch = self._unsaved.copy()
            try:
                await self._store(batch)
            except RefusalError as refusal:
                if refusal.code == "not-found":
                    # The file may come back from the bin, and later edits build on these.
                    self._must_compact = True
                    self._abandon(refusal)
                else:
                    await self._delay(str(refusal))
            except Exception:
                _log.exception("Saving a file failed.")
                await self._delay("The server cannot save just now. Its log says why.")
            else:
                del self._unsaved[: len(batch)]
                self._announce(batch)
                await asyncio.sleep(_REST_SECONDS_PER_EDITOR * len(self._editors))
        self.saving = None
        self._close_if_deserted()

    async def _store(self, batch: list[_Unsaved]) -> None:
        edits = [Edit(each.update, each.editor.person_id) for each in batch if each.update]
        if not edits and not self._must_compact:
            return
        text, corrections = self._text.settle()
        self._corrections += corrections
        since_compacting = self._text.history[1:]
        self._must_compact |= (
            len(since_compacting) >= _EDITS_BEFORE_COMPACTING
            or sum(map(len, since_compacting)) >= _BYTES_BEFORE_COMPACTING
        )
        await self._database.write(
            store_edits,
            self._project_id,
            self._file_id,
            [*edits, *map(Edit, self._corrections)],
            text,
            whole_history=self._text.compact() if self._must_compact else None,
        )
        self._must_compact = False
        self._signals.notify(("texts", self._project_id))

    def _abandon(self, refusal: RefusalError) -> None:
        event = FileRefused(
            type="refused", file=self._file_id, code=refusal.code, message=str(refusal)
        )
        for editor in {unsaved.editor for unsaved in self._unsaved} & self._editors:
            editor.tell(event)
        self._unsaved.clear()

    async def _delay(self, message: str) -> None:
        for editor in {unsaved.editor for unsaved in self._unsaved}:
            editor.tell(SavingDelayed(type="delayed", file=self._file_id, message=message))
        await asyncio.sleep(_RETRY_SECONDS)

    def _announce(self, batch: list[_Unsaved]) -> None:
        corrections, self._corrections = self._corrections, []
        if updates := [each.update for each in batch if each.update] + corrections:
            event = FileEdited(type="edited", file=self._file_id, updates=updates)
            writers = {each.editor for each in batch if each.update}
            has_it_all = writers if len(writers) == 1 and not corrections else set()
            for editor in self._editors - has_it_all:
                editor.tell(event)
        for editor, serial in {unsaved.editor: unsaved.serial for unsaved in batch}.items():
            editor.tell(FileSaved(type="saved", file=self._file_id, serial=serial))

    def _close_if_deserted(self) -> None:
        if not self._editors and self.saving is None:
            self._on_deserted()
