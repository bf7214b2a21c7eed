"""Which full addresses mean this very server."""

from urllib.parse import urlsplit

from lipari_backend.settings import Settings
from lipari_registry.addresses import parse_address
from lipari_registry.errors import RegistryError


def is_own(settings: Settings, registry: str | None) -> bool:
    if registry is None or registry == settings.public_url:
        return True
    url = urlsplit(registry)
    if url.hostname in settings.allowed_hosts:
        # Without a port, it is the proxy in front of this server.
        return url.port in (None, settings.port)
    names = ("localhost", "127.0.0.1", "::1", settings.host.lower())
    return url.hostname in names and (url.scheme, url.port or 80) == ("http", settings.port)


def name_here(settings: Settings, reference: str) -> str | None:
    """The module that an address names, if that is one of this server's."""
    try:
        address = parse_address(reference)
    except RegistryError:
        return None
    return address.name if is_own(settings, address.registry) else None
