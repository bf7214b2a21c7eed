"""Making, listing, renaming and deleting projects."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Form, UploadFile

from lipari_backend.explorations.records import stop_explorations_in
from lipari_backend.projects import catalogue, gallery, tutorial
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.base import LONGEST_NAME, Name
from lipari_backend.schemas.projects import (
    Imported,
    NewProject,
    Project,
    ProjectChange,
    ProjectSummary,
)
from lipari_backend.web.dependencies import AccountHolder, MayManage, MayRead, Server, SignedIn
from lipari_backend.web.routes.files import unpack_uploads

router = APIRouter()


@router.get("/projects")
async def list_projects(person: SignedIn, server: Server) -> list[ProjectSummary]:
    """The most recently changed first."""
    return await server.database.read(catalogue.list_projects, person.id)


@router.post("/projects", status_code=201)
async def create_project(body: NewProject, person: AccountHolder, server: Server) -> Project:
    """A new project that already runs, or the user's own copy of an example or a lesson."""
    lessons = await asyncio.to_thread(tutorial.lessons)
    templates = await asyncio.to_thread(gallery.examples)
    templates = templates | {key: template for key, (_, template) in lessons.items()}
    template = gallery.BLANK if body.example is None else templates.get(body.example)
    if template is None:
        raise not_found("example")
    if body.is_empty:
        template = gallery.Template(template.name, {})
    created = await server.database.write(
        catalogue.create_project, server.settings, person.id, body.name or template.name, template
    )
    return created.project


@router.post("/projects/import", status_code=201)
async def import_project(
    files: list[UploadFile],
    person: AccountHolder,
    server: Server,
    name: Annotated[Name | None, Form()] = None,
) -> Imported:
    """A new project from dropped files. Give each its relative path as its file name, as in
    `form.append("files", file, path)`. Zips are unpacked. A folder around everything is dropped,
    and names the project.
    """
    upload = await unpack_uploads(server, files)
    if not upload.texts:
        reason = upload.skipped[0] if upload.skipped else "It holds no files."
        raise RefusalError("invalid", f"There is nothing to import. {reason}")
    upload.drop_outer_folder()
    name = name or (upload.name or gallery.BLANK.name)[:LONGEST_NAME]
    template = gallery.Template(name, upload.texts)
    created = await server.database.write(
        catalogue.create_project, server.settings, person.id, name, template
    )
    return created.model_copy(update={"skipped": upload.skipped + created.skipped})


@router.get("/projects/{project_id}")
async def get_project(access: MayRead, server: Server) -> Project:
    """The project's websocket sends the same, and keeps it current."""
    return await server.database.read(catalogue.describe_project, access)


@router.patch("/projects/{project_id}")
async def change_project(body: ProjectChange, access: MayManage, server: Server) -> Project:
    project = await server.database.write(catalogue.rename_project, access, body.name)
    server.signals.notify(("project", access.project_id))
    return project


@router.delete("/projects/{project_id}", status_code=204)
async def delete_project(access: MayManage, server: Server) -> None:
    """Moves it to the bin, with its files and runs."""
    server.runs.halt(access.project_id)
    await server.database.write(catalogue.delete_project, access.project_id)
    await server.database.write(stop_explorations_in, access.project_id)
    server.signals.notify(("project", access.project_id))
