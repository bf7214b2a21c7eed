"""The ASGI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from starlette.middleware.gzip import GZipMiddleware

from lipari_backend.services import Services, open_services
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.web import module_address, page, probes
from lipari_backend.web.failures import explain_failures
from lipari_backend.web.gate import Gate
from lipari_backend.web.routes import add_api
from lipari_backend.web.witness import Witness


def create_app(settings: Settings, database: Database, owner_id: str) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[dict[str, Services]]:
        async with open_services(settings, database, owner_id) as services:
            yield {"services": services}

    app = FastAPI(
        lifespan=lifespan,
        openapi_url=None,
        redirect_slashes=False,
        # Each request would look for a provider of OpenTelemetry.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        form_limits={"max_files": settings.max_project_files},
    )
    # Browsers share cookies among the ports of a host, so two servers there need two names.
    app.state.cookie_name = f"lipari-{owner_id[:8]}"
    app.state.is_stopping = False
    add_api(app, busiest_first=True)
    app.include_router(probes.router)
    app.include_router(module_address.router)
    app.include_router(page.router)
    app.add_middleware(GZipMiddleware, minimum_size=2_000, compresslevel=5)
    app.add_middleware(Gate, settings=settings)
    app.add_middleware(Witness)
    explain_failures(app)
    return app
