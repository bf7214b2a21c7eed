"""Restoring a version. Its files get their places here, and their texts as ordinary edits."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import delete, exists, select, update
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.projects import files
from lipari_backend.projects.paths import Tree
from lipari_backend.refusals import not_found
from lipari_backend.schemas.versions import PRESENT
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import DeletionRow, FileRow, digest_of
from lipari_backend.versions.contents import Entry, contents, find_version, text_with
from lipari_backend.versions.keeping import keep_version, note_change


class Plan(NamedTuple):
    texts: dict[str, tuple[str, str]]
    """By the files' ids: the text that was there, and that which is still to be written."""
    note: str
    replaced: str
    """The version that holds what was there before."""


def begin_restore(
    session: Session, settings: Settings, access: Access, version_id: str, only: str | None
) -> Plan:
    project_id = access.project_id
    version = find_version(session, project_id, version_id)
    wanted = contents(session, project_id, version_id)
    source = version.name or f"version {version.number}"
    if only is not None:
        if only not in wanted:
            raise not_found("file in this version")
        wanted, source = {only: wanted[only]}, f"{wanted[only].path} from {source}"
    texts = {key: text_with(session, project_id, entry.digest) for key, entry in wanted.items()}
    replaced = keep_version(session, project_id).id
    note_change(session, project_id, [access.person_id])

    present = contents(session, project_id, PRESENT)
    heirs = {entry.path: key for key, entry in present.items() if key not in wanted}
    rows = {
        key: _row_for(session, project_id, key, heirs.get(entry.path))
        for key, entry in wanted.items()
    }
    taken = {row.id for row in rows.values()}
    others = [entry.path for key, entry in present.items() if key not in taken]
    if only is None:
        for path in others:
            files.delete_files(session, project_id, path, access.person_id)
        others = []
    elif only in present:
        wanted = {only: present[only]}
    Tree([*others, *(entry.path for entry in wanted.values())])
    _place(session, project_id, rows, wanted)

    sizes = {key: len(text.encode()) for key, text in texts.items()}
    for key, size in sizes.items():
        files.check_file_size(settings, wanted[key].path, size)
    growth = sum(sizes[key] - row.size for key, row in rows.items())
    size = files.project_size(session, project_id) + growth
    files.check_project_size(settings, files=len(others) + len(rows), size=size)
    changed = {key: row for key, row in rows.items() if row.digest != digest_of(texts[key])}
    due = {row.id: (row.text, texts[key]) for key, row in changed.items()}
    return Plan(due, f"Restored {source}", replaced)


def _row_for(session: Session, project_id: str, file_id: str, heir_id: str | None) -> FileRow:
    """The file itself, else the one that has its path now, else itself from the bin, else a new
    one. An id is never used again, for a browser may hold the history that it named.
    """
    row = session.get(FileRow, file_id)
    if heir_id and (row is None or row.project_id is None):
        return session.get_one(FileRow, heir_id)
    if row is None:
        session.add(row := files.file_row(project_id, f"/{file_id}", ""))
        session.flush()
    return row


def _place(
    session: Session, project_id: str, rows: Mapping[str, FileRow], wanted: Mapping[str, Entry]
) -> None:
    files.give_paths(session, {row.id: wanted[key].path for key, row in rows.items()})
    returning = update(FileRow).where(FileRow.id.in_([row.id for row in rows.values()]))
    session.execute(returning.values(project_id=project_id, deletion_id=None))
    is_empty = ~exists(select(FileRow.id).where(FileRow.deletion_id == DeletionRow.id))
    session.execute(delete(DeletionRow).where(DeletionRow.project_id == project_id, is_empty))
