"""A worker's answer as the answer of a route."""

from fastapi import Response

from lipari_backend.services import Services
from lipari_backend.workers.jobs import Job


async def answered(server: Services, job: Job) -> Response:
    """The JSON is passed on unread, so that a large one does not hold up the event loop."""
    return Response(await server.query(job), media_type="application/json")
