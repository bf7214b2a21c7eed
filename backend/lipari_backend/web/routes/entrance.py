"""The only routes that a stranger can reach: the ways to sign in."""

from fastapi import APIRouter, Request, Response

from lipari_backend.accounts import invitations, sign_in
from lipari_backend.accounts.arrivals import Door
from lipari_backend.accounts.handles import spelled
from lipari_backend.accounts.passwords import hash_password, is_right_password
from lipari_backend.accounts.people import find_account
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.people import (
    Credentials,
    Entrance,
    LinkSecret,
    PasswordReset,
    SignUp,
    Welcome,
)
from lipari_backend.schemas.projects import Profile
from lipari_backend.sharing.links import open_link
from lipari_backend.web.browsers import Arriving, address_of, attempt_source, replace_sign_in
from lipari_backend.web.dependencies import Server

router = APIRouter(prefix="/entrance")


@router.get("")
async def describe_entrance(server: Server) -> Entrance:
    settings = server.settings
    provider = settings.oidc_name if settings.oidc_issuer else None
    return Entrance(open_sign_up=settings.open_sign_up, provider=provider)


@router.post("/sign-in", status_code=204)
async def sign_in_with_password(
    body: Credentials, request: Request, response: Response, browser: Arriving, server: Server
) -> None:
    account = await server.database.read(find_account, body.handle)
    is_right = await is_right_password(
        server.database,
        server.settings,
        attempt_source(request, spelled(body.handle)),
        account.password_hash if account else None,
        body.password,
    )
    if account is None or not is_right:
        raise RefusalError("wrong-password", "The handle or the password is wrong.")
    cookie = await server.database.write(sign_in.enter_by_password, browser, account)
    replace_sign_in(request, response, cookie)


@router.post("/invitation")
async def read_invitation(body: LinkSecret, server: Server) -> Welcome:
    """Does not use it up."""
    return await server.database.read(invitations.read_invitation, body.secret)


@router.post("/sign-up", status_code=204)
async def sign_up(
    body: SignUp, request: Request, response: Response, browser: Arriving, server: Server
) -> None:
    door = Door(server.settings, address_of(request), server.settings.open_sign_up)
    await server.database.read(invitations.check_admission, door, body.invitation)
    hashed = await hash_password(body.password)
    cookie = await server.database.write(sign_in.sign_up, browser, door, body, hashed)
    replace_sign_in(request, response, cookie)


@router.post("/reset")
async def read_reset(body: LinkSecret, server: Server) -> Profile:
    """Whose password a reset link is for. Does not use it up."""
    return await server.database.read(sign_in.read_reset, body.secret)


@router.put("/reset", status_code=204)
async def reset_password(
    body: PasswordReset, request: Request, response: Response, browser: Arriving, server: Server
) -> None:
    person = await server.database.read(sign_in.read_reset, body.secret)
    hashed = await hash_password(body.password)
    cookie = await server.database.write(sign_in.reset_password, browser, body.secret, hashed)
    server.signals.notify(("person", person.id))
    replace_sign_in(request, response, cookie)


@router.post("/share-link", status_code=204)
async def open_share_link(
    body: LinkSecret, request: Request, response: Response, browser: Arriving, server: Server
) -> None:
    """Gives the link's role. Someone who is not signed in becomes a guest."""
    door = Door(server.settings, address_of(request))
    project_id, cookie = await server.database.write(open_link, browser, door, body.secret)
    if cookie:
        replace_sign_in(request, response, cookie)
    else:
        server.signals.notify(("project", project_id))
