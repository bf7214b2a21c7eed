"""What a proxy, an orchestrator or Prometheus asks of a server."""

import hmac
from collections import Counter
from contextlib import suppress
from typing import Final

from fastapi import APIRouter, Request
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from starlette.responses import JSONResponse, PlainTextResponse, Response

from lipari_backend.operations import metrics, usage
from lipari_backend.refusals import RefusalError
from lipari_backend.services import Services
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
    await _take_stock(server)
    return Response(generate_latest(metrics.REGISTRY), media_type=CONTENT_TYPE_PLAIN_0_0_4)


async def _take_stock(server: Services) -> None:
    """Metrics matter most while the database is away. Then its figures are left out."""
    activities = server.runs.drivers.activities(only_here=True)
    moving = Counter(each.status for each in activities.values())
    for status in ("running", "queued"):
        metrics.MOVING_RUNS.labels(status).set(moving[status])
    parts = await server.readiness.ask()
    counts, sizes = {}, {}
    if parts["database"]:
        with suppress(RefusalError):
            counts = await server.database.read(usage.count_things)
            sizes = await server.database.read(usage.measure, server.settings)
    for gauge, values in (
        (metrics.READY, parts),
        (metrics.STORED, counts),
        (metrics.STORAGE_BYTES, sizes),
    ):
        gauge.clear()
        for label, value in values.items():
            gauge.labels(label).set(value)
