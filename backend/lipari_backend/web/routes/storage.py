"""Stored runs across projects: one's own, and everyone's for the server's owner."""

from fastapi import APIRouter

from lipari_backend.operations import quotas, retention, usage
from lipari_backend.runs.records import find_run
from lipari_backend.schemas.operations import Cleared, Quota, RunSelection, Storage, StoredRun
from lipari_backend.services import Services
from lipari_backend.storage.tables import RunRow
from lipari_backend.web.dependencies import AtOwnDevice, Server, ServerOwner

router = APIRouter()


@router.get("/account/runs")
async def get_quota(caller: AtOwnDevice, server: Server) -> Quota:
    return await server.database.read(quotas.quota_of, server.settings, caller.person.id)


@router.delete("/account/runs")
async def clear_own_runs(caller: AtOwnDevice, server: Server) -> Cleared:
    """Deletes your runs in all projects, but for those that have a name or a comment, are shared,
    or are moving.
    """
    return await _clear(server, caller.person.id)


@router.get("/server/storage")
async def describe_storage(_owner: ServerOwner, server: Server) -> Storage:
    return await server.database.read(usage.describe_storage, server.settings)


@router.delete("/server/people/{person_id}/runs")
async def clear_runs_of(person_id: str, _owner: ServerOwner, server: Server) -> Cleared:
    """As they could themselves."""
    return await _clear(server, person_id)


@router.get("/server/runs")
async def list_stored_runs(
    _owner: ServerOwner, server: Server, selection: RunSelection = "latest"
) -> list[StoredRun]:
    """The first 50."""
    return await server.database.read(usage.list_stored_runs, selection, server.runs.activities())


@router.post("/server/runs/{run_id}/pause", status_code=204)
async def pause_any_run(run_id: str, _owner: ServerOwner, server: Server) -> None:
    await server.database.read(find_run, run_id)
    server.runs.halt(run_id)


@router.delete("/server/runs/{run_id}", status_code=204)
async def delete_any_run(run_id: str, _owner: ServerOwner, server: Server) -> None:
    run = await server.database.read(find_run, run_id)
    await server.runs.delete(run.project_id, run_id)


async def _clear(server: Services, person_id: str) -> Cleared:
    among = (RunRow.starter_id == person_id) & RunRow.id.not_in(server.runs.activities())
    return Cleared(runs=await retention.delete_unkept(server.database, server.signals, among))
