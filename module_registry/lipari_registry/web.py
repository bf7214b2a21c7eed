"""Fetching a module from a plain URL. The HTTP client is loaded by the first fetch."""

from collections.abc import Callable, Sequence
from typing import TypeAlias
from urllib.parse import urldefrag, urljoin

from lipari.core.decoding import decode
from lipari.core.source import SourceUnavailableError
from lipari_registry.policy import FetchPolicy
from lipari_registry.references import is_url

# The IP addresses of a host. Raises OSError if it has none.
NameLookup: TypeAlias = Callable[[str], Sequence[str]]


def resolve_url(reference: str, origin: str) -> str:
    """The URL that the file named `origin` means by `reference`. One of the two is a URL.

    The answer is always a web address, so a fetched module can never name a local file.
    """
    reference = reference.replace("\\", "/")
    try:
        url = urldefrag(urljoin(origin if is_url(origin) else reference, reference)).url
    except ValueError:
        raise SourceUnavailableError(f"{reference} is not a valid URL.") from None
    if not is_url(url):
        raise SourceUnavailableError(
            f"{origin} refers to {reference}, which is not an http or https address."
        )
    return url


def fetch_text(url: str, policy: FetchPolicy, resolver: NameLookup | None = None) -> str:
    """The text at `url`, with LF line ends. Raises `SourceUnavailableError`."""
    from lipari_registry.download import Download, system_resolver

    answer = Download(url, policy, resolver or system_resolver).run()
    text = decode(answer.content, url)
    refuse_web_page(url, text, answer.media_type)
    return text


def refuse_web_page(url: str, text: str, media_type: str) -> None:
    if _is_web_page(text, media_type):
        raise SourceUnavailableError(
            f"{url} is an HTML page, not a module. Use the address of the raw file."
        )


def _is_web_page(text: str, media_type: str) -> bool:
    """The label is not enough: some servers give it to every file that they do not know."""
    opening = text.lstrip()[:16].lower()
    labelled = media_type in ("text/html", "application/xhtml+xml")
    return opening.startswith("<" if labelled else ("<!doctype html", "<html"))
