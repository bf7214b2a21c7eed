"""To the OpenID Connect provider and back."""

import base64
import hmac
from typing import Final

from fastapi import APIRouter, Request, Response
from starlette.responses import RedirectResponse

from lipari_backend.accounts import outside
from lipari_backend.accounts.arrivals import Door
from lipari_backend.accounts.sign_in import Browser
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.people import Destination, ProviderSignIn
from lipari_backend.services import Services
from lipari_backend.web.browsers import Arriving, address_of, give_cookie, replace_sign_in
from lipari_backend.web.callers import credential_of
from lipari_backend.web.dependencies import AtOwnDevice, Server

_COOKIE_SUFFIX: Final = "-provider"
_VISIT_SECONDS: Final = 900

router = APIRouter()


class _Visit(outside.Visit):
    wanted: ProviderSignIn
    connects: str | None = None
    """Proof that the signed-in browser itself asked to connect its account."""


@router.post("/entrance/provider")
async def sign_in_with_provider(
    body: ProviderSignIn, request: Request, response: Response, server: Server
) -> Destination:
    """Where to send the browser."""
    return await _set_out(request, response, server, _Visit(wanted=body))


@router.post("/account/provider")
async def connect_provider(
    _caller: AtOwnDevice, request: Request, response: Response, server: Server
) -> Destination:
    """Where to send the browser, so that the provider signs in to this account from now on."""
    visit = _Visit(wanted=ProviderSignIn(next="/account"))
    visit.connects = _proof(request, visit)
    return await _set_out(request, response, server, visit)


@router.get("/entrance/provider/callback", include_in_schema=False)
async def return_from_provider(
    request: Request, browser: Arriving, server: Server, state: str = "", code: str = ""
) -> Response:
    """A failure is named by its code, since the page must show no sentence from an address."""
    try:
        response = await _come_back(request, browser, server, state, code)
    except RefusalError as refusal:
        response = RedirectResponse(f"/welcome?failed={refusal.code}", 303)
    give_cookie(request, response, "", suffix=_COOKIE_SUFFIX)
    return response


async def _set_out(
    request: Request, response: Response, server: Services, visit: _Visit
) -> Destination:
    if not server.settings.oidc_issuer:
        raise RefusalError("invalid", "This server has no single sign-on (LIPARI_OIDC_ISSUER).")
    # Its cryptography is slow to import, and most servers never need it.
    from lipari_backend.accounts import provider

    url = await provider.address_for(server.settings, visit, _callback(request))
    packed = base64.urlsafe_b64encode(visit.model_dump_json().encode()).decode()
    give_cookie(request, response, packed, suffix=_COOKIE_SUFFIX, seconds=_VISIT_SECONDS)
    return Destination(url=url)


async def _come_back(
    request: Request, browser: Browser, server: Services, state: str, code: str
) -> Response:
    settings = server.settings
    visit = _visit_of(request)
    if not (settings.oidc_issuer and visit and visit.state == state and code):
        raise RefusalError("invalid", "The sign-in was cancelled, or begun in another browser.")
    from lipari_backend.accounts import provider

    person = await provider.person_behind(settings, visit, _callback(request), code)
    response = RedirectResponse(visit.wanted.next, 303)
    if visit.connects is None:
        door = Door(settings, address_of(request), settings.open_sign_up or settings.oidc_sign_up)
        cookie = await server.database.write(
            outside.enter_from_outside, browser, person, door, visit.wanted.invitation
        )
        replace_sign_in(request, response, cookie)
    elif browser.caller and hmac.compare_digest(
        visit.connects.encode(), _proof(request, visit).encode()
    ):
        await server.database.write(outside.connect, browser.caller.person.id, person)
    else:
        raise RefusalError("invalid", "Someone else has signed in here meanwhile.")
    return response


def _visit_of(request: Request) -> _Visit | None:
    packed = request.cookies.get(request.app.state.cookie_name + _COOKIE_SUFFIX, "")
    try:
        return _Visit.model_validate_json(base64.urlsafe_b64decode(packed))
    except ValueError:
        return None


def _proof(request: Request, visit: _Visit) -> str:
    """A neighbouring site can plant a cookie here, but cannot read the one that signs this."""
    _, secret = credential_of(request)
    return hmac.new(secret.encode(), visit.state.encode(), "sha256").hexdigest()


def _callback(request: Request) -> str:
    url = request.url_for("return_from_provider")
    public = request.state.services.settings.public_url
    return f"{public}{url.path}" if public else str(url)
