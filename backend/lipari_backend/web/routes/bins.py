"""Deleted projects, and a project's deleted files."""

from fastapi import APIRouter

from lipari_backend.schemas.projects import FileInfo
from lipari_backend.schemas.sharing import DeletedProject, Deletion
from lipari_backend.sharing import bin as stored
from lipari_backend.versions.keeping import as_change
from lipari_backend.web.dependencies import (
    AccountHolder,
    MayEdit,
    MayManage,
    MayManageDeleted,
    Server,
)

router = APIRouter()


@router.get("/bin")
async def list_deleted_projects(person: AccountHolder, server: Server) -> list[DeletedProject]:
    """Those of which you are an owner."""
    return await server.database.read(stored.list_deleted_projects, server.settings, person.id)


@router.post("/bin/{project_id}/restore", status_code=204)
async def restore_project(access: MayManageDeleted, server: Server) -> None:
    """It comes back with its runs, people and share links."""
    await server.database.write(stored.restore_project, access.project_id)


@router.delete("/bin/{project_id}", status_code=204)
async def destroy_project(access: MayManageDeleted, server: Server) -> None:
    """Deletes it for good: ask the user first."""
    await server.database.write(stored.destroy_project, access.project_id)


@router.get("/projects/{project_id}/bin")
async def list_deletions(access: MayEdit, server: Server) -> list[Deletion]:
    return await server.database.read(stored.list_deletions, server.settings, access.project_id)


@router.post("/projects/{project_id}/bin/{deletion_id}/restore")
async def restore_files(deletion_id: str, access: MayEdit, server: Server) -> list[FileInfo]:
    """Where a name has been taken since, they come back under another."""
    restored = await server.database.write(
        as_change, access, stored.restore_files, server.settings, access.project_id, deletion_id
    )
    server.signals.notify(("project", access.project_id), ("texts", access.project_id))
    return restored


@router.delete("/projects/{project_id}/bin/{deletion_id}", status_code=204)
async def destroy_files(deletion_id: str, access: MayManage, server: Server) -> None:
    """Deletes them for good: ask the user first."""
    await server.database.write(stored.destroy_files, access.project_id, deletion_id)
