"""A file's Yjs history in the database."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from lipari_backend.projects.files import find_file, touch_project
from lipari_backend.storage.tables import EditRow, digest_of
from lipari_backend.versions.keeping import note_change

_DRASTIC_LOSS_BYTES: Final = 200


class Edit(NamedTuple):
    content: bytes
    author_id: str | None = None


def read_history(session: Session, file_id: str) -> Sequence[bytes]:
    """Empty until the file is first opened."""
    edits = select(EditRow.content).where(EditRow.file_id == file_id).order_by(EditRow.id)
    return session.scalars(edits).all()


def begin_history(session: Session, project_id: str, file_id: str, seed: bytes) -> Sequence[bytes]:
    """Stores the seed unless the file has a history by now, and gives the history."""
    find_file(session, project_id, file_id)
    if history := read_history(session, file_id):
        return history
    session.add(EditRow(file_id=file_id, content=seed))
    return [seed]


def store_edits(
    session: Session,
    project_id: str,
    file_id: str,
    edits: Sequence[Edit],
    text: str,
    *,
    whole_history: bytes | None,
) -> None:
    """Stores edits together with the text that they lead to. A `whole_history` replaces all."""
    touch_project(session, project_id)
    file, size = find_file(session, project_id, file_id), len(text.encode())
    authors = {edit.author_id for edit in edits if edit.author_id}
    is_drastic = file.size - size >= max(_DRASTIC_LOSS_BYTES, file.size // 2)
    note_change(session, project_id, authors, is_drastic=is_drastic)
    file.text, file.size, file.digest = text, size, digest_of(text)
    if whole_history:
        session.execute(delete(EditRow).where(EditRow.file_id == file_id))
        edits = [Edit(whole_history)]
    session.execute(insert(EditRow), [{"file_id": file_id, **edit._asdict()} for edit in edits])
