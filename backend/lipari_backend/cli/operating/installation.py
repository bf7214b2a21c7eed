"""What the commands that work on a server's own data share."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Final

from filelock import FileLock, Timeout
from pydantic import SecretStr, ValidationError
from sqlalchemy import Engine
from sqlalchemy.exc import DatabaseError

from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted
from lipari_backend.operations.backing_up import Holdings
from lipari_backend.operations.backup_file import BackupError
from lipari_backend.operations.logs import without_secrets
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.database import connect
from lipari_backend.storage.migrating import NewerDatabaseError
from lipari_backend.storage.postgresql import DatabaseInUseError

FAILURES: Final = (
    OSError,
    DatabaseError,
    RefusalError,
    NewerDatabaseError,
    DatabaseInUseError,
    BackupError,
)


def read_settings(**options: Any) -> Settings:
    given = {name: value for name, value in options.items() if value is not None}
    try:
        settings = Settings(**given)
    except ValidationError as error:
        first = error.errors()[0]
        field = str(first["loc"][0])
        name = f"--{field}" if field in given else f"LIPARI_{field.upper()}"
        reason = first["msg"].replace("Input", "it", 1)
        is_secret = Settings.model_fields[field].annotation is SecretStr
        value = "that" if is_secret else without_secrets(repr(first["input"]))
        raise UsageError(f"{name} cannot be {value}: {reason}.") from error
    return settings.model_copy(update={"data": settings.data.expanduser().absolute()})


def require_redis(settings: Settings) -> None:
    """Later on it is waited for. At the start, a failure is more likely a wrong setting."""
    if not settings.database_url:
        raise UsageError("LIPARI_REDIS_URL needs LIPARI_DATABASE_URL: a cluster shares PostgreSQL.")
    try:
        from redis import RedisError

        from lipari_backend.cluster.protocol import greet
    except ImportError:
        raise UsageError("LIPARI_REDIS_URL needs `lipari[cluster]`: install that.") from None
    try:
        greet(settings.redis_url.get_secret_value())
    except (RedisError, OSError, ValueError, TypeError) as error:
        reason = reason_for(error).removesuffix(".")
        raise UsageError(f"Lipari cannot use Redis ({reason}): check LIPARI_REDIS_URL.") from error


def address_of(settings: Settings) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1", "": "127.0.0.1"}.get(settings.host, settings.host)
    return settings.public_url or f"http://{f'[{host}]' if ':' in host else host}:{settings.port}"


def place_of(settings: Settings) -> str:
    return "PostgreSQL" if settings.database_url else str(settings.data)


def claim_folder(settings: Settings) -> FileLock:
    """To be entered. Only one server or restore at a time may use a data folder."""
    settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    return FileLock(settings.data / "server.lock", timeout=0)


@contextmanager
def opened(settings: Settings, *, may_be_new: bool = False) -> Iterator[Engine]:
    """The database as it is, without migrating it."""
    with ExitStack() as held:
        if not settings.database_url:
            if may_be_new:
                held.enter_context(claim_folder(settings))
            elif not settings.database_file.exists():
                raise BackupError("it holds no data of Lipari")
        engine = connect(settings.database)
        held.callback(engine.dispose)
        yield engine


@contextmanager
def explaining(what_fails: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise UsageError(f"{what_fails}: install `lipari[cluster]` for its driver.") from None
    except FAILURES as error:
        raise UsageError(f"{what_fails}: {reason_for(error)}.") from error


def reason_for(error: BaseException) -> str:
    if isinstance(error, Timeout):
        return "another Lipari server is using it"
    if isinstance(error, DatabaseInUseError):
        return "another Lipari server is using it, and not both have LIPARI_REDIS_URL"
    if isinstance(error, NewerDatabaseError):
        return "a later release of Lipari has written to it"
    while error.__cause__:
        error = error.__cause__
    text = getattr(error, "strerror", None) or str(error).partition("\n")[0]
    return without_secrets(text[:1].lower() + text[1:])


def describe_rows(holdings: Holdings) -> str:
    counts, guests = holdings.counts, holdings.guests
    things = [
        counted(counts["accounts"] - guests, "account"),
        *([counted(guests, "guest")] if guests else []),
        counted(counts["projects"], "project"),
        counted(counts["runs"], "run"),
    ]
    return f"{', '.join(things)}: {counted(sum(counts.values()), 'row')} in all"
