"""What routes ask for: the services, the person, and a right on the thing in their address."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends
from starlette.requests import HTTPConnection

from lipari_backend.accounts.rights import Access, Right, authorize
from lipari_backend.schemas.projects import Person
from lipari_backend.services import Services


async def _services(connection: HTTPConnection) -> Services:
    services: Services = connection.state.services
    return services


async def _person(connection: HTTPConnection) -> Person:
    person: Person = connection.state.person
    return person


Server = Annotated[Services, Depends(_services)]
SignedIn = Annotated[Person, Depends(_person)]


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
MayRun = Annotated[Access, Depends(OnProject(Right.RUN))]
MayEdit = Annotated[Access, Depends(OnProject(Right.EDIT))]
MayManage = Annotated[Access, Depends(OnProject(Right.MANAGE))]
MayReadRun = Annotated[Access, Depends(OnRun(Right.READ))]
MayDriveRun = Annotated[Access, Depends(OnRun(Right.DRIVE))]
