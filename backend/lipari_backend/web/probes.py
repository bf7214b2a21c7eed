"""What a proxy, an orchestrator or Prometheus asks of a server."""

import hmac
from typing import Final

from fastapi import APIRouter, Request
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from starlette.responses import JSONResponse, PlainTextResponse, Response

from lipari_backend.operations.metrics import REGISTRY
from lipari_backend.refusals import RefusalError
from lipari_backend.web.callers import credential_of
from lipari_backend.web.dependencies import Server

PATHS: Final = ("/healthz", "/readyz", "/metrics")

router = APIRouter(include_in_schema=False)


@router.api_route("/healthz", methods=["GET", "HEAD"])
async def report_health() -> Response:
    return PlainTextResponse("ok\n")


@router.api_route("/readyz", methods=["GET", "HEAD"])
async def report_readiness(request: Request, server: Server) -> Response:
    """Anyone may ask, so only the log says why a part is out of order."""
    if request.app.state.is_stopping:
        return JSONResponse({"status": "stopping", "parts": {}}, 503)
    parts = await server.readiness.ask()
    if all(parts.values()):
        return JSONResponse({"status": "ready", "parts": parts})
    return JSONResponse({"status": "unready", "parts": parts}, 503)


@router.get("/metrics")
async def report_metrics(request: Request, server: Server) -> Response:
    token = server.settings.metrics_token.get_secret_value()
    if not token:
        raise RefusalError("not-found", "This server gives no metrics (LIPARI_METRICS_TOKEN).")
    kind, secret = credential_of(request)
    if kind != "api" or not hmac.compare_digest(secret.encode(), token.encode()):
        raise RefusalError("signed-out", "Send LIPARI_METRICS_TOKEN as a bearer token.")
    return Response(generate_latest(REGISTRY), media_type=CONTENT_TYPE_PLAIN_0_0_4)
