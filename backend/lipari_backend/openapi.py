"""`python -m lipari_backend.openapi` prints the schema from which the page's client is typed."""

import json
from typing import Any, Final, get_args

from fastapi import FastAPI
from fastapi.dependencies.models import Dependant
from fastapi.routing import iter_route_contexts
from pydantic.json_schema import models_json_schema

from lipari import __version__
from lipari_backend.schemas.project_socket import ProjectCommand, ProjectEvent
from lipari_backend.schemas.runs import RunCommand, RunEvent
from lipari_backend.web.dependencies import AtOwnDevice
from lipari_backend.web.gate import needs_sign_in
from lipari_backend.web.routes import add_api

_SECURITY_SCHEMES: Final = {
    "token": {
        "type": "http",
        "scheme": "bearer",
        "description": "An API token, made under Account. It counts in place of any cookie.",
    },
    "cookie": {
        "type": "apiKey",
        "in": "cookie",
        "name": "lipari-ID",
        "description": "Set by signing in. `ID` stands for eight characters of each server's own.",
    },
}


def schema() -> dict[str, Any]:
    app = FastAPI(
        title="Lipari", version=__version__, generate_unique_id_function=lambda route: route.name
    )
    add_api(app)
    document = app.openapi()
    # OpenAPI has no websockets, so their messages are components that no path refers to.
    _, messages = models_json_schema(
        [
            (ProjectCommand, "validation"),
            (ProjectEvent, "serialization"),
            (RunCommand, "validation"),
            (RunEvent, "serialization"),
        ],
        ref_template="#/components/schemas/{model}",
    )
    components = document["components"]
    components["schemas"] = dict(sorted({**messages["$defs"], **components["schemas"]}.items()))
    _declare_security(app, document)
    return document


def _declare_security(app: FastAPI, document: dict[str, Any]) -> None:
    """FastAPI would do it only for dependencies of its own, which every request would pay for."""
    document["components"]["securitySchemes"] = _SECURITY_SCHEMES
    document["security"] = either = [{name: list[str]()} for name in _SECURITY_SCHEMES]
    for route in iter_route_contexts(app.routes):
        for method in route.methods if route.methods and route.include_in_schema else ():
            operation = document["paths"][route.path][method.lower()]
            if not needs_sign_in(method, route.path or ""):
                operation["security"] = [{}, *either]
            elif _needs_a_browser(route.dependant):
                operation["security"] = [{"cookie": []}]


def _needs_a_browser(dependant: Dependant) -> bool:
    guard = get_args(AtOwnDevice)[1].dependency
    return dependant.call is guard or any(map(_needs_a_browser, dependant.dependencies))


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2))
