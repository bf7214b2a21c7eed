"""A module's own address, `/m/SCOPE/NAME`: its page for a browser, its content for a program."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Depends, Request, Response

from lipari_backend.registry.catalogue import find_content, refusal
from lipari_backend.web.callers import credential_of, signed_out
from lipari_backend.web.dependencies import Server, Visitor
from lipari_backend.web.page import serve_page
from lipari_registry.addresses import Address, parse_address
from lipari_registry.errors import RegistryError
from lipari_registry.package import MEDIA_TYPE
from lipari_registry.remote import DEPRECATED_HEADER, DIGEST_HEADER, YANKED_HEADER

router = APIRouter(include_in_schema=False)


async def address_in(scope: str, name: str) -> Address:
    try:
        return parse_address(f"{scope}/{name}")
    except RegistryError as error:
        raise refusal("not-found", error) from None


async def _reader(request: Request, visitor: Visitor) -> str | None:
    """A token that is no good is refused, or its owner would be told that a module is missing."""
    if visitor is None and credential_of(request)[0] == "api":
        raise signed_out()
    return visitor.id if visitor else None


Reader = Annotated[str | None, Depends(_reader)]


@router.get("/m/{scope}/{name}")
async def fetch_module(
    scope: str, name: str, request: Request, reader: Reader, server: Server
) -> Response:
    if "text/html" in request.headers.get("Accept", ""):
        return await serve_page(request, "index.html")
    address = await address_in(scope, name)
    row, content = await server.database.read(find_content, reader, address)
    headers = {DIGEST_HEADER: row.digest}
    if row.is_yanked:
        headers[YANKED_HEADER] = "true"
    if row.deprecation:
        headers[DEPRECATED_HEADER] = quote(row.deprecation)
    return Response(content, headers=headers, media_type=MEDIA_TYPE)
