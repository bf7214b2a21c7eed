"""`python -m lipari_backend.openapi` prints the schema from which the page's client is typed."""

import json
from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from lipari import __version__
from lipari_backend.schemas.project_socket import ProjectCommand, ProjectEvent
from lipari_backend.schemas.runs import RunCommand, RunEvent
from lipari_backend.web.routes import add_api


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
    return document


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2))
