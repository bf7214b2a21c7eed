"""A project's versions. Where one is only read, `present` stands for the files as they are now."""

from fastapi import APIRouter

from lipari_backend.editing.rewriting import rewrite
from lipari_backend.schemas.projects import SourceText
from lipari_backend.schemas.versions import (
    FileChange,
    NewVersion,
    Restore,
    Version,
    VersionChange,
    VersionList,
)
from lipari_backend.versions import contents, listing, restoring
from lipari_backend.versions.keeping import keep_outcome
from lipari_backend.web.dependencies import MayEdit, MayRead, Server

router = APIRouter(prefix="/projects/{project_id}/versions")


@router.get("")
async def list_versions(access: MayRead, server: Server) -> VersionList:
    return await server.database.read(listing.list_versions, access.project_id)


@router.post("", status_code=201)
async def create_version(body: NewVersion, access: MayEdit, server: Server) -> Version:
    """Names the saved files as they are now."""
    version = await server.database.write(
        listing.name_the_present, server.settings, access.project_id, body.name
    )
    server.signals.notify(("versions", access.project_id))
    return version


@router.patch("/{version_id}")
async def change_version(
    version_id: str, body: VersionChange, access: MayEdit, server: Server
) -> Version:
    version = await server.database.write(
        listing.name_version, server.settings, access.project_id, version_id, body.name
    )
    server.signals.notify(("versions", access.project_id))
    return version


@router.get("/{version_id}/changes")
async def list_changed_files(
    version_id: str, access: MayRead, server: Server, since: str | None = None
) -> list[FileChange]:
    """The files that differ from those of the version `since`. Without it, all are new."""
    return await server.database.read(contents.compare, access.project_id, since, version_id)


@router.get("/{version_id}/files/{file_id}")
async def get_version_file(
    version_id: str, file_id: str, access: MayRead, server: Server
) -> SourceText:
    return await server.database.read(contents.read_file, access.project_id, version_id, file_id)


@router.post("/{version_id}/restore", status_code=204)
async def restore_version(version_id: str, body: Restore, access: MayEdit, server: Server) -> None:
    """Brings the files back as a new edit. What it replaces is kept as a version first."""
    project_id = access.project_id
    plan = await server.database.write(
        restoring.begin_restore, server.settings, access, version_id, body.file
    )
    server.signals.notify(("project", project_id), ("texts", project_id))
    for file_id, (before, text) in plan.texts.items():
        await rewrite(server.rooms, project_id, file_id, access.person_id, text, since=before)
    await server.database.write(keep_outcome, project_id, plan.replaced, plan.note)
    server.signals.notify(("versions", project_id))
