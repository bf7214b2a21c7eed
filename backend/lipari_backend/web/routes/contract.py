"""The routes' signatures."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, UploadFile

from lipari.recording.views import StepView
from lipari_backend.schemas.base import Name
from lipari_backend.schemas.projects import (
    Analysis,
    Example,
    FileInfo,
    Imported,
    Me,
    Move,
    NewFile,
    NewProject,
    Project,
    ProjectChange,
    ProjectSummary,
    SourceText,
)
from lipari_backend.schemas.runs import NewRun, OutputPage, Run, RunChange, ViewQuery

router = APIRouter()


@router.get("/me")
async def get_me() -> Me:
    """Ask this first. On 401, tell the user to open the link that `lipari serve` printed.

    That link is `/sign-in?token=…`, which the server handles: it sets the cookie and redirects to
    `/`, or to `/?sign-in=expired` if the link was used before.
    """
    raise NotImplementedError


@router.get("/examples")
async def list_examples() -> list[Example]:
    """The gallery, in the order to show it in."""
    raise NotImplementedError


@router.get("/projects")
async def list_projects() -> list[ProjectSummary]:
    """The most recently changed first."""
    raise NotImplementedError


@router.post("/projects", status_code=201)
async def create_project(body: NewProject) -> Project:
    """A new project that already runs, or the user's own copy of an example."""
    raise NotImplementedError


@router.post("/projects/import", status_code=201)
async def import_project(
    files: list[UploadFile], name: Annotated[Name | None, Form()] = None
) -> Imported:
    """A new project from dropped files. Give each its relative path as its file name, as in
    `form.append("files", file, path)`. Zips are unpacked. A folder around everything is dropped,
    and names the project.
    """
    raise NotImplementedError


@router.get("/projects/{project_id}")
async def get_project(project_id: str) -> Project:
    """The project's websocket sends the same, and keeps it current."""
    raise NotImplementedError


@router.patch("/projects/{project_id}")
async def change_project(project_id: str, body: ProjectChange) -> Project:
    raise NotImplementedError


@router.delete("/projects/{project_id}", status_code=204)
async def delete_project(project_id: str) -> None:
    """Deletes it for good, with its files and runs: ask the user first."""
    raise NotImplementedError


@router.post("/projects/{project_id}/files", status_code=201)
async def create_file(project_id: str, body: NewFile) -> FileInfo:
    raise NotImplementedError


@router.post("/projects/{project_id}/files/import", status_code=201)
async def import_files(project_id: str, files: list[UploadFile]) -> Imported:
    """Adds dropped files, sent as for a new project. One whose path is taken is skipped."""
    raise NotImplementedError


@router.post("/projects/{project_id}/files/move", status_code=204)
async def move_files(project_id: str, body: Move) -> None:
    raise NotImplementedError


@router.delete("/projects/{project_id}/files", status_code=204)
async def delete_files(project_id: str, path: str) -> None:
    """Deletes a file, or a folder with all that is in it, for good: ask the user first."""
    raise NotImplementedError


@router.get("/projects/{project_id}/files/{file_id}")
async def get_file(project_id: str, file_id: str) -> SourceText:
    """The saved text, for a download. An editor gets it from the project's websocket instead."""
    raise NotImplementedError


@router.get("/projects/{project_id}/files/{file_id}/analysis")
async def analyse_file(project_id: str, file_id: str) -> Analysis:
    """Problems and outline of the saved text. Ask shortly after an edit is saved or arrives, one
    request at a time, and drop the answer if the text has changed meanwhile.
    """
    raise NotImplementedError


@router.get("/projects/{project_id}/runs")
async def list_runs(
    project_id: str, before: int | None = None, count: Annotated[int, Query(ge=1, le=500)] = 100
) -> list[Run]:
    """The newest first. For more, pass the last one's `number` as `before`."""
    raise NotImplementedError


@router.post("/projects/{project_id}/runs", status_code=201)
async def start_run(project_id: str, body: NewRun) -> Run:
    """Freezes the saved files and makes step 0. Drive the run over its websocket. A model with
    errors gives 422 `does-not-load` with its problems, and no run.
    """
    raise NotImplementedError


@router.get("/runs/{run_id}")
async def get_run(run_id: str) -> Run:
    raise NotImplementedError


@router.patch("/runs/{run_id}")
async def change_run(run_id: str, body: RunChange) -> Run:
    raise NotImplementedError


@router.delete("/runs/{run_id}", status_code=204)
async def delete_run(run_id: str) -> None:
    raise NotImplementedError


@router.get("/runs/{run_id}/steps/{step}")
async def view_step(run_id: str, step: int, query: Annotated[ViewQuery, Query()]) -> StepView:
    """The state after a stored step, and the updates that led to it, a window of each list."""
    raise NotImplementedError


@router.get("/runs/{run_id}/output")
async def read_output(
    run_id: str, offset: int = 0, count: int = 200, until_step: int | None = None
) -> OutputPage:
    """A window of what the run has printed: at most 1,000 lines. Lines never change."""
    raise NotImplementedError


@router.get("/runs/{run_id}/source")
async def read_source(run_id: str, name: str) -> SourceText:
    """A file as the run read it. The places of an outdated run refer to this text."""
    raise NotImplementedError
