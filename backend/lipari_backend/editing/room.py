"""A file that is open on this server: it takes edits, and tells everyone once they are stored.

Other servers may have a room for the same file. The stored history keeps them in step.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Final, Protocol

from lipari_backend.editing.history import Change, Edit, Stretch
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

_EDITS_BEFORE_COMPACTING: Final = 300
_BYTES_BEFORE_COMPACTING: Final = 4_000_000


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
        history: Stretch,
        on_edit: Callable[["Room"], None],
        on_deserted: Callable[[], object],
    ) -> None:
        self.project_id = project_id
        self.file_id = file_id
        self.last_edit = history.last
        self.editors: set[Editor] = set()
        self._text = SharedText(history.updates)
        self._on_edit = on_edit
        self._on_deserted = on_deserted
        self._holders = 0
        self._unsaved: list[_Unsaved] = []
        self._being_saved = 0
        self._corrections: list[bytes] = []
        self._must_compact = False

    @property
    def is_saved(self) -> bool:
        return not self._unsaved

    @contextmanager
    def held_open(self) -> Iterator[None]:
        self._holders += 1
        try:
            yield
        finally:
            self._holders -= 1
            self._close_if_deserted()

    def join(self, editor: Editor, state_vector: bytes) -> None:
        update, ours = self._text.changes_since(state_vector), self._text.state_vector
        self.editors.add(editor)
        editor.tell(FileOpened(type="opened", file=self.file_id, update=update, state_vector=ours))

    def leave(self, editor: Editor) -> None:
        self.editors.discard(editor)
        self._close_if_deserted()

    def edit(
        self, editor: Editor, serial: int, update: bytes, check_growth: Callable[[int], None]
    ) -> None:
        is_news = self._text.apply(update, check_growth)
        self._unsaved.append(_Unsaved(editor, serial, update if is_news else None))
        self._on_edit(self)

    def take_in(self, stretch: Stretch) -> None:
        """Edits that another server has stored. They must not begin after `last_edit`."""
        if stretch.last < stretch.after:
            # Some that were stored are lost, and the next save brings them back.
            self._must_compact = True
        elif stretch.last <= self.last_edit:
            return
        self.last_edit = stretch.last
        updates = self._text.merge(stretch.updates, is_whole=stretch.is_whole)
        self._pass_on(updates, self.editors)

    def prepare(self) -> Change | None:
        """What is to be stored, if anything is. Edits that arrive from now on wait their turn."""
        self._being_saved = len(self._unsaved)
        edits = [Edit(each.update, each.editor.person_id) for each in self._unsaved if each.update]
        if not edits and not self._must_compact:
            return None
        text, corrections = self._text.settle()
        self._corrections += corrections
        since_compacting = self._text.history[1:]
        self._must_compact |= (
            len(since_compacting) >= _EDITS_BEFORE_COMPACTING
            or sum(map(len, since_compacting)) >= _BYTES_BEFORE_COMPACTING
        )
        edits += map(Edit, self._corrections)
        whole = self._text.compact() if self._must_compact else None
        return Change(self.project_id, self.file_id, self.last_edit, edits, text, whole)

    def confirm(self, last_edit: int = 0) -> None:
        """What was prepared is in the database."""
        batch = self._unsaved[: self._being_saved]
        del self._unsaved[: self._being_saved]
        corrections, self._corrections = self._corrections, []
        self.last_edit = max(self.last_edit, last_edit)
        self._must_compact = False
        writers = {each.editor for each in batch if each.update}
        has_it_all = writers if len(writers) == 1 and not corrections else set()
        updates = [each.update for each in batch if each.update] + corrections
        self._pass_on(updates, self.editors - has_it_all)
        for editor, serial in {unsaved.editor: unsaved.serial for unsaved in batch}.items():
            editor.tell(FileSaved(type="saved", file=self.file_id, serial=serial))
        self._close_if_deserted()

    def delay(self, message: str) -> None:
        for editor in {unsaved.editor for unsaved in self._unsaved}:
            editor.tell(SavingDelayed(type="delayed", file=self.file_id, message=message))

    def abandon(self, refusal: RefusalError) -> None:
        event = FileRefused(
            type="refused", file=self.file_id, code=refusal.code, message=str(refusal)
        )
        for editor in {unsaved.editor for unsaved in self._unsaved} & self.editors:
            editor.tell(event)
        self._unsaved.clear()
        # The file may come back from the bin, and later edits build on these.
        self._must_compact = True
        self._close_if_deserted()

    def _pass_on(self, updates: Sequence[bytes], editors: set[Editor]) -> None:
        if updates:
            event = FileEdited(type="edited", file=self.file_id, updates=list(updates))
            for editor in editors:
                editor.tell(event)

    def _close_if_deserted(self) -> None:
        if not (self.editors or self._unsaved or self._holders):
            self._on_deserted()
