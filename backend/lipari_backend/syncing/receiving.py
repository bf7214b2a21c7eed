"""On the server: a project's contents, and taking a push."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import null, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.projects import files
from lipari_backend.projects.paths import Tree, clean_path
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import FileRow, ProjectRow
from lipari_backend.syncing.schemas import Contents, Push, PushedFile, StoredFile
from lipari_backend.versions.keeping import keep_version, note_change


class _Present(NamedTuple):
    id: str
    digest: str
    size: int


class Rewrite(NamedTuple):
    path: str
    file_id: str
    digest: str
    text: str


def contents_of(session: Session, project_id: str, with_texts: bool) -> Contents:
    columns = select(FileRow.path, FileRow.digest, FileRow.text if with_texts else null())
    rows = session.execute(columns.where(FileRow.project_id == project_id))
    listed = [
        StoredFile(path=path, sha256=digest, text=text) for path, digest, text in sorted(rows)
    ]
    return Contents(name=session.get_one(ProjectRow, project_id).name, files=listed)


def begin_push(
    session: Session, settings: Settings, access: Access, push: Push
) -> tuple[str, list[Rewrite]]:
    """Adds, moves and deletes. Gives the version from before, and the edits that are still due."""
    project_id = access.project_id
    replaced = keep_version(session, project_id).id
    note_change(session, project_id, [access.person_id])
    columns = select(FileRow.path, FileRow.id, FileRow.digest, FileRow.size)
    rows = session.execute(columns.where(FileRow.project_id == project_id))
    present = {row.path: _Present(row.id, row.digest, row.size) for row in rows}
    changes = _checked(push, present)

    texts = {
        path: files.checked_text(path, c.text) for path, c in changes.items() if c.text is not None
    }
    leaving = {path: changes[path].new_path for path in changes.keys() - texts.keys()}
    sizes = {path: file.size for path, file in present.items() if path not in leaving}
    sizes |= {path: len(text.encode()) for path, text in texts.items()}
    moves = {path: clean_path(target) for path, target in leaving.items() if target is not None}
    Tree([*sizes, *moves.values()])
    for path in texts:
        files.check_file_size(settings, path, sizes[path])
    size = sum(sizes.values()) + sum(present[path].size for path in moves)
    files.check_project_size(settings, files=len(sizes) + len(moves), size=size)

    for path in sorted(leaving.keys() - moves.keys()):
        files.move_to_bin(session, project_id, path, [present[path].id], access.person_id)
    files.give_paths(session, {present[path].id: target for path, target in moves.items()})
    new = {path: text for path, text in texts.items() if path not in present}
    session.add_all(files.file_row(project_id, path, text) for path, text in new.items())
    edited = [path for path in texts if path in present]
    return replaced, [Rewrite(p, present[p].id, present[p].digest, texts[p]) for p in edited]


def changed_meanwhile(path: str) -> RefusalError:
    return RefusalError(
        "conflict", f"{path} has just changed in the project. Pull, then push again."
    )


def _checked(push: Push, present: Mapping[str, _Present]) -> dict[str, PushedFile]:
    changes: dict[str, PushedFile] = {}
    for change in push.files:
        path = clean_path(change.path)
        if changes.setdefault(path, change) is not change:
            raise RefusalError("invalid", f"{path} is named twice.")
        if change.replaces != (present[path].digest if path in present else None):
            raise changed_meanwhile(path)
        if change.text is None and path not in present:
            raise RefusalError("invalid", f"{path} is new, and needs a text.")
        if change.text is not None and change.new_path is not None:
            raise RefusalError("invalid", f"{path} can get a text or a new path, but not both.")
    return changes
