"""Turns every refusal into a `Failure`. `witness.py` answers for a fault of our own."""

from contextlib import suppress
from typing import Final

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import Response
from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from lipari_backend.projects.files import too_many_files
from lipari_backend.refusals import Code, OutageError, RefusalError

_STATUS: Final[dict[Code, int]] = {
    "signed-out": 401,
    "wrong-password": 401,
    "forbidden": 403,
    "not-found": 404,
    "conflict": 409,
    "dead-link": 410,
    "limit": 413,
    "too-often": 429,
    "unavailable": 503,
}
_LONGEST_REASON: Final = 120


def _status_of(refusal: RefusalError) -> int:
    return _STATUS.get(refusal.code, 422)


def respond(refusal: RefusalError, status: int | None = None) -> Response:
    body = refusal.failure.model_dump_json()
    headers = {"Retry-After": "2"} if isinstance(refusal, OutageError) else None
    return Response(body, status or _status_of(refusal), headers, "application/json")


async def close_for(socket: WebSocket, refusal: RefusalError) -> None:
    """Closes with 4000 + the HTTP status, after accepting, for a page cannot see a handshake."""
    with suppress(WebSocketDisconnect):
        if socket.application_state is WebSocketState.CONNECTING:
            await socket.accept()
        if socket.application_state is socket.client_state is WebSocketState.CONNECTED:
            reason = str(refusal).encode()[:_LONGEST_REASON].decode(errors="ignore")
            await socket.close(4000 + _status_of(refusal), reason)


def explain_failures(app: FastAPI) -> None:
    app.exception_handler(RefusalError)(_refuse)
    for kind in (RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)


async def _refuse(connection: HTTPConnection, refusal: RefusalError) -> Response | None:
    if isinstance(connection, WebSocket):
        await close_for(connection, refusal)
        return None
    return respond(refusal)


async def _explain(request: HTTPConnection, error: Exception) -> Response:
    match error:
        case RequestValidationError():
            first = error.errors()[0]
            names = [part for part in first["loc"] if isinstance(part, str)]
            if first["type"] == "missing":
                return respond(RefusalError("invalid", f"The {names[-1]} is missing."))
            if names == ["body"] and isinstance(first.get("input"), bytes):
                reason = "Send it with `Content-Type: application/json`"
            elif first["type"] == "string_pattern_mismatch":
                reason = "It holds a character that it may not"
            else:
                reason = first["msg"]
            return respond(RefusalError("invalid", f"The {names[-1]} is not right. {reason}."))
        case HTTPException(__cause__=RefusalError() as refusal):
            # FastAPI wraps whatever is raised while it reads a body.
            return respond(refusal)
        case HTTPException(status_code=404):
            return respond(RefusalError("not-found", "There is nothing at this address."))
        case HTTPException(detail=detail) if detail.startswith("Too many files"):
            return respond(too_many_files(request.state.services.settings))
        case HTTPException():
            response = respond(RefusalError("invalid", error.detail), error.status_code)
            response.headers.update(error.headers or {})
            return response
        case _:
            raise error
