"""One request with its redirects, under a fetch policy."""

import gzip
import io
import socket
import ssl
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any, Final, NamedTuple
from urllib.request import getproxies, proxy_bypass

import httpx

from lipari.core.source import SourceUnavailableError
from lipari_registry.addresses import USUAL_PORTS
from lipari_registry.deadline import Deadline
from lipari_registry.policy import FetchPolicy

_HEADERS: Final = {"Accept-Encoding": "gzip", "User-Agent": "lipari"}


class Ask(NamedTuple):
    method: str = "GET"
    accept: str = "text/plain, */*;q=0.1"
    token: str | None = None
    json: bytes | None = None
    refusals: frozenset[int] = frozenset()
    """The statuses of failure whose body is wanted too."""


_PLAIN_FILE: Final = Ask()


class Body(NamedTuple):
    content: bytes
    media_type: str
    status: int
    headers: Mapping[str, str]


def system_resolver(host: str) -> list[str]:
    answers = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(str(answer[4][0]) for answer in answers))


class Download:
    def __init__(
        self,
        url: str,
        policy: FetchPolicy,
        resolver: Callable[[str], Sequence[str]],
        ask: Ask = _PLAIN_FILE,
    ) -> None:
        self._url, self._policy, self._resolver, self._ask = url, policy, resolver, ask
        self._deadline = Deadline(policy.max_seconds)

    def run(self) -> Body:
        try:
            return self._deadline.run(self._follow_redirects)
        except (TimeoutError, httpx.TimeoutException):
            limit = f"{self._policy.max_seconds:g} s (LIPARI_MAX_FETCH_SECONDS)"
            raise self._failure(f"it took too long; the limit is {limit}") from None
        except httpx.ProxyError:
            raise self._failure("the proxy did not pass the request on") from None
        except httpx.TransportError:
            raise self._failure("the server's answer broke off, or was not HTTP") from None

    def _failure(self, reason: str) -> SourceUnavailableError:
        return SourceUnavailableError(f"Cannot fetch {self._url}: {reason}.")

    def _follow_redirects(self) -> Body:
        url = self._checked(httpx.URL(), self._url)
        for _ in range(self._policy.max_redirects + 1):
            proxy = None if self._policy.public_only else _proxy_for(url)
            with self._transport(proxy) as transport:
                # A proxy does its own lookup.
                addresses = [url.host] if proxy else self._admitted_addresses(url)
                with closing(self._get(transport, url, addresses)) as response:
                    if not response.has_redirect_location:
                        return self._body(response)
                    url = self._checked(url, response.headers["Location"])
            if self._ask.method != "GET":
                raise self._failure(f"it redirects to {url}; use that server's address")
            # A token is for the address that it was made for, not for wherever that points.
            self._ask = self._ask._replace(token=None)
        limit = f"{self._policy.max_redirects} (LIPARI_MAX_FETCH_REDIRECTS)"
        raise self._failure(f"it redirects too many times; the limit is {limit}")

    def _checked(self, previous: httpx.URL, reference: str) -> httpx.URL:
        subject = "it redirects to an address that" if previous.host else "it"
        try:
            url = previous.join(reference)
            # The client does not refuse a stray character in a host, but escapes it.
            named = bool(url.host) and "%" not in url.host
            valid = url.scheme in USUAL_PORTS and named and 0 <= (url.port or 0) < 2**16
        except (httpx.InvalidURL, ValueError):
            valid = False
        if not valid:
            raise self._failure(f"{subject} is not a valid http or https URL")
        if url.userinfo:
            raise SourceUnavailableError(
                f"Cannot fetch {url.copy_with(userinfo=b'')}: "
                "a module's URL may not hold a user name or password."
            )
        if (previous.scheme, url.scheme) == ("https", "http"):
            raise self._failure("it redirects from https to http, which is not secure")
        return url

    def _transport(self, proxy: str | None) -> httpx.HTTPTransport:
        try:
            return httpx.HTTPTransport(proxy=proxy)
        except (httpx.InvalidURL, ValueError, ImportError, OSError):
            raise self._failure(
                "the proxy or the certificates that the environment names cannot be used"
            ) from None

    def _admitted_addresses(self, url: httpx.URL) -> list[str]:
        try:
            found = self._resolver(url.raw_host.decode("ascii"))
        except (OSError, UnicodeError):
            found = []
        if not found:
            raise self._failure(f"the host {url.host} was not found")
        port = url.port or USUAL_PORTS[url.scheme]
        admitted = [address for address in found if self._policy.admits(url.host, port, address)]
        if not admitted:
            raise self._failure(
                f"{url.host} is not a public address, "
                "and not on this server's list (LIPARI_FETCH_ALLOWED_HOSTS)"
            )
        return admitted

    def _get(
        self, transport: httpx.HTTPTransport, url: httpx.URL, addresses: list[str]
    ) -> httpx.Response:
        """Connects to the very addresses that were checked: a second lookup could give others."""
        seconds = self._policy.max_seconds
        # One address that never answers must leave time for the next.
        timeout = httpx.Timeout(seconds, connect=seconds / min(len(addresses), 3))
        ask, host = self._ask, url.netloc.decode("ascii")
        headers = {**_HEADERS, "Accept": ask.accept, "Host": host}
        if ask.token:
            headers["Authorization"] = f"Bearer {ask.token}"
        if ask.json:
            headers["Content-Type"] = "application/json"
        failure: Exception | None = None
        for address in addresses:
            self._deadline.check()
            request = httpx.Request(
                ask.method,
                url.copy_with(host=address),
                headers=headers,
                content=ask.json,
                extensions={"timeout": timeout.as_dict(), "trace": self._trace},
            )
            if address != url.host:
                request.extensions["sni_hostname"] = url.raw_host.decode("ascii")
            try:
                return transport.handle_request(request)
            except (httpx.ConnectError, httpx.ConnectTimeout) as error:
                failure = error
        if isinstance(failure, httpx.ConnectTimeout):
            raise failure
        raise self._failure(_why_unreachable(url.host, failure))

    def _trace(self, event: str, details: dict[str, Any]) -> None:
        if event == "connection.connect_tcp.complete":
            self._deadline.watch(details["return_value"].get_extra_info("socket"))

    def _body(self, response: httpx.Response) -> Body:
        is_done = response.is_success and self._ask.method != "GET"
        if not is_done and response.status_code not in (httpx.codes.OK, *self._ask.refusals):
            phrase = httpx.codes.get_reason_phrase(response.status_code)
            raise self._failure(f"the server answered {response.status_code} {phrase}".rstrip())
        self._require_room(int(response.headers.get("Content-Length", 0)))
        received = bytearray()
        for chunk in response.iter_raw():
            received += chunk
            self._require_room(len(received))
        encoding = response.headers.get("Content-Encoding", "").strip().lower()
        media_type = response.headers.get("Content-Type", "").partition(";")[0].strip().lower()
        content = self._unpacked(bytes(received), encoding)
        return Body(content, media_type, response.status_code, response.headers)

    def _unpacked(self, content: bytes, encoding: str) -> bytes:
        """The client's own decoder would unpack a chunk whole, to a thousand times its size."""
        if encoding in ("", "identity"):
            return content
        if encoding not in ("gzip", "x-gzip"):
            raise self._failure("the answer is compressed in a way that was not asked for")
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
                content = packed.read(self._policy.max_bytes + 1)
        except (OSError, EOFError, zlib.error):
            raise self._failure("the compressed answer is damaged") from None
        self._require_room(len(content))
        return content

    def _require_room(self, size: int) -> None:
        if size > self._policy.max_bytes:
            limit = f"{self._policy.max_bytes:,} bytes (LIPARI_MAX_FETCH_BYTES)"
            raise self._failure(f"it is too large; the limit is {limit}")


def _proxy_for(url: httpx.URL) -> str | None:
    proxies = getproxies()
    proxy = proxies.get(url.scheme) or proxies.get("all")
    if not proxy or proxy_bypass(url.netloc.decode("ascii")):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _why_unreachable(host: str, failure: BaseException | None) -> str:
    while failure is not None:
        if isinstance(failure, ssl.SSLCertVerificationError):
            return f"the certificate of {host} cannot be trusted"
        if isinstance(failure, ssl.SSLError):
            return f"no secure connection could be made to {host}"
        failure = failure.__cause__ or failure.__context__
    return f"{host} cannot be reached"
