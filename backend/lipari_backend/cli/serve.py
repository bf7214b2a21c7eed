"""`lipari serve`."""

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
from typing import Any, Final, cast

import uvicorn
from fastapi import FastAPI
from filelock import FileLock, Timeout
from pydantic import SecretStr, ValidationError
from sqlalchemy.exc import DatabaseError

from lipari import __version__
from lipari_backend.accounts.sign_in import ensure_owner, issue_link
from lipari_backend.operations.logs import set_up_logging, without_secrets
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database, connect
from lipari_backend.storage.migrating import NewerDatabaseError, migrate
from lipari_backend.web.app import create_app

_log = logging.getLogger(__name__)

# An edit may be a whole file in base64, with the history of what was typed offline.
_MESSAGE_GROWTH: Final = 4
_SMALLEST_MESSAGE_LIMIT: Final = 1_000_000


class _CannotServeError(Exception):
    """The message is a sentence for the user."""


def serve(host: str | None, port: int | None, data: Path | None, open_browser: bool) -> int:
    """Serves until it is interrupted, and gives the exit status."""
    with ExitStack() as held:
        try:
            settings = _read_settings(host=host, port=port, data=data)
            set_up_logging(settings, "server")
            listener = held.enter_context(_listen(settings))
            database, owner_id, secret = _open_data_folder(settings, held)
        except _CannotServeError as error:
            print(without_secrets(str(error)), file=sys.stderr)
            return 2
        # With the real port, workers know a full address of this server's own registry.
        settings = settings.model_copy(update={"port": listener.getsockname()[1]})
        address = settings.public_url or _address(settings, listener)
        link = f"{address}/sign-in?token={secret}"

        def greet() -> None:
            where = "PostgreSQL" if settings.database_url else settings.data
            print(f"Lipari is at {address}, with its data in {where}.")
            print(f"This link signs you in, once. Ctrl-C stops the server.\n\n{link}\n", flush=True)
            if open_browser and _has_screen():
                threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()

        config = uvicorn.Config(
            create_app(settings, database, owner_id),
            lifespan="on",
            log_config=None,
            # It would hold the secret of the sign-in link.
            access_log=False,
            server_header=False,
            ws_max_size=max(settings.max_source_bytes * _MESSAGE_GROWTH, _SMALLEST_MESSAGE_LIMIT),
            forwarded_allow_ips=list(settings.trusted_proxies) or None,
            timeout_lame_duck=settings.drain_seconds,
            timeout_graceful_shutdown=settings.max_stop_seconds,
        )
        server = _Server(config, greet)
        # Once it has stopped, uvicorn raises the signal again. The database is yet to be closed.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            server.run([listener])
        return 0 if server.started else 2


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, on_started: Callable[[], None]) -> None:
        super().__init__(config)
        self._on_started = on_started

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            _log.info("The server has started.", extra={"release": __version__})
            self._on_started()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        cast("FastAPI", self.config.app).state.is_stopping = True
        _log.info("The server is stopping.")
        await super().shutdown(sockets)
        _log.info("The server has stopped.")


def _read_settings(**options: Any) -> Settings:
    given = {name: value for name, value in options.items() if value is not None}
    try:
        settings = Settings(**given)
    except ValidationError as error:
        first = error.errors()[0]
        field = str(first["loc"][0])
        name = f"--{field}" if field in given else f"LIPARI_{field.upper()}"
        reason = first["msg"].replace("Input", "it", 1)
        is_secret = Settings.model_fields[field].annotation is SecretStr
        value = "that" if is_secret else repr(first["input"])
        raise _CannotServeError(f"{name} cannot be {value}: {reason}.") from error
    return settings.model_copy(update={"data": settings.data.expanduser().absolute()})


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
        raise _CannotServeError(
            f"Lipari cannot listen on {settings.host}, port {settings.port} ({_reason(error)}): "
            "choose another with --host or --port."
        ) from error
    return listener


def _open_data_folder(settings: Settings, held: ExitStack) -> tuple[Database, str, str]:
    """The database, the owner's id and the secret of a new sign-in link."""
    where, remedy = str(settings.data), "choose another folder with --data"
    try:
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        held.enter_context(FileLock(settings.data / "server.lock", timeout=0))
        if settings.database_url:
            where, remedy = "PostgreSQL", "check LIPARI_DATABASE_URL"
        engine = connect(settings.database)
        database = Database(engine)
        held.callback(database.close)
        migrate(engine)
        with database.writing() as session:
            owner_id = ensure_owner(session)
            return database, owner_id, issue_link(session, owner_id)
    except Timeout:
        reason = "another Lipari server is using it"
    except NewerDatabaseError:
        reason = "a later release of Lipari has written to it"
    except ImportError:
        reason, remedy = "its driver is missing", "install `lipari[cluster]`"
    except (OSError, DatabaseError, RefusalError) as error:
        reason = _reason(error)
    raise _CannotServeError(f"Lipari cannot keep its data in {where} ({reason}): {remedy}.")


def _reason(error: BaseException) -> str:
    while error.__cause__:
        error = error.__cause__
    text = getattr(error, "strerror", None) or str(error).partition("\n")[0]
    return text[:1].lower() + text[1:]


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal and use up the link."""
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform != "linux" or any(map(os.environ.get, signs))


def _address(settings: Settings, listener: socket.socket) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1", "": "127.0.0.1"}.get(settings.host, settings.host)
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
