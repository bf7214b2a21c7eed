"""The files of a version, or of the present."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.projects import files
from lipari_backend.refusals import not_found
from lipari_backend.schemas.projects import SourceText
from lipari_backend.schemas.versions import PRESENT, FileChange
from lipari_backend.storage.tables import FileRow
from lipari_backend.storage.together import VersionFileRow, VersionRow, VersionTextRow


class Entry(NamedTuple):
    path: str
    digest: str


def find_version(session: Session, project_id: str, version_id: str) -> VersionRow:
    version = session.get(VersionRow, version_id)
    if version is None or version.project_id != project_id:
        raise not_found("version")
    return version


def contents(session: Session, project_id: str, version_id: str) -> dict[str, Entry]:
    """By the files' ids."""
    if version_id == PRESENT:
        wanted = select(FileRow.id, FileRow.path, FileRow.digest).filter_by(project_id=project_id)
    else:
        wanted = select(
            VersionFileRow.file_id, VersionFileRow.path, VersionFileRow.digest
        ).filter_by(version_id=find_version(session, project_id, version_id).id)
    return {file_id: Entry(path, digest) for file_id, path, digest in session.execute(wanted)}


def read_file(session: Session, project_id: str, version_id: str, file_id: str) -> SourceText:
    if version_id == PRESENT:
        return files.read_file(session, project_id, file_id)
    find_version(session, project_id, version_id)
    file = session.get(VersionFileRow, (version_id, file_id))
    if file is None:
        raise not_found("file in this version")
    return SourceText(name=file.path, text=text_with(session, project_id, file.digest))


def text_with(session: Session, project_id: str, digest: str) -> str:
    return session.get_one(VersionTextRow, (project_id, digest)).text


def compare(
    session: Session, project_id: str, since: str | None, version_id: str
) -> list[FileChange]:
    old = contents(session, project_id, since) if since else {}
    return _changes(old, contents(session, project_id, version_id))


def _changes(old: Mapping[str, Entry], new: Mapping[str, Entry]) -> list[FileChange]:
    either = {**old, **new}
    return [
        FileChange(
            file=file_id,
            old_path=before.path if before else None,
            path=after.path if after else None,
            is_edited=before is None or after is None or before.digest != after.digest,
        )
        for file_id in sorted(either, key=either.__getitem__)
        if (before := old.get(file_id)) != (after := new.get(file_id))
    ]
