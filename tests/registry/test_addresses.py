"""Reading and judging addresses. Nothing here looks one up or connects to it."""

import subprocess
import sys

import pytest

from lipari.core.source import SourceUnavailableError
from lipari_registry.policy import FetchPolicy, is_public
from lipari_registry.references import is_url
from lipari_registry.web import resolve_url

ORIGIN = "https://modules.test/shop/main.lip"


def test_only_web_addresses_are_urls():
    assert all(map(is_url, ["http://a.test/m.lip", "HTTPS://a.test"]))
    assert not any(map(is_url, ["m.lip", "http.lip", "file:///m.lip", "std/stack@1", ""]))


@pytest.mark.parametrize(
    ("reference", "origin", "url"),
    [
        ("cart.lip", ORIGIN, "https://modules.test/shop/cart.lip"),
        ("../../../cart.lip", ORIGIN, "https://modules.test/cart.lip"),
        ("/etc/cart.lip", ORIGIN, "https://modules.test/etc/cart.lip"),
        ("http://other.test/a.lip?v=2#top", ORIGIN, "http://other.test/a.lip?v=2"),
        ("http://other.test/a.lip", "folder/main.lip", "http://other.test/a.lip"),
    ],
)
def test_a_reference_starts_at_its_origin(reference, origin, url):
    assert resolve_url(reference, origin) == url


@pytest.mark.parametrize("reference", ["file:///m.lip", "C:\\m.lip", "ftp://a.test/m", "http://[x"])
def test_a_fetched_module_can_name_nothing_but_a_web_address(reference):
    with pytest.raises(SourceUnavailableError, match=r"not an http or https|not a valid URL"):
        resolve_url(reference, ORIGIN)


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.0.1", "169.254.1.1"),
        *("100.64.0.1", "192.0.0.99", "224.0.0.1", "255.255.255.255"),
        *("::1", "::", "fe80::1", "fec0::1", "fd00::1", "ff0e::1"),
        *("::ffff:127.0.0.1", "::127.0.0.1", "64:ff9b::127.0.0.1", "2002:7f00:1::"),
    ],
)
def test_inner_addresses_are_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize("address", ["1.2.3.4", "2a00::1", "::ffff:1.2.3.4", "64:ff9b::1.2.3.4"])
def test_outer_addresses_are_public(address):
    assert is_public(address)
    assert FetchPolicy().admits("modules.test", 443, address)


def test_the_operators_list_names_hosts_with_or_without_a_port():
    policy = FetchPolicy(allowed_hosts=frozenset({"Any.test", "one.test:81", "[::1]:81"}))
    assert policy.admits("any.test", 80, "127.0.0.1")
    assert policy.admits("one.test", 81, "127.0.0.1")
    assert policy.admits("::1", 81, "::1")
    assert not policy.admits("one.test", 82, "127.0.0.1")
    assert not policy.admits("sub.any.test", 80, "127.0.0.1")


def test_the_http_client_is_loaded_late():
    program = "import sys, lipari_registry.web; sys.exit('httpx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
