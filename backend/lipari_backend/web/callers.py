"""Who is behind a request: a program's bearer token, or a browser's cookie."""

from contextlib import suppress

from starlette.requests import HTTPConnection

from lipari_backend.accounts.tokens import Caller, Kind, caller_with, note_use
from lipari_backend.refusals import RefusalError
from lipari_backend.services import Services
from lipari_backend.workers.fairness import asker


def signed_out() -> RefusalError:
    return RefusalError("signed-out", "Sign in first, or send an API token that is still good.")


def credential_of(connection: HTTPConnection) -> tuple[Kind, str]:
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return "api", token.strip()
    return "cookie", connection.cookies.get(connection.app.state.cookie_name, "")


async def caller_of(connection: HTTPConnection) -> Caller | None:
    """Asks the database once for each request."""
    if not hasattr(connection.state, "caller"):
        connection.state.caller = await _identify(connection)
    caller: Caller | None = connection.state.caller
    if caller:
        asker.set(caller.person.id)
    return caller


async def _identify(connection: HTTPConnection) -> Caller | None:
    services: Services = connection.state.services
    kind, secret = credential_of(connection)
    caller = await services.database.look_up(caller_with(kind, secret)) if secret else None
    if caller and caller.has_new_use:
        # A database that cannot be written to can still be read.
        with suppress(RefusalError):
            await services.database.write(note_use, caller.token_id)
    return caller
