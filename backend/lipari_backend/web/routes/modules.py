"""The registry: finding, reading and publishing modules, and the modules that a project uses."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response
from pydantic import TypeAdapter

from lipari.core.decoding import clean_text
from lipari_backend.accounts.rights import authorize_scope, scopes_of
from lipari_backend.diagrams.schemas import Drawn, Shown
from lipari_backend.projects.catalogue import create_project
from lipari_backend.projects.files import find_file
from lipari_backend.refusals import RefusalError
from lipari_backend.registry import audiences, catalogue, details, locks, publication
from lipari_backend.registry.schemas import (
    Audience,
    Compare,
    Difference,
    Draft,
    DrawModule,
    Gather,
    Inspect,
    Line,
    LockChange,
    LockedModule,
    ModuleDetails,
    PlanUpdate,
    RegistryJob,
    Review,
    SearchResult,
    Task,
    VersionsChange,
)
from lipari_backend.schemas.projects import Project
from lipari_backend.services import Services
from lipari_backend.web.answers import answered
from lipari_backend.web.dependencies import AccountHolder, MayEdit, MayRead, Server
from lipari_backend.web.module_address import Reader, address_in
from lipari_registry.addresses import Address
from lipari_registry.diffs import UpdatePlan
from lipari_registry.errors import RegistryError
from lipari_registry.interface import Inspection
from lipari_registry.package import Bundle, Package, path_within

router = APIRouter()

_INSPECTION = TypeAdapter(Inspection)

Named = Annotated[Address, Depends(address_in)]


async def _answer(server: Services, person_id: str | None, task: Task) -> Response:
    return await answered(server, RegistryJob(person_id=person_id, task=task))


@router.get("/modules")
async def search_modules(
    reader: Reader,
    server: Server,
    q: Line = "",
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    count: Annotated[int, Query(ge=1, le=100)] = 30,
) -> SearchResult:
    """By name, description and entry. Like all that reads a module, it needs no sign-in."""
    return await server.database.read(catalogue.search, reader, q, offset, count)


@router.get("/modules/{scope}/{name}")
async def get_module(address: Named, reader: Reader, server: Server) -> ModuleDetails:
    """Here and below, `name` may end in `@` and a version or range."""
    return await server.database.read(details.describe_module, reader, address)


@router.get("/modules/{scope}/{name}/difference", response_model=Difference)
async def compare_versions(address: Named, since: Line, reader: Reader, server: Server) -> Response:
    row = await server.database.read(catalogue.find_version, reader, address)
    return await _answer(server, reader, Compare(name=row.module, before=since, after=row.version))


@router.get("/modules/{scope}/{name}/diagram", response_model=Drawn)
async def draw_module(
    address: Named, reader: Reader, server: Server, diagram: Line | None = None
) -> Response:
    row = await server.database.read(catalogue.find_version, reader, address)
    task = DrawModule(name=row.module, version=row.version, shown=Shown(diagram=diagram))
    return await _answer(server, reader, task)


@router.get("/scopes")
async def list_scopes(person: AccountHolder, server: Server) -> list[str]:
    """Those under which the person may publish."""
    return await server.database.read(scopes_of, person.id)


@router.post("/modules")
async def publish_module(
    body: Draft, person: AccountHolder, server: Server, dry_run: bool = False
) -> Review:
    """Checks a version and stores it. A dry run gives what would be a 409 as its `refusal`."""
    settings = server.settings
    package = await asyncio.to_thread(_package_of, body)
    if len(package.content) > settings.max_fetch_bytes:
        raise RefusalError("limit", f"The module is too large: {settings.describe('fetch_bytes')}.")
    await server.database.read(authorize_scope, person.id, package.name.partition("/")[0])
    job = RegistryJob(person_id=person.id, task=Inspect(content=package.content))
    inspection = _INSPECTION.validate_json(await server.query(job))
    submission = publication.Submission(person.id, package, inspection, body.audience)
    if dry_run:
        return await server.database.read(publication.review, settings, submission)
    review = await server.database.write(publication.publish, settings, submission)
    await _recheck_runs(server, package.name)
    return review


def _package_of(draft: Draft) -> Package:
    def spelled(path: str) -> str:
        return path_within(path, "") or path

    files = {spelled(path): clean_text(text) for path, text in draft.files.items()}
    fields = draft.model_dump(exclude={"audience"})
    fields.update(files=files, main=spelled(draft.main), readme=clean_text(draft.readme))
    try:
        if len(files) < len(draft.files):
            raise RegistryError("Two of the files have the same path, spelt in two ways.")
        package = Package(**fields)
    except RegistryError as error:
        raise catalogue.refusal("invalid", error) from None
    return package


async def _recheck_runs(server: Services, name: str) -> None:
    """Closes the connections of those who may no longer see a run that holds the module."""
    runs = await server.database.read(audiences.runs_holding, name)
    server.signals.notify(*(("run", run_id) for run_id in runs))


@router.put("/modules/{scope}/{name}/audience", status_code=204)
async def change_audience(
    address: Named, body: Audience, person: AccountHolder, server: Server
) -> None:
    await server.database.write(audiences.change_audience, person.id, address.name, body)
    await _recheck_runs(server, address.name)


@router.patch("/modules/{scope}/{name}")
async def change_versions(
    address: Named, body: VersionsChange, person: AccountHolder, server: Server
) -> list[str]:
    """Yanks or deprecates every version that fits, or takes that back. Gives those versions."""
    return await server.database.write(publication.change_versions, person.id, address, body)


@router.post("/modules/{scope}/{name}/trials", status_code=201)
async def try_module(address: Named, person: AccountHolder, server: Server) -> Project:
    """A new project with a client of the module."""
    trial = await server.database.read(details.trial_of, person.id, address)
    made = await server.database.write(
        create_project, server.settings, person.id, trial.name, trial
    )
    return made.project


@router.get("/projects/{project_id}/files/{file_id}/bundle", response_model=Bundle)
async def gather_files(
    file_id: str,
    access: MayRead,
    server: Server,
    also: Annotated[list[Line] | None, Query(max_length=2_000)] = None,
) -> Response:
    """What publishing this file takes along, with the further files at the paths in `also`."""
    file = await server.database.read(find_file, access.project_id, file_id)
    task = Gather(project_id=access.project_id, paths=[file.path, *(also or ())])
    return await _answer(server, access.person_id, task)


@router.get("/projects/{project_id}/modules")
async def list_locked_modules(access: MayRead, server: Server) -> list[LockedModule]:
    return await server.database.read(locks.locked_modules, server.settings, access)


@router.get("/projects/{project_id}/modules/updates", response_model=UpdatePlan)
async def plan_update(access: MayRead, server: Server) -> Response:
    """What updating the lock would change. It changes nothing."""
    return await _answer(server, access.person_id, PlanUpdate(project_id=access.project_id))


@router.patch("/projects/{project_id}/modules", status_code=204)
async def change_lock(access: MayEdit, body: LockChange, server: Server) -> None:
    """Locks the versions that were shown, even if there are newer ones by now."""
    await server.locks.write(access, body.pins, replacing=True)
