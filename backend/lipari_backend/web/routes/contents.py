"""A project's files all together: as a zip, and for `lipari push` and `lipari pull`."""

import asyncio
from urllib.parse import quote

from fastapi import APIRouter, Response

from lipari_backend.editing.rewriting import rewrite
from lipari_backend.projects.archives import archive_of
from lipari_backend.syncing import receiving
from lipari_backend.syncing.schemas import Contents, Push
from lipari_backend.versions.keeping import keep_outcome
from lipari_backend.web.dependencies import MayEdit, MayRead, Server

router = APIRouter(prefix="/projects/{project_id}")


@router.get("/zip", response_class=Response)
async def export_project(access: MayRead, server: Server) -> Response:
    """The saved files in one folder, with the locked modules that you may read."""
    archive = await server.database.read(archive_of, server.settings, access)
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(archive.name)}.zip"}
    return Response(await asyncio.to_thread(archive.zipped), 200, headers, "application/zip")


@router.get("/contents")
async def get_contents(access: MayRead, server: Server, with_texts: bool = False) -> Contents:
    """Every saved file, as of one moment."""
    return await server.database.read(receiving.contents_of, access.project_id, with_texts)


@router.patch("/contents", status_code=204)
async def change_contents(body: Push, access: MayEdit, server: Server) -> None:
    """Refused as a `conflict` unless each file is as the caller last saw it.

    A new text arrives as an edit, and what it replaces is kept as a version first.
    """
    project_id = access.project_id
    replaced, due = await server.database.write(receiving.begin_push, server.settings, access, body)
    server.signals.notify(("project", project_id), ("texts", project_id))
    for each in due:
        if not await rewrite(
            server.rooms, project_id, each.file_id, access.person_id, each.text, each.digest
        ):
            raise receiving.changed_meanwhile(each.path)
    await server.database.write(keep_outcome, project_id, replaced, "Pushed from a folder")
    server.signals.notify(("versions", project_id))
