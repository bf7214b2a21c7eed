"""Playing scenarios, and writing them from a run or from random runs."""

from fastapi import APIRouter, Response

from lipari.scenarios.results import Generated
from lipari_backend.accounts.rights import Access
from lipari_backend.projects.files import find_file
from lipari_backend.scenarios import schemas
from lipari_backend.schemas.runs import Run
from lipari_backend.services import Services
from lipari_backend.web.dependencies import MayReadRun, MayRun, Server
from lipari_backend.workers.jobs import WithPins

router = APIRouter()


async def _answer(server: Services, access: Access, job: schemas.ScenarioJob) -> Response:
    done = WithPins.model_validate_json(await server.query(job))
    await server.locks.note_fetched_by(access.project_id, access.person_id, done.pins)
    return Response(done.answer, media_type="application/json")


@router.post(
    "/projects/{project_id}/files/{file_id}/scenario/result", response_model=schemas.Played
)
async def play_scenario(file_id: str, access: MayRun, server: Server) -> Response:
    """The verdict on the saved text, and what it covers. Only the lock may change."""
    file = await server.database.read(find_file, access.project_id, file_id)
    return await _answer(
        server,
        access,
        schemas.PlayScenario(
            project_id=access.project_id, person_id=access.person_id, path=file.path
        ),
    )


@router.post("/projects/{project_id}/files/{file_id}/scenario/run", status_code=201)
async def debug_scenario(file_id: str, access: MayRun, server: Server) -> Run:
    """A run of the scenario's model with the steps that it makes. A failure has its `run_step`."""
    return await server.runs.play_scenario(access, file_id)


@router.post("/projects/{project_id}/files/{file_id}/scenarios", response_model=Generated)
async def generate_scenarios(
    file_id: str, body: schemas.Generation, access: MayRun, server: Server
) -> Response:
    """Texts that cover what random runs of this model reach. It is for the caller to keep them."""
    file = await server.database.read(find_file, access.project_id, file_id)
    job = schemas.GenerateScenarios(
        project_id=access.project_id, person_id=access.person_id, path=file.path, request=body
    )
    return await _answer(server, access, job)


@router.post("/runs/{run_id}/scenario", response_model=schemas.ScenarioText)
async def transcribe_run(
    run_id: str, body: schemas.Transcription, access: MayReadRun, server: Server
) -> Response:
    """The run as a scenario, its inputs and choices pinned. It is for the caller to keep it."""
    return await _answer(server, access, schemas.Transcribe(run_id=run_id, request=body))
