"""Who has a project, and copies of it and of its runs."""

from fastapi import APIRouter, Request

from lipari_backend.schemas.projects import Project, ProjectChange
from lipari_backend.schemas.runs import Run
from lipari_backend.schemas.sharing import Membership, NewShareLink, ShareLink, Sharing, Transfer
from lipari_backend.sharing import copies, links, members
from lipari_backend.web.callers import credential_of
from lipari_backend.web.dependencies import (
    AccountHolder,
    MayForkRun,
    MayManage,
    MayRead,
    Server,
    SignedIn,
)

router = APIRouter()


@router.get("/projects/{project_id}/sharing")
async def get_sharing(
    request: Request, access: MayRead, person: SignedIn, server: Server
) -> Sharing:
    added = await server.database.read(members.list_members, access.project_id)
    shown = await server.database.read(links.list_links, access, credential_of(request)[1])
    if new := await server.database.read(links.with_new_secrets, shown):
        await server.database.write(links.learn_secrets, new)
    return Sharing(members=added if person.handle else [], links=shown)


@router.put("/projects/{project_id}/members", status_code=204)
async def set_member(body: Membership, access: MayManage, server: Server) -> None:
    """Adds someone, or changes their role."""
    await server.database.write(members.set_member, access.project_id, body)
    server.signals.notify(("project", access.project_id))


@router.delete("/projects/{project_id}/members/{person_id}", status_code=204)
async def remove_member(person_id: str, access: MayManage, server: Server) -> None:
    await server.database.write(members.remove_member, access.project_id, person_id)
    server.signals.notify(("project", access.project_id))


@router.post("/projects/{project_id}/leave", status_code=204)
async def leave_project(access: MayRead, server: Server) -> None:
    await server.database.write(members.leave_project, access)
    server.signals.notify(("project", access.project_id))


@router.post("/projects/{project_id}/links", status_code=201)
async def create_share_link(
    body: NewShareLink, request: Request, access: MayManage, server: Server
) -> ShareLink:
    _, credential = credential_of(request)
    return await server.database.write(links.create_link, access.project_id, body, credential)


@router.delete("/projects/{project_id}/links/{link_id}", status_code=204)
async def revoke_share_link(link_id: str, access: MayManage, server: Server) -> None:
    """Everyone who came by it loses its role at once."""
    await server.database.write(links.revoke_link, access.project_id, link_id)
    server.signals.notify(("project", access.project_id))


@router.post("/projects/{project_id}/transfer", status_code=204)
async def transfer_project(body: Transfer, access: MayManage, server: Server) -> None:
    await server.database.write(members.transfer_project, access, body.to)
    server.signals.notify(("project", access.project_id))


@router.post("/projects/{project_id}/fork", status_code=201)
async def fork_project(
    body: ProjectChange, access: MayRead, _person: AccountHolder, server: Server
) -> Project:
    """A new project of your own, with the files as they are now."""
    return await server.database.write(copies.fork_project, server.settings, access, body.name)


@router.post("/runs/{run_id}/copy", status_code=201)
async def copy_run(run_id: str, access: MayForkRun, server: Server) -> Run:
    """A run of your own that goes on from this one's last step. A viewer's is private."""
    copy_id = await server.database.write(copies.copy_run, server.settings, access, run_id)
    server.signals.notify(("runs", access.project_id))
    return await server.runs.describe(copy_id)
