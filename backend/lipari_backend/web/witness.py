"""Sees every request and websocket to its end: numbers it, counts it and logs it."""

import asyncio
import logging
import re
import secrets
import time
from contextlib import ExitStack
from typing import Final

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.protocols.utils import ClientDisconnected

from lipari_backend.operations import metrics
from lipari_backend.operations.logs import request_id
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.web import probes
from lipari_backend.web.failures import respond

_log = logging.getLogger(__name__)

_ID_HEADER: Final = "X-Request-Id"
_ID: Final = re.compile(r"[0-9A-Za-z-]{8,64}")
_OWN_ID: Final = re.compile(r"[0-9a-f]{16}")
_LEFT_BY_PAGE: Final = 1000
_FAULT_IN_SOCKET: Final = 1011


class Witness:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        with _Exchange(scope, send) as exchange:
            try:
                await self._app(scope, receive, exchange.send)
            except asyncio.CancelledError:
                # Only a stop that has run out of patience cancels a request. Its task ends here.
                if not await exchange.answer(
                    _stopping(scope["state"]["services"].settings), receive
                ):
                    _log.warning("The stop has cut an answer short.")
            except ClientDisconnected:
                # A page may leave at any moment, even before its websocket is accepted.
                pass
            except Exception:
                _log.exception("A request failed.", extra={"route": exchange.route})
                await exchange.answer(_fault(exchange.id), receive)


class _Exchange(ExitStack):
    def __init__(self, scope: Scope, send: Send) -> None:
        super().__init__()
        self._scope, self._send = scope, send
        self._is_socket = scope["type"] == "websocket"
        self._status: int | None = None
        self._began = time.perf_counter()
        # A proxy's own number ties its log to this one.
        given = Headers(scope=scope).get(_ID_HEADER, "")
        self.id = given if _ID.fullmatch(given) else secrets.token_hex(8)
        self.callback(request_id.reset, request_id.set(self.id))
        self.callback(self._report)
        if not self._is_socket:
            self.enter_context(metrics.OPEN_REQUESTS.track_inprogress())

    @property
    def route(self) -> str:
        """The name of its operation in the API's schema. An address may hold anything."""
        return getattr(self._scope.get("route"), "name", "none")

    async def send(self, message: Message) -> None:
        match message["type"]:
            case "http.response.start":
                self._status = message["status"]
                MutableHeaders(scope=message)[_ID_HEADER] = self.id
            case "websocket.accept":
                self.enter_context(metrics.OPEN_SOCKETS.labels(self.route).track_inprogress())
            case "websocket.close":
                self._status = message.get("code")
        await self._send(message)

    async def answer(self, response: Response, receive: Receive) -> bool:
        """Whether it was not too late for that. A websocket ends when its task does."""
        if self._is_socket:
            self._status = self._status or _FAULT_IN_SOCKET
        elif self._status is None:
            await response(self._scope, receive, self.send)
        else:
            return False
        return True

    def _report(self) -> None:
        seconds = time.perf_counter() - self._began
        status = self._status or (_LEFT_BY_PAGE if self._is_socket else 0)
        if self._is_socket:
            metrics.CLOSED_SOCKETS.labels(self.route, status).inc()
        else:
            metrics.REQUESTS.labels(self.route, status).inc()
            metrics.REQUEST_SECONDS.labels(self.route).observe(seconds)
        is_routine = self._scope["path"] in probes.PATHS and status == 200
        level = logging.DEBUG if is_routine else logging.INFO
        if _log.isEnabledFor(level):
            what = "A websocket has ended." if self._is_socket else "A request is answered."
            fields = {"status": status, "ms": round(seconds * 1000, 1)}
            _log.log(level, what, extra=self._facts() | fields)

    def _facts(self) -> dict[str, object]:
        scope = self._scope
        caller = scope["state"].get("caller")
        ids = {
            name: value
            for name, value in scope.get("path_params", {}).items()
            if name.endswith("_id") and _OWN_ID.fullmatch(value)
        }
        return {
            "method": scope.get("method"),
            "route": self.route,
            **ids,
            "caller": caller and caller.person.id,
            "client": (scope.get("client") or [None])[0],
        }


def _stopping(settings: Settings) -> Response:
    limit = settings.describe("stop_seconds")
    message = f"The server is stopping, and could not wait for that: {limit}. Try again shortly."
    response = respond(RefusalError("unavailable", message))
    response.headers["Retry-After"] = "5"
    return response


def _fault(number: str) -> Response:
    message = f"Lipari has run into a fault of its own. The server's log has it under {number}."
    return respond(RefusalError("unavailable", message), 500)
