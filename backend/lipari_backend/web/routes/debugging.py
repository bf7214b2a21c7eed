"""Questioning, steering and forking runs; exporting them, and opening record files."""

from collections.abc import AsyncIterator
from typing import Annotated, Final

from fastapi import APIRouter, Body, Response, UploadFile
from fastapi.responses import StreamingResponse
from pydantic import TypeAdapter

from lipari.recording.views import Bookmark, ExportFormat, Piece
from lipari_backend.accounts.rights import Right, authorize
from lipari_backend.schemas.base import LONGEST_NAME
from lipari_backend.schemas.debugging import (
    AskComparison,
    AskDivergence,
    Inquiry,
    NewFork,
    PlannedStep,
    Reply,
)
from lipari_backend.schemas.runs import Run
from lipari_backend.web.answers import answered
from lipari_backend.web.dependencies import MayControlRun, MayForkRun, MayReadRun, MayRun, Server
from lipari_backend.workers.jobs import Ask, ExportPiece

router = APIRouter()

_PIECE: Final = TypeAdapter(Piece)
_FILE_TYPES: Final[dict[ExportFormat, tuple[str, str]]] = {
    "record": ("rec", "application/jsonl"),
    "json": ("json", "application/json"),
    "csv": ("csv", "text/csv"),
    "itf": ("itf.json", "application/json"),
}


@router.post("/runs/{run_id}/inquiries", response_model=Reply)
async def inquire(
    run_id: str, inquiry: Annotated[Inquiry, Body()], access: MayReadRun, server: Server
) -> Response:
    """Changes nothing. Each type of inquiry says what it is answered with."""
    if isinstance(inquiry, AskComparison | AskDivergence):
        other = inquiry.other_run
        await server.database.read(authorize, access.person_id, Right.READ, run_id=other)
    return await answered(server, Ask(run_id=run_id, inquiry=inquiry))


@router.post("/runs/{run_id}/steps")
async def make_step(run_id: str, body: PlannedStep, access: MayControlRun, server: Server) -> Run:
    """Pauses the run, and makes its next step as the plan's preview shows it."""
    run = await server.runs.steer(access, run_id, body)
    # The step has fetched with the starter's rights, which may reach further than this person's.
    await server.database.read(authorize, access.person_id, Right.READ, run_id=run_id)
    return run


@router.post("/runs/{run_id}/forks", status_code=201)
async def fork_run(run_id: str, body: NewFork, access: MayForkRun, server: Server) -> Run:
    """A new run of the same frozen sources, with this one's steps and then a changed one."""
    return await server.runs.fork(access, run_id, body)


@router.get("/runs/{run_id}/export", response_class=StreamingResponse)
async def export_run(
    run_id: str, format: ExportFormat, _access: MayReadRun, server: Server
) -> StreamingResponse:
    """The steps that the run has now, as a file to download."""
    run = await server.runs.describe(run_id)

    async def piece_from(bookmark: Bookmark) -> Piece:
        job = ExportPiece(
            run_id=run_id,
            form=format,
            last_step=run.step,
            seed=run.seed,
            ending=run.ending,
            bookmark=bookmark,
        )
        return _PIECE.validate_json(await server.query(job))

    async def texts(piece: Piece) -> AsyncIterator[str]:
        yield piece.text
        while piece.next is not None:
            piece = await piece_from(piece.next)
            yield piece.text

    extension, media_type = _FILE_TYPES[format]
    headers = {"Content-Disposition": f'attachment; filename="run-{run.number}.{extension}"'}
    # The first piece is made at once, while a failure can still be the answer.
    return StreamingResponse(texts(await piece_from(Bookmark())), 200, headers, media_type)


@router.post("/projects/{project_id}/records", status_code=201)
async def open_record(file: UploadFile, access: MayRun, server: Server) -> Run:
    """A run made of a record file's good steps. Its `origin` says what is wrong with the rest."""
    name = "".join(filter(str.isprintable, file.filename or ""))[-LONGEST_NAME:] or "The file"
    return await server.runs.open_record(access, name, await file.read())
