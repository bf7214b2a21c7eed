"""Files' Yjs histories in the database. Within a file, the ids of edits grow as they are stored."""

from collections.abc import Mapping, Sequence
from typing import Final, Literal, NamedTuple, TypeAlias

from sqlalchemy import bindparam, delete, exists, func, insert, select, update
from sqlalchemy.orm import Session

from lipari_backend.projects.files import find_file, find_project
from lipari_backend.storage.tables import (
    EditRow,
    FileRow,
    FrozenTextRow,
    ProjectRow,
    digest_of,
    now,
)
from lipari_backend.versions.keeping import note_changes

DRASTIC_LOSS_BYTES: Final = 200


class Edit(NamedTuple):
    content: bytes
    author_id: str | None = None


class Stretch(NamedTuple):
    """A file's edits after the one with the id `after`, up to the one with the id `last`."""

    after: int
    last: int
    updates: Sequence[bytes]
    is_whole: bool = False
    """The history has been compacted meanwhile, and this is all of it."""


class Change(NamedTuple):
    """Edits, and the text that they lead to if the file's last edit is still `after`."""

    project_id: str
    file_id: str
    after: int
    edits: Sequence[Edit]
    text: str
    whole_history: bytes | None
    """Replaces all."""


class Stored(NamedTuple):
    last_edit: int
    concerns_runs: bool
    """The file has left a text that a run has frozen, or has come back to one."""


class _Before(NamedTuple):
    last_edit: int
    project_id: str | None
    """None in the bin."""
    size: int
    concerns_runs: bool


Outcome: TypeAlias = Stored | Stretch | Literal["busy", "gone"]
"""A stretch is what came first, so that nothing was stored."""

# Built once, since every key that is typed needs them.
_LAST_EDIT: Final = select(func.max(EditRow.id)).where(EditRow.file_id == FileRow.id)
_LAST_EDITS: Final = select(FileRow.id, func.coalesce(_LAST_EDIT.scalar_subquery(), 0)).where(
    FileRow.id.in_(bindparam("files", expanding=True))
)
_FILES: Final = _LAST_EDITS.add_columns(
    FileRow.project_id,
    FileRow.size,
    exists().where(
        FrozenTextRow.project_id == FileRow.project_id,
        (FrozenTextRow.digest == FileRow.digest)
        | FrozenTextRow.digest.in_(bindparam("new_digests", expanding=True)),
    ),
)
_FREE_PROJECTS: Final = (
    select(ProjectRow.id)
    .where(ProjectRow.id.in_(bindparam("projects", expanding=True)))
    .with_for_update(key_share=True, skip_locked=True)
)
_TOUCH_FREE_PROJECTS: Final = (
    update(ProjectRow)
    .where(ProjectRow.id.in_(_FREE_PROJECTS))
    .values(changed_at=bindparam("moment"))
    .returning(ProjectRow.id)
)
_MIRROR: Final = update(FileRow).where(FileRow.id == bindparam("file"))
_APPEND: Final = insert(EditRow).returning(EditRow.id, EditRow.file_id)


def read_history(session: Session, file_id: str, after: int = 0) -> Stretch:
    """Empty until the file is first opened."""
    edits = select(EditRow.id, EditRow.content).filter_by(file_id=file_id).order_by(EditRow.id)
    rows = session.execute(edits.where(EditRow.id >= after)).all()
    if rows and rows[0].id == after:
        return Stretch(after, rows[-1].id, [row.content for row in rows[1:]])
    if after and not rows:
        # The database has lost commits, as a replica that takes over may have.
        rows = session.execute(edits).all()
    return Stretch(after, rows[-1].id if rows else 0, [row.content for row in rows], is_whole=True)


def read_news(session: Session, known: Mapping[str, int]) -> dict[str, Stretch]:
    """Of those files whose last edit is not the one that is known."""
    return {
        file_id: read_history(session, file_id, known[file_id])
        for file_id, last in session.execute(_LAST_EDITS, {"files": list(known)}).all()
        if last != known[file_id]
    }


def begin_history(session: Session, project_id: str, file_id: str, seed: bytes) -> Stretch:
    """Stores the seed unless the file has a history by now, and gives the history."""
    find_project(session, project_id)
    find_file(session, project_id, file_id)
    if (history := read_history(session, file_id)).updates:
        return history
    session.add(EditRow(file_id=file_id, content=seed))
    return read_history(session, file_id)


def store_changes(session: Session, changes: Sequence[Change]) -> dict[str, Outcome]:
    """For any number of files in a handful of statements. It waits for no other writer."""
    connection = session.connection()
    wanted = {"projects": list({change.project_id for change in changes}), "moment": now()}
    locked = set(connection.scalars(_TOUCH_FREE_PROJECTS, wanted))
    digests = {change.file_id: digest_of(change.text) for change in changes}
    found = connection.execute(_FILES, {"files": [*digests], "new_digests": [*digests.values()]})
    files = {row.id: _Before(*row[1:]) for row in found}
    outcomes: dict[str, Outcome] = {}
    ready: list[tuple[Change, _Before]] = []
    for change in changes:
        before = files.get(change.file_id)
        if before is None or before.project_id != change.project_id:
            outcomes[change.file_id] = "gone"
        elif change.project_id not in locked:
            outcomes[change.file_id] = "busy"
        elif before.last_edit != change.after:
            outcomes[change.file_id] = read_history(session, change.file_id, change.after)
        else:
            ready.append((change, before))
    return {**outcomes, **_store(session, ready, digests)} if ready else outcomes


def _store(
    session: Session, ready: Sequence[tuple[Change, _Before]], digests: Mapping[str, str]
) -> dict[str, Stored]:
    authors: dict[str, set[str]] = {}
    drastic, texts, rows = set(), [], []
    for change, before in ready:
        file_id, text, size = change.file_id, change.text, len(change.text.encode())
        authors.setdefault(change.project_id, set()).update(
            edit.author_id for edit in change.edits if edit.author_id
        )
        if before.size - size >= max(DRASTIC_LOSS_BYTES, before.size // 2):
            drastic.add(change.project_id)
        texts.append({"file": file_id, "text": text, "size": size, "digest": digests[file_id]})
        edits = [Edit(change.whole_history)] if change.whole_history else change.edits
        rows += [{"file_id": file_id, **edit._asdict()} for edit in edits]
    note_changes(session, authors, drastic)
    connection = session.connection()
    connection.execute(_MIRROR, texts)
    lasts = {file_id: last for last, file_id in sorted(connection.execute(_APPEND, rows))}
    for change, _ in ready:
        if change.whole_history:
            older = (EditRow.file_id == change.file_id) & (EditRow.id <= change.after)
            connection.execute(delete(EditRow).where(older))
    return {
        change.file_id: Stored(lasts[change.file_id], before.concerns_runs)
        for change, before in ready
    }
