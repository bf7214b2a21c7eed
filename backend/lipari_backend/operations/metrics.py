"""What a web server counts about itself, for Prometheus. No label holds anything from a user."""

import asyncio
from typing import Final

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    Info,
    ProcessCollector,
    disable_created_metrics,
)

from lipari import __version__

_SECONDS: Final = (0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30)
_PULSE_SECONDS: Final = 0.5

disable_created_metrics()  # type: ignore[no-untyped-call]
REGISTRY: Final = CollectorRegistry()
ProcessCollector(registry=REGISTRY)
Info("lipari_build", "The release.", registry=REGISTRY).info({"version": __version__})

REQUESTS: Final = Counter(
    "lipari_http_requests", "Requests answered.", ["route", "status"], registry=REGISTRY
)
REQUEST_SECONDS: Final = Histogram(
    "lipari_http_request_seconds",
    "From a request's arrival to the end of its answer.",
    ["route"],
    buckets=_SECONDS,
    registry=REGISTRY,
)
OPEN_REQUESTS: Final = Gauge(
    "lipari_http_open_requests", "Requests not answered yet.", registry=REGISTRY
)
OPEN_SOCKETS: Final = Gauge(
    "lipari_open_websockets", "Websockets that are open.", ["route"], registry=REGISTRY
)
CLOSED_SOCKETS: Final = Counter(
    "lipari_closed_websockets",
    "Websockets that have ended, by the code with which the server closed them.",
    ["route", "status"],
    registry=REGISTRY,
)
JOB_SECONDS: Final = Histogram(
    "lipari_job_seconds",
    "From asking for a worker to its answer.",
    ["job"],
    buckets=_SECONDS,
    registry=REGISTRY,
)
LOST_JOBS: Final = Counter(
    "lipari_lost_jobs", "Jobs whose worker died or had to be killed.", ["why"], registry=REGISTRY
)
MOVING_RUNS: Final = Gauge(
    "lipari_moving_runs", "Runs that are running or queued.", ["status"], registry=REGISTRY
)
READY: Final = Gauge("lipari_ready", "1 if that part is in order.", ["part"], registry=REGISTRY)
STORED: Final = Gauge(
    "lipari_stored", "How many the whole installation holds.", ["kind"], registry=REGISTRY
)
STORAGE_BYTES: Final = Gauge(
    "lipari_storage_bytes",
    "The size of the database, of the runs in it, and of what is free on SQLite's disk.",
    ["kind"],
    registry=REGISTRY,
)
LOOP_DELAY_SECONDS: Final = Histogram(
    "lipari_event_loop_delay_seconds",
    "How late the event loop gets to work that is due.",
    buckets=_SECONDS,
    registry=REGISTRY,
)


async def keep_taking_pulse() -> None:
    """Every edit and frame waits for the one event loop, so its delay shows overload first."""
    loop = asyncio.get_running_loop()
    while True:
        due = loop.time() + _PULSE_SECONDS
        await asyncio.sleep(_PULSE_SECONDS)
        LOOP_DELAY_SECONDS.observe(max(0.0, loop.time() - due))
