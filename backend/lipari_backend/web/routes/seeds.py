"""Trying many seeds of a model."""

from fastapi import APIRouter

from lipari_backend.seeds.rounds import play_round
from lipari_backend.seeds.schemas import NewRound, Round
from lipari_backend.web.dependencies import MayRun, Server

router = APIRouter()


@router.post("/projects/{project_id}/files/{file_id}/seeds")
async def try_seeds(file_id: str, body: NewRound, access: MayRun, server: Server) -> Round:
    """Runs the saved text with as many of the seeds as fit into about a second, and stores no run.

    Ask again with the answer's `rest` and `edition`, until none are left. To see one of the runs,
    start a run with its `seed` and with `drawn_steps`.
    """
    return await play_round(server, access, file_id, body)
