"""Every route of the API."""

from fastapi import APIRouter

from lipari_backend.schemas.base import API, Failure
from lipari_backend.web.routes import (
    debugging,
    diagrams,
    explorations,
    files,
    language,
    modules,
    people,
    project_socket,
    projects,
    review,
    run_socket,
    runs,
    scenarios,
    seeds,
    shared_runs,
    transfers,
    versions,
)

api = APIRouter(prefix=API, responses={"default": {"model": Failure}})
for feature in (
    projects,
    files,
    modules,
    people,
    project_socket,
    runs,
    run_socket,
    debugging,
    diagrams,
    explorations,
    scenarios,
    seeds,
    language,
):
    api.include_router(feature.router)
for feature in (versions, review, shared_runs, transfers):
    api.include_router(feature.router)
