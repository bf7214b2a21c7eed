"""Edits that the server makes in a person's name. They merge with what others type meanwhile."""

import asyncio
from difflib import SequenceMatcher
from itertools import accumulate
from os.path import commonprefix
from typing import Final

from lipari_backend.editing.rooms import Rooms
from lipari_backend.editing.shared_text import NOTHING_KNOWN, Splice, spliced, text_of
from lipari_backend.refusals import OutageError, RefusalError, not_found
from lipari_backend.schemas.project_socket import (
    AnyProjectEvent,
    FileOpened,
    FileRefused,
    FileSaved,
    SavingDelayed,
)
from lipari_backend.storage.tables import digest_of

# Matching takes more than linear time. Past this, all between the first and last change is new.
_MOST_LINES_MATCHED: Final = 3_000


async def rewrite(
    rooms: Rooms,
    project_id: str,
    file_id: str,
    person_id: str,
    text: str,
    over: str | None = None,
    since: str | None = None,
) -> bool:
    """Gives a file this text, and waits until it is saved. Lines that stay keep their comments.

    With `over`, it does so only if the text has that digest now, and tells whether it had.
    With `since`, an earlier text of the file, what has been typed after that stays.
    """
    editor = _StandIn(person_id)
    room = await rooms.join(project_id, file_id, editor, NOTHING_KNOWN)
    try:
        old = text_of(editor.copy)
        if over is not None and digest_of(old) != over:
            return False
        splices = await asyncio.to_thread(merged, old if since is None else since, old, text)
        room.edit(editor, 1, spliced(editor.copy, splices), check_growth=lambda _: None)
        if refusal := await editor.outcome.get():
            raise refusal
        return True
    finally:
        room.leave(editor)


class _StandIn:
    def __init__(self, person_id: str) -> None:
        self.person_id = person_id
        self.copy = b""
        self.outcome: asyncio.Queue[RefusalError | None] = asyncio.Queue()

    def tell(self, event: AnyProjectEvent) -> None:
        match event:
            case FileOpened():
                self.copy = event.update
            case FileSaved():
                self.outcome.put_nowait(None)
            case SavingDelayed():
                self.outcome.put_nowait(OutageError(event.message))
            case FileRefused():
                self.outcome.put_nowait(not_found("file"))


def merged(base: str, present: str, wanted: str) -> list[Splice]:
    """Makes in `present` the changes from `base` to `wanted`, and removes nothing that is new."""
    if present == base:
        return differences(base, wanted)
    theirs = differences(base, present)
    # The stretches of `base` that are still there, each with how far it has moved.
    kept, done, shift = [], 0, 0
    for start, end, text in [*theirs, Splice(len(base), len(base), "")]:
        kept.append((done, start, shift))
        done, shift = end, shift + len(text) - (end - start)
    found = []
    for start, end, text in (each for each in differences(base, wanted) if each not in theirs):
        for first, last, shift in (each for each in kept if each[1] >= start):
            if first <= end or text:
                at = max(first, start)
                found.append(Splice(at + shift, max(at, min(last, end)) + shift, text))
            text = ""
    return found


def differences(old: str, new: str) -> list[Splice]:
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    if max(len(before), len(after)) > _MOST_LINES_MATCHED:
        return [_narrowed(0, old, new)]
    starts = [0, *accumulate(map(len, before))]
    return [
        _narrowed(starts[first], "".join(before[first:last]), "".join(after[start:end]))
        for kind, first, last, start, end in SequenceMatcher(None, before, after).get_opcodes()
        if kind != "equal"
    ]


def _narrowed(start: int, old: str, new: str) -> Splice:
    head = len(commonprefix([old, new]))  # noqa: RUF071 (it is the characters that are wanted)
    tail = len(commonprefix([old[head:][::-1], new[head:][::-1]]))  # noqa: RUF071
    return Splice(start + head, start + len(old) - tail, new[head : len(new) - tail])
