"""Starting runs and reading them. They are driven over their websocket."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from lipari.recording.views import StepView
from lipari_backend.runs import output, records, sources
from lipari_backend.schemas.projects import SourceText
from lipari_backend.schemas.runs import (
    LARGEST_NUMBER,
    Count,
    NewRun,
    Offset,
    OutputPage,
    Run,
    RunChange,
    ViewQuery,
)
from lipari_backend.web.dependencies import MayDriveRun, MayRead, MayReadRun, MayRun, Server
from lipari_backend.workers.jobs import View

router = APIRouter()


@router.get("/projects/{project_id}/runs")
async def list_runs(
    access: MayRead,
    server: Server,
    before: Offset | None = None,
    count: Annotated[int, Query(ge=1, le=500)] = 100,
) -> list[Run]:
    """The newest first. For more, pass the last one's `number` as `before`."""
    below = LARGEST_NUMBER if before is None else before
    return await server.runs.describe_all(access, below, count)


@router.post("/projects/{project_id}/runs", status_code=201)
async def start_run(body: NewRun, access: MayRun, server: Server) -> Run:
    """Freezes the saved files and makes step 0. Drive the run over its websocket. A model with
    errors gives 422 `does-not-load` with its problems, and no run.
    """
    return await server.runs.start(access, body)


@router.get("/runs/{run_id}")
async def get_run(run_id: str, _access: MayReadRun, server: Server) -> Run:
    return await server.runs.describe(run_id)


@router.patch("/runs/{run_id}")
async def change_run(run_id: str, body: RunChange, access: MayDriveRun, server: Server) -> Run:
    await server.database.write(records.name_run, run_id, body.name)
    project_id = access.project_id
    server.signals.notify(("run", run_id), ("runs", project_id), ("shared-runs", project_id))
    return await server.runs.describe(run_id)


@router.delete("/runs/{run_id}", status_code=204)
async def delete_run(run_id: str, access: MayDriveRun, server: Server) -> None:
    await server.runs.delete(access.project_id, run_id)


@router.get("/runs/{run_id}/steps/{step}", response_model=StepView)
async def view_step(
    run_id: str,
    step: Annotated[int, Path(ge=0, le=LARGEST_NUMBER)],
    query: Annotated[ViewQuery, Query()],
    access: MayReadRun,
    server: Server,
) -> Response:
    """The state after a stored step, and the updates that led to it, a window of each list."""
    job = View(run_id=run_id, step=step, query=query)
    view = await server.views.get(job, access.run_revision, server.query)
    return Response(view, media_type="application/json")


@router.get("/runs/{run_id}/output")
async def read_output(
    run_id: str,
    _access: MayReadRun,
    server: Server,
    offset: Offset = 0,
    count: Count = 200,
    until_step: Offset | None = None,
) -> OutputPage:
    """A window of what the run has printed: at most 1,000 lines. Lines never change."""
    step = LARGEST_NUMBER if until_step is None else until_step
    return await server.database.read(output.read_output, run_id, offset, count, step)


@router.get("/runs/{run_id}/source")
async def read_source(run_id: str, name: str, _access: MayReadRun, server: Server) -> SourceText:
    """A file as the run read it. The places of an outdated run refer to this text."""
    return await server.database.read(sources.read_source, run_id, name)
