"""The public addresses: the page with its assets, and the sign-in link."""

import secrets
from contextlib import suppress
from pathlib import Path
from typing import Final

from fastapi import APIRouter, Request
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.staticfiles import StaticFiles

from lipari_backend.accounts.sign_in import redeem_link
from lipari_backend.web.browsers import Arriving, replace_sign_in
from lipari_backend.web.callers import credential_of
from lipari_backend.web.dependencies import Server

_BUILT_PAGE: Final = Path(__file__).parent.parent / "static"
_FILES: Final = StaticFiles(directory=_BUILT_PAGE, check_dir=False)
_POLICY: Final = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; "
    "img-src 'self' data:; font-src 'self'; connect-src 'self'; worker-src 'self'; "
    "manifest-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

router = APIRouter(include_in_schema=False)


@router.get("/sign-in")
async def sign_in(request: Request, browser: Arriving, server: Server, token: str = "") -> Response:
    cookie = await server.database.write(redeem_link, browser, token)
    if cookie is None:
        return RedirectResponse("/?sign-in=expired", 303)
    response = RedirectResponse("/", 303)
    replace_sign_in(request, response, cookie)
    return response


@router.api_route("/{path:path}", methods=["GET", "HEAD"])
async def serve_page(request: Request, path: str) -> Response:
    """A built file if there is one, and otherwise the page, which knows its own addresses."""
    if path.startswith("api/"):
        raise HTTPException(404)
    is_hashed = path.startswith("assets/")
    try:
        if Path(path).name.lower() == "index.html":
            raise HTTPException(404)
        response = await _built_file(request, path)
    except HTTPException:
        if is_hashed:
            raise
        return await _index(request)
    lifetime = "public, max-age=31536000, immutable" if is_hashed else "no-cache"
    response.headers["Cache-Control"] = lifetime
    # A web worker is governed by the policy that comes with its own script.
    response.headers["Content-Security-Policy"] = _POLICY.replace(" 'nonce-{nonce}'", "")
    return response


async def _built_file(request: Request, path: str) -> Response:
    """The Brotli copy that the build has left beside it, if the browser takes that."""
    accepted = request.headers.get("Accept-Encoding", "").replace(" ", "").split(",")
    if "br" in accepted:
        with suppress(HTTPException):
            response = await _FILES.get_response(f"{path}.br", request.scope)
            response.headers.update({"Content-Encoding": "br", "Vary": "Accept-Encoding"})
            return response
    return await _FILES.get_response(path, request.scope)


async def _index(request: Request) -> Response:
    try:
        html = await run_in_threadpool((_BUILT_PAGE / "index.html").read_text, encoding="utf-8")
    except FileNotFoundError:
        return PlainTextResponse("The page has not been built. Run `make page`.\n", 503)
    # So that the page need not ask who this is, only to have the browser log the refusal.
    html = html.replace("__VISITOR__", "known" if credential_of(request)[1] else "stranger")
    nonce = secrets.token_urlsafe(18)
    policy = {"Content-Security-Policy": _POLICY.format(nonce=nonce)}
    return HTMLResponse(html.replace("__CSP_NONCE__", nonce), headers=policy)
