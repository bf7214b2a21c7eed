"""Diagrams of a file, edits to them, and what a run shows on them."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from lipari.diagrams.formats import Format
from lipari.diagrams.picture import DiagramMarks, Sequence
from lipari_backend.accounts.rights import Access
from lipari_backend.diagrams.schemas import (
    Draw,
    Drawn,
    DrawRequest,
    Edited,
    EditRequest,
    Mark,
    Shown,
)
from lipari_backend.projects.files import find_file
from lipari_backend.schemas.runs import LARGEST_NUMBER
from lipari_backend.services import Services
from lipari_backend.web.answers import answered
from lipari_backend.web.dependencies import MayEdit, MayRead, MayReadRun, Server

router = APIRouter()

Step = Annotated[int, Path(ge=0, le=LARGEST_NUMBER)]


async def _draw(server: Services, access: Access, file_id: str, body: DrawRequest) -> Response:
    file = await server.database.read(find_file, access.project_id, file_id)
    job = Draw(
        person_id=access.person_id, project_id=access.project_id, path=file.path, request=body
    )
    return await answered(server, job)


@router.post("/projects/{project_id}/files/{file_id}/diagram", response_model=Drawn)
async def draw_diagram(
    file_id: str, body: DrawRequest, access: MayRead, server: Server
) -> Response:
    """One of the file's diagrams, without positions, and the list of them all."""
    return await _draw(server, access, file_id, body)


@router.post("/projects/{project_id}/files/{file_id}/diagram/edit", response_model=Edited)
async def plan_edit(file_id: str, body: EditRequest, access: MayEdit, server: Server) -> Response:
    """The replacements in the text that make an edit to a diagram, or why there are none."""
    return await _draw(server, access, file_id, body)


@router.post("/runs/{run_id}/steps/{step}/marks", response_model=DiagramMarks)
async def mark_diagram(
    run_id: str, step: Step, body: Shown, _access: MayReadRun, server: Server
) -> Response:
    """On the diagram of the text that the run has read. Ask again until it `is_counted`."""
    return await answered(server, Mark(run_id=run_id, step=step, shown=body))


@router.get("/runs/{run_id}/steps/{step}/sequence", response_model=Sequence)
async def draw_sequence(
    run_id: str,
    step: Step,
    _access: MayReadRun,
    server: Server,
    most_steps: Annotated[int, Query(ge=1, le=1_000)] = 60,
    form: Format | None = None,
) -> Response:
    """The messages of the last steps that had any. Ask again until it `is_read`."""
    return await answered(server, Mark(run_id=run_id, step=step, most_steps=most_steps, form=form))
