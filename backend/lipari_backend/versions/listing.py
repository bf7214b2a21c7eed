"""Listing and naming versions."""

from collections import defaultdict

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from lipari_backend.operations.quotas import require_room_for_named_version
from lipari_backend.schemas.projects import Person
from lipari_backend.schemas.versions import Version, VersionList
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import AccountRow
from lipari_backend.storage.together import VersionAuthorRow, VersionRow, WriterRow
from lipari_backend.versions.contents import find_version
from lipari_backend.versions.keeping import keep_version


def list_versions(session: Session, project_id: str) -> VersionList:
    writers = select(AccountRow).join(WriterRow).where(WriterRow.project_id == project_id)
    return VersionList(
        versions=_describe(session, VersionRow.project_id == project_id),
        writers=[
            Person(id=writer.id, name=writer.name)
            for writer in session.scalars(writers.order_by(AccountRow.name))
        ],
    )


def name_the_present(session: Session, settings: Settings, project_id: str, name: str) -> Version:
    require_room_for_named_version(session, settings, project_id)
    return _describe(session, VersionRow.id == keep_version(session, project_id, name).id)[0]


def name_version(
    session: Session, settings: Settings, project_id: str, version_id: str, name: str | None
) -> Version:
    version = find_version(session, project_id, version_id)
    if name is not None and version.name is None:
        require_room_for_named_version(session, settings, project_id)
    version.name = name
    return _describe(session, VersionRow.id == version_id)[0]


def _describe(session: Session, wanted: ColumnElement[bool]) -> list[Version]:
    authors = defaultdict(list)
    credits = select(VersionAuthorRow.version_id, AccountRow.id, AccountRow.name)
    credits = credits.join(AccountRow).join(VersionRow).where(wanted).order_by(AccountRow.name)
    for version_id, person_id, name in session.execute(credits):
        authors[version_id].append(Person(id=person_id, name=name))
    rows = session.scalars(select(VersionRow).where(wanted).order_by(VersionRow.number.desc()))
    return [
        Version(
            id=row.id,
            number=row.number,
            name=row.name,
            note=row.note,
            created_at=row.created_at,
            authors=authors[row.id],
        )
        for row in rows
    ]
