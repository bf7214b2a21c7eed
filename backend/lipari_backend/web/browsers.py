"""Signing a browser in and out."""

from typing import Annotated

from fastapi import Depends, Request, Response

from lipari_backend.accounts.devices import device_name
from lipari_backend.accounts.sign_in import Browser
from lipari_backend.accounts.tokens import COOKIE_LIFETIME
from lipari_backend.web.callers import caller_of


async def _browser(request: Request) -> Browser:
    return Browser(device_name(request.headers.get("user-agent", "")), await caller_of(request))


Arriving = Annotated[Browser, Depends(_browser)]


def replace_sign_in(request: Request, response: Response, cookie: str) -> None:
    """Sets the sign-in cookie, and closes the connections that rested on the one before."""
    give_cookie(request, response, cookie)
    if former := request.state.caller:
        request.state.services.signals.notify(("person", former.person.id))


def give_cookie(
    request: Request,
    response: Response,
    value: str,
    *,
    suffix: str = "",
    seconds: float = COOKIE_LIFETIME.total_seconds(),
) -> None:
    """An empty value takes the cookie away."""
    response.set_cookie(
        request.app.state.cookie_name + suffix,
        value,
        max_age=int(seconds) if value else 0,
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https" or request.state.services.settings.is_behind_tls,
    )


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def attempt_source(request: Request, handle: str) -> str:
    """What failed sign-ins are counted by."""
    return f"{handle} {address_of(request)}"
