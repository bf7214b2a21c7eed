"""One's own account, and the directory of people."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from lipari import __version__
from lipari_backend.accounts import own_account, people, sign_in
from lipari_backend.accounts.passwords import hash_password, is_right_password
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.base import Name
from lipari_backend.schemas.people import Account, Issued, NewToken, PasswordChange, ProfileChange
from lipari_backend.schemas.projects import Identity, Me, Profile
from lipari_backend.web.browsers import attempt_source, replace_sign_in
from lipari_backend.web.dependencies import AccountHolder, AtOwnDevice, Calling, Server, SignedIn

router = APIRouter()


@router.get("/me")
async def get_me(person: SignedIn, server: Server) -> Me:
    """Ask this first. On 401, offer the ways in that `/entrance` lists."""
    # A page has just loaded, and will soon want a check and a run.
    server.workers.prepare()
    return Me(person=person, version=__version__, max_source_bytes=server.settings.max_source_bytes)


@router.patch("/me")
async def change_profile(body: ProfileChange, caller: Calling, server: Server) -> Identity:
    """A former handle stays yours, so that what you published under it keeps its address."""
    if body.handle is not None and caller.kind == "api":
        raise RefusalError("forbidden", "An API token cannot change the handle. Use a browser.")
    return await server.database.write(people.change_profile, caller.person.id, body)


@router.post("/sign-out", status_code=204)
async def sign_out(caller: Calling, request: Request, response: Response, server: Server) -> None:
    """Ends the cookie or the API token that it is sent with."""
    await server.database.write(own_account.revoke_token, caller.person.id, caller.token_id)
    replace_sign_in(request, response, "")


@router.get("/people")
async def search_people(
    like: Annotated[Name, Query()], _person: AccountHolder, server: Server
) -> list[Profile]:
    """A few whose handle starts so, or whose name holds it."""
    return await server.database.read(people.search_people, like)


@router.get("/account")
async def get_account(caller: AtOwnDevice, server: Server) -> Account:
    return await server.database.read(own_account.describe_account, caller)


@router.put("/account/password", status_code=204)
async def change_password(
    body: PasswordChange, caller: AtOwnDevice, request: Request, server: Server
) -> None:
    """Signs out every other device."""
    database, person = server.database, caller.person
    source = attempt_source(request, person.handle or "")
    old = await database.read(own_account.password_hash_of, person.id)
    if old and not await is_right_password(database, server.settings, source, old, body.current):
        raise RefusalError("wrong-password", "That is not your current password.")
    await database.write(sign_in.change_password, caller, await hash_password(body.password))
    server.signals.notify(("person", person.id))


@router.delete("/account/provider", status_code=204)
async def disconnect_provider(caller: AtOwnDevice, server: Server) -> None:
    await server.database.write(own_account.disconnect_provider, caller.person.id)


@router.post("/account/tokens", status_code=201)
async def create_api_token(body: NewToken, caller: AtOwnDevice, server: Server) -> Issued:
    """A program sends it as `Authorization: Bearer …`."""
    return await server.database.write(own_account.create_api_token, caller.person.id, body)


@router.delete("/account/tokens/{token_id}", status_code=204)
async def revoke_token(token_id: str, caller: AtOwnDevice, server: Server) -> None:
    """Revokes an API token, or signs out a device."""
    await server.database.write(own_account.revoke_token, caller.person.id, token_id)
    server.signals.notify(("person", caller.person.id))
