"""What routes ask for: the services, the person, and a right on the thing in their address."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends
from starlette.requests import HTTPConnection

from lipari_backend.accounts.rights import Access, Right, authorize
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.projects import Identity
from lipari_backend.services import Services
from lipari_backend.web.callers import caller_of, signed_out


async def _services(connection: HTTPConnection) -> Services:
    services: Services = connection.state.services
    return services


async def _visitor(connection: HTTPConnection) -> Identity | None:
    return None if (caller := await caller_of(connection)) is None else caller.person


async def _person(visitor: Annotated[Identity | None, Depends(_visitor)]) -> Identity:
    if visitor is None:
        raise signed_out()
    return visitor


async def _account_holder(person: Annotated[Identity, Depends(_person)]) -> Identity:
    if person.handle is None:
        raise RefusalError("forbidden", "That needs an account. You are here as a guest.")
    return person


Server = Annotated[Services, Depends(_services)]
Visitor = Annotated[Identity | None, Depends(_visitor)]
"""For a public address: whoever is signed in, if anyone."""
SignedIn = Annotated[Identity, Depends(_person)]
"""Guests too."""
AccountHolder = Annotated[Identity, Depends(_account_holder)]


@dataclass(frozen=True)
class OnProject:
    right: Right

    async def __call__(self, project_id: str, person: SignedIn, server: Server) -> Access:
        return await server.database.read(authorize, person.id, self.right, project_id=project_id)


@dataclass(frozen=True)
class OnRun:
    right: Right

    async def __call__(self, run_id: str, person: SignedIn, server: Server) -> Access:
        return await server.database.read(authorize, person.id, self.right, run_id=run_id)


MayRead = Annotated[Access, Depends(OnProject(Right.READ))]
MayComment = Annotated[Access, Depends(OnProject(Right.COMMENT))]
MayRun = Annotated[Access, Depends(OnProject(Right.RUN))]
MayEdit = Annotated[Access, Depends(OnProject(Right.EDIT))]
MayManage = Annotated[Access, Depends(OnProject(Right.MANAGE))]
MayReadRun = Annotated[Access, Depends(OnRun(Right.READ))]
MayForkRun = Annotated[Access, Depends(OnRun(Right.RUN))]
MayDriveRun = Annotated[Access, Depends(OnRun(Right.DRIVE))]
