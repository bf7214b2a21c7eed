"""A registry on another machine."""

import json
from collections.abc import Mapping
from typing import Any, Final
from urllib.parse import quote, unquote

from lipari_registry.addresses import Address
from lipari_registry.errors import RegistryError, printable
from lipari_registry.package import MEDIA_TYPE, read_package
from lipari_registry.policy import FetchPolicy
from lipari_registry.releases import Release
from lipari_registry.web import NameLookup, refuse_web_page

DIGEST_HEADER: Final = "lipari-sha256"
YANKED_HEADER: Final = "lipari-yanked"
DEPRECATED_HEADER: Final = "lipari-deprecated"
# What a registry explains in a body of its own.
_REFUSALS: Final = frozenset({401, 403, 404, 409, 413, 422, 429, 503})


def _json(body: object) -> bytes:
    """Half a character, as a terminal can give, is left for the server to refuse."""
    return json.dumps(body, ensure_ascii=False).encode(errors="backslashreplace")


class RefusedError(RegistryError):
    def __init__(self, message: str, failure: Mapping[str, Any]) -> None:
        super().__init__(message)
        self.failure = failure


class RemoteRegistry:
    is_remote = True

    def __init__(
        self,
        url: str,
        policy: FetchPolicy,
        token: str | None = None,
        lookup: NameLookup | None = None,
    ) -> None:
        self.url, self._policy, self._token, self._lookup = url, policy, token, lookup

    @property
    def has_token(self) -> bool:
        return bool(self._token)

    def release(self, address: Address) -> Release:
        path = f"/m/{quote(address.short, safe='/@')}"
        try:
            content, headers = self._ask("GET", path, MEDIA_TYPE)
        except RefusedError as error:
            raise RegistryError(f"{error} (Asked at {self.url}.)") from None
        try:
            package = read_package(content)
        except RegistryError as error:
            raise RegistryError(f"Cannot use {self.url}{path}. {error}") from None
        if package.digest != headers.get(DIGEST_HEADER):
            raise RegistryError(f"{self.url}{path} does not match the SHA-256 that came with it.")
        deprecation = headers.get(DEPRECATED_HEADER)
        return Release(package, YANKED_HEADER in headers, deprecation and unquote(deprecation))

    def call(self, method: str, path: str, body: object = None) -> Any:
        """Uses the server's API. Raises `RefusedError` if the server says no."""
        content, _ = self._ask(method, f"/api/v1{path}", "application/json", body)
        try:
            return json.loads(content or b"null")
        except (ValueError, RecursionError):
            raise RegistryError(f"{self.url} does not answer as a Lipari server does.") from None

    def _ask(
        self, method: str, path: str, accept: str, body: object = None
    ) -> tuple[bytes, Mapping[str, str]]:
        from lipari_registry.download import Ask, Download, system_resolver

        content = None if body is None else _json(body)
        ask = Ask(method, accept, self._token, content, _REFUSALS)
        url = self.url + path
        answer = Download(url, self._policy, self._lookup or system_resolver, ask).run()
        if answer.status in _REFUSALS:
            raise self._refusal(url, answer.status, answer.content)
        refuse_web_page(url, answer.content[:200].decode(errors="replace"), answer.media_type)
        return answer.content, answer.headers

    def _refusal(self, url: str, status: int, content: bytes) -> RegistryError:
        try:
            failure = json.loads(content)
            message = printable(failure["message"])
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return RegistryError(f"Cannot fetch {url}: the server answered {status}.")
        if failure.get("code") == "signed-out":
            reason = "does not take your token" if self._token else "needs a token"
            message = f"{self.url} {reason}. Make one there, and run `lipari login {self.url}`."
        return RefusedError(message, failure)
