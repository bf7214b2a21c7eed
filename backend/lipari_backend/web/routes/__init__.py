"""Every route of the API."""

from fastapi import APIRouter

from lipari_backend.schemas.base import API, Failure
from lipari_backend.web.routes import (
    account,
    administration,
    bins,
    contents,
    debugging,
    diagrams,
    entrance,
    explorations,
    files,
    gallery,
    language,
    modules,
    project_socket,
    projects,
    review,
    run_socket,
    runs,
    scenarios,
    seeds,
    shared_runs,
    sharing,
    single_sign_on,
    storage,
    teams,
    versions,
)

api = APIRouter(prefix=API, responses={"default": {"model": Failure}})
for feature in (
    *(gallery, projects, files, modules),
    *(entrance, single_sign_on, account, administration, storage, teams, sharing, bins),
    *(project_socket, runs, run_socket, debugging, diagrams, explorations, scenarios, seeds),
    *(language, versions, review, shared_runs, contents),
):
    api.include_router(feature.router)
