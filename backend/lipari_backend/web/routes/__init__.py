"""Every route of the API."""

from typing import Final

from fastapi import FastAPI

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

_FEATURES: Final = (
    *(gallery, projects, files, modules),
    *(entrance, single_sign_on, account, administration, storage, teams, sharing, bins),
    *(project_socket, runs, run_socket, debugging, diagrams, explorations, scenarios, seeds),
    *(language, versions, review, shared_runs, contents),
)
_BUSIEST: Final = (language, runs, files, diagrams)


def add_api(app: FastAPI, *, busiest_first: bool = False) -> None:
    """Routes are tried in turn, and once more for each router that they lie in."""
    for feature in dict.fromkeys((*_BUSIEST, *_FEATURES) if busiest_first else _FEATURES):
        app.include_router(feature.router, prefix=API, responses={"default": {"model": Failure}})
