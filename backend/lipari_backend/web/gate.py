"""What every request must pass before a route sees it, or its body is read."""

import ipaddress
from typing import Final
from urllib.parse import urlsplit

from pydantic_core import from_json
from starlette.datastructures import Headers
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocket

from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.base import API
from lipari_backend.settings import Settings
from lipari_backend.web.callers import caller_of, signed_out
from lipari_backend.web.failures import close_for, respond

_SAFE_METHODS: Final = ("GET", "HEAD")
_HEADERS: Final = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_TLS_HEADERS: Final = {"Strict-Transport-Security": "max-age=31536000"}
# They are asked for under a machine's own name, and neither tells a browser anything.
_FOR_ANY_HOST: Final = ("/readyz", "/metrics")
# JSON spells a character in up to six bytes, and a form wraps each file in headers.
_JSON_GROWTH: Final = 6
_WRAPPING_BYTES: Final = 2_000


class Gate:
    """Checks Host and Origin, keeps strangers at the API's entrance, and checks bodies."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._headers = Headers(_HEADERS | (_TLS_HEADERS if settings.is_behind_tls else {})).raw

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        connection = HTTPConnection(scope)
        if scope["type"] == "http":
            send = _with_headers(send, self._headers)
            receive = _well_formed(connection, self._bounded(connection, receive))
        try:
            self._check_host(connection)
            _check_origin(connection, self._settings)
            if (
                needs_sign_in(scope.get("method"), scope["path"])
                and await caller_of(connection) is None
            ):
                raise signed_out()
        except RefusalError as refusal:
            if scope["type"] == "http":
                await respond(refusal)(scope, receive, send)
            else:
                await close_for(WebSocket(scope, receive, send), refusal)
            return
        await self._app(scope, receive, send)

    def _check_host(self, connection: HTTPConnection) -> None:
        """Another site can point a name of its own at this server, but it cannot own an address."""
        if connection.scope["path"] in _FOR_ANY_HOST:
            return
        settings = self._settings
        try:
            name = urlsplit(f"//{connection.headers.get('host', '')}").hostname or ""
            known = ("localhost", settings.host.lower(), settings.public_host)
            if name not in (*known, *settings.allowed_hosts):
                ipaddress.ip_address(name)
        except ValueError:
            message = "This server does not answer to that name. Add it to LIPARI_ALLOWED_HOSTS."
            raise RefusalError("forbidden", message) from None

    def _bounded(self, connection: HTTPConnection, receive: Receive) -> Receive:
        settings = self._settings
        is_form = connection.headers.get("content-type", "").startswith("multipart/form-data")
        if is_form and not connection.scope["path"].startswith(f"{API}/entrance"):
            limit = "project_bytes"
            most = settings.max_project_bytes + settings.max_project_files * _WRAPPING_BYTES
        else:
            limit = "source_bytes"
            most = settings.max_source_bytes * _JSON_GROWTH + _WRAPPING_BYTES
        announced, received = connection.headers.get("content-length", ""), 0
        too_large = RefusalError("limit", f"That is too large: {settings.describe(limit)}.")

        async def receive_within_limit() -> Message:
            nonlocal received
            if announced.isdecimal() and int(announced) > most:
                raise too_large
            message = await receive()
            received += len(message.get("body", b""))
            if received > most:
                raise too_large
            return message

        return receive_within_limit


def _well_formed(connection: HTTPConnection, receive: Receive) -> Receive:
    """Python's own reader of JSON lets half a character in, which nothing can write out again."""
    if "json" not in connection.headers.get("content-type", "").partition(";")[0].lower():
        return receive
    body = bytearray()

    async def receive_json() -> Message:
        message = await receive()
        body.extend(message.get("body", b""))
        if body and message["type"] == "http.request" and not message.get("more_body"):
            try:
                from_json(body, allow_inf_nan=False)
            except ValueError as error:
                raise RefusalError("invalid", f"The body is not right: {error}.") from error
            body.clear()
        return message

    return receive_json


def needs_sign_in(method: str | None, path: str) -> bool:
    """Anyone may come to the entrance, and read the public modules."""
    path += "/"
    reads_modules = method in _SAFE_METHODS and path.startswith(f"{API}/modules/")
    return path.startswith("/api/") and not (reads_modules or path.startswith(f"{API}/entrance/"))


def _check_origin(connection: HTTPConnection, settings: Settings) -> None:
    """Browsers name the page behind each unsafe request. Without an Origin, it is a program."""
    origin = connection.headers.get("origin")
    if origin is None or connection.scope.get("method") in _SAFE_METHODS:
        return
    host = connection.headers.get("host", "").lower()
    own = {f"https://{host}", settings.public_url or f"https://{host}"}
    # Anyone on the way could have written a page that came from the public name without TLS.
    if not (settings.is_behind_tls and host.partition(":")[0] == settings.public_host):
        own.add(f"http://{host}")
    if origin.lower() not in own:
        raise RefusalError("forbidden", "That request came from another site.")


def _with_headers(send: Send, defaults: list[tuple[bytes, bytes]]) -> Send:
    async def send_with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            own = list(message.get("headers", ()))
            named = dict(own)
            message["headers"] = own + [each for each in defaults if each[0] not in named]
        await send(message)

    return send_with_headers
