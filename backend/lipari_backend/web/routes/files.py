"""A project's files. Their text is edited over the project's websocket."""

import asyncio

from fastapi import APIRouter, Response, UploadFile

from lipari.notations.recognition import is_source
from lipari_backend.accounts.rights import Access
from lipari_backend.projects import catalogue, uploads
from lipari_backend.projects import files as stored
from lipari_backend.schemas.projects import Analysis, FileInfo, Imported, Move, NewFile, SourceText
from lipari_backend.services import Services
from lipari_backend.versions.keeping import as_change
from lipari_backend.web.answers import answered
from lipari_backend.web.dependencies import MayEdit, MayRead, Server
from lipari_backend.workers.jobs import Analyse

router = APIRouter(prefix="/projects/{project_id}/files")


async def unpack_uploads(server: Services, files: list[UploadFile]) -> uploads.Upload:
    named = [(file.filename or "", file.file) for file in files]
    return await asyncio.to_thread(uploads.unpack, server.settings, named)


def _announce(server: Services, access: Access) -> None:
    server.signals.notify(("project", access.project_id), ("texts", access.project_id))


@router.post("", status_code=201)
async def create_file(body: NewFile, access: MayEdit, server: Server) -> FileInfo:
    file = await server.database.write(
        as_change,
        access,
        stored.create_file,
        server.settings,
        access.project_id,
        body.path,
        body.text,
    )
    _announce(server, access)
    return file


@router.post("/import", status_code=201)
async def import_files(files: list[UploadFile], access: MayEdit, server: Server) -> Imported:
    """Adds dropped files, sent as for a new project. One whose path is taken is skipped."""
    upload = await unpack_uploads(server, files)
    added, skipped = await server.database.write(
        as_change, access, stored.add_files, server.settings, access.project_id, upload.texts
    )
    _announce(server, access)
    project = await server.database.read(catalogue.describe_project, access)
    return Imported(project=project, added=added, skipped=upload.skipped + skipped)


@router.post("/move", status_code=204)
async def move_files(body: Move, access: MayEdit, server: Server) -> None:
    await server.database.write(
        as_change, access, stored.move_files, access.project_id, body.path, body.new_path
    )
    _announce(server, access)


@router.delete("", status_code=204)
async def delete_files(path: str, access: MayEdit, server: Server) -> None:
    """Moves a file, or a folder with all that is in it, to the project's bin."""
    await server.database.write(
        as_change, access, stored.delete_files, access.project_id, path, access.person_id
    )
    _announce(server, access)


@router.get("/{file_id}")
async def get_file(file_id: str, access: MayRead, server: Server) -> SourceText:
    """The saved text, for a download. An editor gets it from the project's websocket instead."""
    return await server.database.read(stored.read_file, access.project_id, file_id)


@router.get("/{file_id}/analysis", response_model=Analysis)
async def analyse_file(file_id: str, access: MayRead, server: Server) -> Analysis | Response:
    """Problems and outline of the saved text. Ask shortly after an edit is saved or arrives, one
    request at a time, and drop the answer if the text has changed meanwhile.
    """
    path = await server.database.look_up(stored.path_of(access.project_id, file_id))
    if not is_source(path):
        return Analysis(problems=[], outline=[], modules={})
    job = Analyse(person_id=access.person_id, project_id=access.project_id, path=path)
    return await answered(server, job)
