"""Modules' addresses, and the names of their files.

A file is called `registry://SCOPE/NAME@VERSION/PATH` if it is from the home registry or `std`, and
otherwise `https://HOST/m/SCOPE/NAME@VERSION/PATH`.
"""

import re
from dataclasses import dataclass, replace
from typing import Final, NamedTuple
from urllib.parse import unquote, urlsplit

from lipari_registry.errors import RegistryError, printable
from lipari_registry.references import HOME, STANDARD_SCOPE, is_url
from lipari_registry.versions import ANY, Range, Version, parse_range

NAME_PATTERN: Final = r"[a-z0-9][a-z0-9_-]{0,63}/[a-z0-9][a-z0-9_-]{0,63}"

_URL: Final = re.compile(r"(?i:(https?://[^/?#]+))/m/([\w-]+/[\w-]+(?:@[^/?#]*)?)/?(?:[?#].*)?")
_FILE: Final = re.compile(rf"(?:{HOME}|(https?://[^/?#]+)/m/)({NAME_PATTERN})@([^/]+)/(.+)")
USUAL_PORTS: Final = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Address:
    registry: str | None
    """Such as `https://host:8443`. None is the home registry."""
    name: str
    """`scope/name`."""
    range: Range = ANY

    def __str__(self) -> str:
        return f"{self.registry}/m/{self.short}" if self.registry else self.short

    @property
    def short(self) -> str:
        return f"{self.name}@{self.range.text}" if self.range.text else self.name

    @property
    def is_standard(self) -> bool:
        return self.registry is None and self.name.startswith(f"{STANDARD_SCOPE}/")

    def at(self, range_text: str) -> "Address":
        return replace(self, range=parse_range(range_text))

    def file(self, path: str) -> str:
        """The name of a file of the version that this address pins down."""
        return f"{'' if self.registry else HOME}{self}/{path}"


class ModuleFile(NamedTuple):
    version: Address
    path: str


def check_name(name: str) -> str:
    if not re.fullmatch(NAME_PATTERN, name):
        raise RegistryError(
            f"`{printable(name)}` is not a module's name. That is SCOPE/NAME, each of up to 64 "
            "small letters, digits, `-` and `_`."
        )
    return name


def parse_address(text: str, within: str | None = None) -> Address:
    """A short address means the registry `within`: that of the module in which it is written."""
    if is_url(text):
        match = _URL.fullmatch(text)
        if match is None:
            raise RegistryError(f"{printable(text)} is not like https://HOST/m/SCOPE/NAME.")
        within, text = registry_url(match[1]), unquote(match[2])
    elif text.startswith(f"{STANDARD_SCOPE}/"):
        within = None
    name, at, range_text = text.partition("@")
    return Address(within, check_name(name), parse_range(range_text) if at else ANY)


def is_module_url(url: str) -> bool:
    return _URL.fullmatch(url) is not None


def module_file(name: str) -> ModuleFile | None:
    match = _FILE.fullmatch(name)
    if match is None or not Version.is_valid(match[3]):
        return None
    version = Range(match[3], Version.parse(match[3]), None, is_exact=True)
    return ModuleFile(Address(match[1], match[2], version), match[4])


def registry_url(text: str) -> str:
    """The one spelling of a registry: scheme, host, and the port unless it is the usual one."""
    try:
        url = urlsplit(text if "://" in text else f"https://{text}")
        host, port = url.hostname, url.port
    except ValueError:
        host = None
    if not host or url.scheme not in USUAL_PORTS or not re.fullmatch(r"[\w.:-]+", host):
        raise RegistryError(f"{printable(text)} is not a valid http or https URL.")
    if url.username is not None:
        raise RegistryError("A registry's URL may not hold a user name or password.")
    suffix = "" if port in (None, USUAL_PORTS[url.scheme]) else f":{port}"
    return f"{url.scheme}://{f'[{host}]' if ':' in host else host}{suffix}"
