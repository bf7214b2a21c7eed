"""How far a fetch may go: its limits, and the addresses that it may reach."""

from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address
from typing import Final

_GLOBAL_UNICAST: Final = IPv6Network("2000::/3")
_NAT64: Final = IPv6Network("64:ff9b::/96")
# Python before 3.11.10 takes most of this block for global.
_PROTOCOL_ASSIGNMENTS: Final = IPv4Network("192.0.0.0/24")


@dataclass(frozen=True, slots=True)
class FetchPolicy:
    max_bytes: int = 10_000_000
    max_seconds: float = 10
    max_redirects: int = 5
    public_only: bool = True
    """True on a server, where a model must not reach the network that the server is in."""
    allowed_hosts: frozenset[str] = frozenset()
    """Each a `host` or `host:port` that may be reached even though it is not public."""

    def admits(self, host: str, port: int, address: str) -> bool:
        """Whether to connect to `address`, which is what `host` resolved to."""
        if not self.public_only or is_public(address):
            return True
        name = f"[{host}]" if ":" in host else host
        spellings = {host.lower(), name.lower(), f"{name}:{port}".lower()}
        return any(allowed.lower() in spellings for allowed in self.allowed_hosts)


def is_public(address: str) -> bool:
    parsed = ip_address(address)
    if isinstance(parsed, IPv6Address):
        embedded = _embedded(parsed)
        if embedded is None:
            return parsed in _GLOBAL_UNICAST and parsed.is_global
        parsed = embedded
    return parsed.is_global and not parsed.is_multicast and parsed not in _PROTOCOL_ASSIGNMENTS


def _embedded(address: IPv6Address) -> IPv4Address | None:
    """The IPv4 address at which packets for this one would end up."""
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour
