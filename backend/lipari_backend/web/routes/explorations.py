"""Exploring every state of a model. An exploration is its starter's own; its traces become runs."""

from typing import Annotated

from fastapi import APIRouter, Path

from lipari_backend.explorations import records
from lipari_backend.explorations.schemas import ExplorationStatus, NewExploration
from lipari_backend.schemas.runs import Run
from lipari_backend.web.dependencies import MayRun, Server

router = APIRouter(prefix="/projects/{project_id}/exploration")


@router.get("")
async def get_exploration(access: MayRun, server: Server) -> ExplorationStatus | None:
    """Your latest one in this project, if there is one."""
    return await server.database.read(records.describe_exploration, access)


@router.put("", status_code=202)
async def start_exploration(
    body: NewExploration, access: MayRun, server: Server
) -> ExplorationStatus | None:
    """Explores the saved files. It takes the place of your last exploration, and stops that."""
    await server.explorations.start(access, body)
    return await get_exploration(access, server)


@router.post("/cancel", status_code=204)
async def cancel_exploration(access: MayRun, server: Server) -> None:
    """It ends as `incomplete`, or is deleted if it had not begun."""
    await server.explorations.cancel(access)


@router.post("/{exploration_id}/traces/{index}/run", status_code=201)
async def open_trace(
    exploration_id: str, index: Annotated[int, Path(ge=0)], access: MayRun, server: Server
) -> Run:
    """Stores one of the result's `traces` as a run. Its `origin` has the loop, if there is one."""
    trace = await server.database.read(records.find_trace, access, exploration_id, index)
    run = await server.runs.open_record(access, "The trace", trace.record.encode())
    await server.database.write(records.label_run, run.id, trace)
    server.signals.notify(("runs", access.project_id))
    return await server.runs.describe(run.id)
