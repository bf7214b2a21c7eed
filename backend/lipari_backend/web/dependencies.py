"""What routes ask for: the services, the person, and a right on the thing in their address."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends
from starlette.requests import HTTPConnection

from lipari_backend.accounts.rights import Access, Right, TeamAccess, access_for, authorize_team
from lipari_backend.accounts.tokens import Caller
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.people import TeamRole
from lipari_backend.schemas.projects import Identity
from lipari_backend.services import Services
from lipari_backend.web.callers import caller_of, signed_out


async def _services(connection: HTTPConnection) -> Services:
    services: Services = connection.state.services
    return services


async def _visitor(connection: HTTPConnection) -> Identity | None:
    return None if (caller := await caller_of(connection)) is None else caller.person


async def _caller(connection: HTTPConnection) -> Caller:
    if caller := await caller_of(connection):
        return caller
    raise signed_out()


Server = Annotated[Services, Depends(_services)]
Visitor = Annotated[Identity | None, Depends(_visitor)]
"""For a public address: whoever is signed in, if anyone."""
Calling = Annotated[Caller, Depends(_caller)]


async def _person(caller: Calling) -> Identity:
    return caller.person


SignedIn = Annotated[Identity, Depends(_person)]
"""Guests too."""


async def _account_holder(person: SignedIn) -> Identity:
    if person.handle is None:
        raise RefusalError("forbidden", "That needs an account. You are here as a guest.")
    return person


AccountHolder = Annotated[Identity, Depends(_account_holder)]


async def _at_own_device(caller: Calling, _person: AccountHolder) -> Caller:
    if caller.kind != "cookie":
        raise RefusalError("forbidden", "An API token cannot do that. Use a browser.")
    return caller


AtOwnDevice = Annotated[Caller, Depends(_at_own_device)]
"""For whatever opens a way into an account, so that a leaked API token cannot outlive itself."""


async def _server_owner(caller: AtOwnDevice) -> Identity:
    if not caller.person.owns_server:
        raise RefusalError("forbidden", "Only this server's owner can do that.")
    return caller.person


ServerOwner = Annotated[Identity, Depends(_server_owner)]


async def _require(connection: HTTPConnection, right: Right, **thing: Any) -> Access:
    """A websocket is closed once the access that is noted here has been lost."""
    person, server = (await _caller(connection)).person, await _services(connection)
    access = await server.database.look_up(access_for(person.id, right, **thing))
    connection.state.access = access
    return access


@dataclass(frozen=True)
class OnProject:
    right: Right
    in_bin: bool = False

    async def __call__(self, project_id: str, connection: HTTPConnection) -> Access:
        return await _require(connection, self.right, project_id=project_id, in_bin=self.in_bin)


@dataclass(frozen=True)
class OnRun:
    right: Right

    async def __call__(self, run_id: str, connection: HTTPConnection) -> Access:
        return await _require(connection, self.right, run_id=run_id)


@dataclass(frozen=True)
class OnTeam:
    role: TeamRole

    async def __call__(self, team_id: str, person: SignedIn, server: Server) -> TeamAccess:
        return await server.database.read(authorize_team, person.id, team_id, self.role)


MayRead = Annotated[Access, Depends(OnProject(Right.READ))]
MayComment = Annotated[Access, Depends(OnProject(Right.COMMENT))]
MayRun = Annotated[Access, Depends(OnProject(Right.RUN))]
MayEdit = Annotated[Access, Depends(OnProject(Right.EDIT))]
MayManage = Annotated[Access, Depends(OnProject(Right.MANAGE))]
MayReadRun = Annotated[Access, Depends(OnRun(Right.READ))]
MayForkRun = Annotated[Access, Depends(OnRun(Right.RUN))]
MayControlRun = Annotated[Access, Depends(OnRun(Right.CONTROL))]
MayHandOverRun = Annotated[Access, Depends(OnRun(Right.HAND_OVER))]
MayDriveRun = Annotated[Access, Depends(OnRun(Right.DRIVE))]
MayManageDeleted = Annotated[Access, Depends(OnProject(Right.MANAGE, in_bin=True))]
InTeam = Annotated[TeamAccess, Depends(OnTeam("member"))]
TeamAdmin = Annotated[TeamAccess, Depends(OnTeam("admin"))]
