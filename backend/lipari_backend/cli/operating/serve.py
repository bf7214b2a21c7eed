"""`lipari serve`."""

import gc
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Final, cast

import uvicorn
from fastapi import FastAPI

from lipari import __version__
from lipari_backend.accounts.sign_in import ensure_owner, issue_link
from lipari_backend.cli.operating.installation import (
    FAILURES,
    address_of,
    claim_folder,
    place_of,
    read_settings,
    reason_for,
    require_redis,
)
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.local.errors import UsageError
from lipari_backend.operations.logs import set_up_logging
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database, connect
from lipari_backend.storage.migrating import migrate
from lipari_backend.storage.postgresql import serving_from
from lipari_backend.web.app import create_app

_log = logging.getLogger(__name__)

# An edit may be a whole file in base64, with the history of what was typed offline.
_MESSAGE_GROWTH: Final = 4
_SMALLEST_MESSAGE_LIMIT: Final = 1_000_000


def serve(host: str | None, port: int | None, data: Path | None, open_browser: bool) -> int:
    """Serves until it is interrupted, and gives the exit status."""
    with ExitStack() as held:
        try:
            settings = read_settings(host=host, port=port, data=data)
            set_up_logging(settings, "server")
            if settings.redis_url:
                require_redis(settings)
            listener = held.enter_context(_listen(settings))
            database, owner_id, secret = _open_data_folder(settings, held)
        except UsageError as error:
            print(error, file=sys.stderr)
            return BAD_CALL
        # With the real port, workers know a full address of this server's own registry.
        settings = settings.model_copy(update={"port": listener.getsockname()[1]})
        address = address_of(settings)
        link = f"{address}/sign-in?token={secret}"

        def greet() -> None:
            facts = {"release": __version__, "port": settings.port}
            _log.info("The server has started.", extra=facts)
            if secret is None:
                return
            print(f"Lipari is at {address}, with its data in {place_of(settings)}.")
            print(f"This link signs you in, once. Ctrl-C stops the server.\n\n{link}\n", flush=True)
            if open_browser and _has_screen():
                threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()

        config = uvicorn.Config(
            create_app(settings, database, owner_id),
            lifespan="on",
            # uvloop, if it is there, cannot start the workers of a lone server as they need.
            loop="auto" if settings.redis_url else "asyncio",
            log_config=None,
            # It would hold the secret of the sign-in link.
            access_log=False,
            server_header=False,
            ws_max_size=max(settings.max_source_bytes * _MESSAGE_GROWTH, _SMALLEST_MESSAGE_LIMIT),
            # Nearly all messages are a key or a cursor, and each socket would need its own buffers.
            ws_per_message_deflate=False,
            forwarded_allow_ips=list(settings.trusted_proxies) or None,
            timeout_lame_duck=settings.drain_seconds,
            timeout_graceful_shutdown=settings.max_stop_seconds,
        )
        server = _Server(config, greet)
        # Once it has stopped, uvicorn raises the signal again. The database is yet to be closed.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            server.run([listener])
        return ALL_WELL if server.started else BAD_CALL


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, on_started: Callable[[], None]) -> None:
        super().__init__(config)
        self._on_started = on_started

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            # Or each full collection would hold up all edits while it walks through the libraries.
            gc.freeze()
            self._on_started()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        cast("FastAPI", self.config.app).state.is_stopping = True
        _log.info("The server is stopping.")
        await super().shutdown(sockets)
        _log.info("The server has stopped.")


def _listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    # Only for a socket that names TCP does asyncio send small messages without delay.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((settings.host, settings.port))
        listener.listen()
    except (OSError, TypeError) as error:
        listener.close()
        raise UsageError(
            f"Lipari cannot listen on {settings.host}, port {settings.port} ({reason_for(error)}): "
            "choose another with --host or --port."
        ) from error
    return listener


def _open_data_folder(settings: Settings, held: ExitStack) -> tuple[Database, str, str | None]:
    """The database, the owner's id and the secret of a new sign-in link, if one is wanted."""
    where, remedy = str(settings.data), "choose another folder with --data"
    try:
        held.enter_context(claim_folder(settings))
        if settings.database_url:
            where, remedy = "PostgreSQL", "check LIPARI_DATABASE_URL"
        engine = connect(settings.database)
        database = Database(engine)
        held.callback(database.close)
        if settings.database_url:
            held.enter_context(serving_from(engine, with_others=bool(settings.redis_url)))
        migrate(engine)
        with database.writing() as session:
            owner_id = ensure_owner(session)
            secret = issue_link(session, owner_id) if settings.print_link else None
            return database, owner_id, secret
    except ImportError:
        reason, remedy = "its driver is missing", "install `lipari[cluster]`"
    except FAILURES as error:
        reason = reason_for(error)
    raise UsageError(f"Lipari cannot keep its data in {where} ({reason}): {remedy}.")


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal and use up the link."""
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform != "linux" or any(map(os.environ.get, signs))
