"""Creating, moving, deleting and reading a project's files."""

from collections.abc import Mapping, Sequence
from typing import Any, Final, NamedTuple

from sqlalchemy import bindparam, func, select, update
from sqlalchemy.orm import Session

from lipari.core.decoding import clean_text
from lipari_backend.projects.paths import Tree, clean_path, lies_in
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.projects import FileInfo, SourceText
from lipari_backend.settings import Settings
from lipari_backend.storage.lookups import Lookup
from lipari_backend.storage.tables import DeletionRow, FileRow, ProjectRow, digest_of, new_id, now

# Built once, since typing and checking ask for them all the time.
_IN_PROJECT: Final = FileRow.project_id == bindparam("project")
_TEXT: Final = select(FileRow.text).where(_IN_PROJECT, FileRow.path == bindparam("path"))
_SIZE: Final = select(func.sum(FileRow.size)).where(_IN_PROJECT)
_PATH: Final = select(FileRow.path).where(_IN_PROJECT, FileRow.id == bindparam("file"))
_PLACE: Final = _PATH.add_columns(
    (_SIZE.correlate(None).scalar_subquery() - FileRow.size).label("size_of_other_files")
)


class FilePlace(NamedTuple):
    path: str
    size_of_other_files: int


def touch_project(session: Session, project_id: str) -> None:
    """Marks it as changed. This locks its row, so do it before reading what a change rests on."""
    touched = update(ProjectRow).where(ProjectRow.id == project_id).values(changed_at=now())
    if session.scalar(touched.returning(ProjectRow.id)) is None:
        raise not_found("project")


def find_project(session: Session, project_id: str) -> ProjectRow:
    """Locks its row, like `touch_project`, without marking it as changed."""
    if project := session.get(ProjectRow, project_id, with_for_update=True):
        return project
    raise not_found("project")


def list_files(session: Session, project_id: str) -> list[FileInfo]:
    rows = session.execute(select(FileRow.path, FileRow.id).where(FileRow.project_id == project_id))
    return [FileInfo(id=file_id, path=path) for path, file_id in sorted(rows)]


def find_file(session: Session, project_id: str, file_id: str) -> FileRow:
    file = session.get(FileRow, file_id)
    if file is None or file.project_id != project_id:
        raise not_found("file")
    return file


def path_of(project_id: str, file_id: str) -> Lookup[str]:
    asked = {"project": project_id, "file": file_id}
    return Lookup(_PATH, asked, lambda found: _existing(found).path)


def place_of(project_id: str, file_id: str) -> Lookup[FilePlace]:
    def as_place(found: Any) -> FilePlace:
        return FilePlace(_existing(found).path, int(found.size_of_other_files))

    return Lookup(_PLACE, {"project": project_id, "file": file_id}, as_place)


def _existing(file: Any) -> Any:
    if file is None:
        raise not_found("file")
    return file


def read_file(session: Session, project_id: str, file_id: str) -> SourceText:
    file = find_file(session, project_id, file_id)
    return SourceText(name=file.path, text=file.text)


def text_at(session: Session, project_id: str, path: str) -> str | None:
    return session.scalar(_TEXT, {"project": project_id, "path": path})


def paths_in(session: Session, project_id: str) -> Sequence[str]:
    return session.scalars(select(FileRow.path).filter_by(project_id=project_id)).all()


def project_size(session: Session, project_id: str) -> int:
    return int(session.scalar(_SIZE, {"project": project_id}) or 0)


def check_file_size(settings: Settings, path: str, size: int) -> None:
    if size > settings.max_source_bytes:
        raise too_large_file(settings, path)


def too_large_file(settings: Settings, path: str) -> RefusalError:
    return RefusalError("limit", f"{path} is too large: {settings.describe('source_bytes')}.")


def check_project_size(settings: Settings, *, files: int = 0, size: int = 0) -> None:
    if files > settings.max_project_files:
        raise too_many_files(settings)
    if size > settings.max_project_bytes:
        limit = settings.describe("project_bytes")
        raise RefusalError("limit", f"That is too much for one project: {limit}.")


def too_many_files(settings: Settings) -> RefusalError:
    limit = settings.describe("project_files")
    return RefusalError("limit", f"Those are too many files for one project: {limit}.")


def checked_text(path: str, text: str) -> str:
    if "\0" in text or text.encode(errors="replace").decode() != text:
        raise RefusalError("invalid", f"The content of {path} is not text.")
    return clean_text(text)


def file_row(project_id: str, path: str, text: str) -> FileRow:
    row = FileRow(id=new_id(), project_id=project_id, path=path, text=text)
    row.size, row.digest = len(text.encode()), digest_of(text)
    return row


def create_file(
    session: Session, settings: Settings, project_id: str, path: str, text: str
) -> FileInfo:
    path = clean_path(path)
    added, skipped = add_files(session, settings, project_id, {path: checked_text(path, text)})
    if skipped:
        raise RefusalError("conflict", skipped[0])
    return added[0]


def add_files(
    session: Session, settings: Settings, project_id: str, texts: Mapping[str, str]
) -> tuple[list[FileInfo], list[str]]:
    """The files added, and a sentence for each whose path is taken. Paths and texts are clean."""
    touch_project(session, project_id)
    present = list_files(session, project_id)
    tree = Tree(file.path for file in present)
    rows, skipped = [], []
    for path, text in texts.items():
        try:
            tree.add(path)
        except RefusalError as refusal:
            skipped.append(str(refusal))
            continue
        row = file_row(project_id, path, text)
        check_file_size(settings, path, row.size)
        rows.append(row)
    size = project_size(session, project_id) + sum(row.size for row in rows)
    check_project_size(settings, files=len(present) + len(rows), size=size)
    session.add_all(rows)
    return [FileInfo(id=row.id, path=row.path) for row in rows], skipped


def move_files(session: Session, project_id: str, path: str, new_path: str) -> None:
    path, new_path = clean_path(path), clean_path(new_path)
    moving, staying = _split(session, project_id, path)
    tree = Tree(file.path for file in staying)
    targets = {file.id: clean_path(new_path + file.path.removeprefix(path)) for file in moving}
    for target in targets.values():
        tree.add(target)
    give_paths(session, targets)


def give_paths(session: Session, targets: Mapping[str, str]) -> None:
    """By the files' ids. The caller has made sure that the paths are free."""
    # Moving `a` to `a/a` may give a file the path that another is about to leave.
    aside = {file_id: f"/{file_id}" for file_id in targets}
    for paths in (aside, targets) if targets else ():
        session.execute(update(FileRow), [{"id": key, "path": to} for key, to in paths.items()])


def delete_files(session: Session, project_id: str, path: str, author_id: str) -> None:
    """Moves them to the project's bin."""
    path = clean_path(path)
    doomed, _ = _split(session, project_id, path)
    move_to_bin(session, project_id, path, [file.id for file in doomed], author_id)


def move_to_bin(
    session: Session, project_id: str, path: str, file_ids: Sequence[str], author_id: str
) -> None:
    session.add(deletion := DeletionRow(project_id=project_id, path=path, author_id=author_id))
    session.flush()
    binned = update(FileRow).where(FileRow.id.in_(file_ids))
    session.execute(binned.values(project_id=None, deletion_id=deletion.id))


def _split(session: Session, project_id: str, path: str) -> tuple[list[FileInfo], list[FileInfo]]:
    """The files at or under `path`, which are about to change, and the others."""
    touch_project(session, project_id)
    files = list_files(session, project_id)
    inside = [file for file in files if lies_in(file.path, path)]
    if not inside:
        raise not_found("file or folder")
    return inside, [file for file in files if not lies_in(file.path, path)]
