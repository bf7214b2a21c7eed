"""Shared runs. The project's websocket says `shared-runs` when one changes."""

from fastapi import APIRouter

from lipari_backend.accounts.rights import Access
from lipari_backend.runs import sharing
from lipari_backend.schemas.shared_runs import Handover, RunInvitation, RunSuccessor, SharedRun
from lipari_backend.services import Services
from lipari_backend.web.dependencies import (
    MayControlRun,
    MayDriveRun,
    MayHandOverRun,
    MayRead,
    MayReadRun,
    Server,
)

router = APIRouter()


def _announce(server: Services, access: Access, run_id: str) -> None:
    project_id = access.project_id
    server.signals.notify(("shared-runs", project_id), ("runs", project_id), ("run", run_id))


@router.get("/projects/{project_id}/shared-runs")
async def list_shared_runs(access: MayRead, server: Server) -> list[SharedRun]:
    return await server.database.read(sharing.list_shared_runs, access)


@router.post("/runs/{run_id}/sharing", status_code=204)
async def invite_to_run(
    run_id: str, body: RunInvitation, access: MayDriveRun, server: Server
) -> None:
    """Shares the run if it is not shared yet. A private one is then seen by the whole project."""
    await server.database.write(sharing.invite, access, run_id, body.people)
    _announce(server, access, run_id)


@router.delete("/runs/{run_id}/sharing/invitation", status_code=204)
async def decline_run(run_id: str, access: MayReadRun, server: Server) -> None:
    await server.database.write(sharing.decline, access, run_id)
    server.signals.notify(("shared-runs", access.project_id))


@router.put("/runs/{run_id}/sharing/controller", status_code=204)
async def hand_over_run(
    run_id: str, body: Handover, access: MayHandOverRun, server: Server
) -> None:
    """The controller passes control on. The run's starter, an editor or an owner can take it."""
    await server.database.write(sharing.hand_over, access, run_id, body.person)
    _announce(server, access, run_id)


@router.put("/runs/{run_id}/sharing/run", status_code=204)
async def move_sharing(
    run_id: str, body: RunSuccessor, access: MayControlRun, server: Server
) -> None:
    await server.database.write(sharing.move_on, access, run_id, body.run)
    _announce(server, access, body.run)


@router.delete("/runs/{run_id}/sharing", status_code=204)
async def stop_sharing_run(run_id: str, access: MayDriveRun, server: Server) -> None:
    await server.database.write(sharing.stop_sharing, run_id)
    _announce(server, access, run_id)
