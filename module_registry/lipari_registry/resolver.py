"""From addresses to the files that they stand for, by way of the lock and the cache."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import SourceUnavailableError
from lipari_registry.addresses import Address, is_module_url, module_file, parse_address
from lipari_registry.cache import Cache
from lipari_registry.errors import RegistryError, printable
from lipari_registry.lock import Pin, Pins
from lipari_registry.package import Package, path_within, read_package, sha256
from lipari_registry.references import LOCK_FILE, STANDARD_SCOPE, is_url, may_be_address
from lipari_registry.releases import Registry, Release
from lipari_registry.spelling import as_stored, names_among
from lipari_registry.standard import StandardRegistry
from lipari_registry.versions import Version
from lipari_registry.web import resolve_url

_STANDARD: Final = StandardRegistry()


@dataclass(frozen=True)
class Reach:
    """Where a resolver gets things. The terminal and the server each have their own."""

    registry: Callable[[str | None], Registry]
    """By its URL. None is the home registry."""
    fetch_text: Callable[[str], str]
    cache: Cache
    limits: Limits
    offline: bool = False
    locked: bool = False
    """An address that is not in the lock is an error."""


class Resolver:
    """A loader for all that is not local. It writes nothing until `keep` is called."""

    def __init__(self, reach: Reach, lock: Pins) -> None:
        self.reach = reach
        self.used: dict[str, Pin] = {}
        """The pin of each address that has been resolved."""
        self.notices: list[str] = []
        self._lock = lock
        self._packages: dict[str, Package] = {}
        self._texts: dict[str, str] = {}
        self._downloads: list[bytes] = []
        self._depths: dict[str, int] = {}
        self._has_failed = False

    def keep(self) -> dict[str, Pin]:
        """Fills the cache, and gives the pins that the lock lacks. After a failure, neither."""
        if self._has_failed:
            return {}
        while self._downloads:
            self.reach.cache.put(self._downloads.pop())
        new = {address: pin for address, pin in self.used.items() if address not in self._lock}
        self._lock = {**self._lock, **new}
        return new

    def assume(self, package: Package) -> None:
        """Lets a module that is about to be published depend on itself."""
        address = Address(None, package.name).at(package.version)
        self._packages[str(address)] = package
        self._lock = {**self._lock, str(address): Pin(package.digest, package.version)}

    def resolve(self, reference: str, origin: str) -> str:
        with self._noting_failure():
            name = self._resolve(reference, origin)
            depth = self._depths.get(_owner(origin), 0) + 1
            if self._depths.setdefault(_owner(name), depth) > self.reach.limits.fetch_depth:
                limit = self.reach.limits.describe("fetch_depth")
                raise RegistryError(f"{reference} is too many dependencies deep: {limit}.")
            return name

    def read(self, name: str) -> str:
        with self._noting_failure():
            if file := module_file(name):
                files = self._package_of(file.version).files
                if file.path not in files:
                    raise RegistryError(f"{file.version} has no file {file.path}.")
                return files[file.path]
            if is_module_url(name) or not is_url(name):
                raise RegistryError(f"{name} is a module. Use it in a model, with `fetch from`.")
            return self._plain_text(name)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except SourceUnavailableError:
            self._has_failed = True
            raise

    def _resolve(self, reference: str, origin: str) -> str:
        inside = module_file(origin)
        if inside and not is_url(reference):
            path = path_within(reference, inside.path)
            if path is None or "://" in reference:
                raise RegistryError(f"{reference} lies outside the module {inside.version}.")
            files = self._package_of(inside.version).files
            if path in files:
                return inside.version.file(path)
            if not may_be_address(reference):
                return inside.version.file(as_stored(path, partial(names_among, files)))
            return self._main_file(parse_address(reference, inside.version.registry))
        # Beside a plain file on the web, `a/b` may well be another.
        is_explicit = "@" in reference or reference.startswith(f"{STANDARD_SCOPE}/")
        if may_be_address(reference) and (is_explicit or not is_url(origin)):
            return self._main_file(parse_address(reference))
        url = resolve_url(reference, origin)
        if is_module_url(url):
            return self._main_file(parse_address(url))
        if file := module_file(url):
            raise RegistryError(f"{url} lies inside a module. Use its address, {file.version}.")
        return url

    def _main_file(self, address: Address) -> str:
        pin = self._pin(str(address)) or self._pin_that_fits(address)
        package = self.pinned(address, pin) if pin else self.newest(address)
        self.used[str(address)] = Pin(package.digest, package.version)
        return address.at(package.version).file(package.main)

    def _pin(self, address: str) -> Pin | None:
        pin = self.used.get(address) or self._lock.get(address)
        if pin is None and self.reach.locked:
            raise RegistryError(f"{address} is not in {LOCK_FILE}, and --locked forbids adding it.")
        return pin

    def _pin_that_fits(self, address: Address) -> Pin | None:
        """Two ranges share a version if they can, so that a library is included only once."""
        module = str(Address(address.registry, address.name))
        fitting = {
            Version.parse(pin.version): pin
            for other, pin in {**self._lock, **self.used}.items()
            if pin.version and module in (other, other.rpartition("@")[0])
        }
        newest = address.range.newest(fitting)
        return None if newest is None else fitting[newest]

    def newest(self, address: Address) -> Package:
        release = self._release(address)
        if release.is_yanked:
            raise RegistryError(f"{address} has been yanked: only a {LOCK_FILE} can still name it.")
        return release.package

    def pinned(self, address: Address, pin: Pin) -> Package:
        if pin.version is None or not address.range.admits(Version.parse(pin.version)):
            raise RegistryError(f"The version that {LOCK_FILE} has for {address} does not fit it.")
        exact = address.at(pin.version)
        package = self._packages.get(str(exact))
        if package is None and self._registry(exact).is_remote:
            content = self.reach.cache.get(pin.sha256)
            package = None if content is None else read_package(content)
        package = package or self._release(exact).package
        if (package.digest, package.name, package.version) != (pin.sha256, exact.name, pin.version):
            raise _mismatch(str(exact), package.digest, pin)
        self._packages[str(exact)] = package
        return package

    def _package_of(self, exact: Address) -> Package:
        """A run that is taken up again knows its files' names, but has resolved nothing yet."""
        if package := self._packages.get(str(exact)):
            return package
        pin = self._pin_that_fits(exact)
        return self.pinned(exact, pin) if pin else self._release(exact).package

    def _registry(self, address: Address) -> Registry:
        return _STANDARD if address.is_standard else self.reach.registry(address.registry)

    def _release(self, address: Address) -> Release:
        registry = self._registry(address)
        if registry.is_remote:
            self._require_network(str(address))
        release = registry.release(address)
        package, exact = release.package, address.at(release.package.version)
        if package.name != address.name or not address.range.admits(exact.range.least):
            sent = f"{package.name}@{package.version}"
            raise RegistryError(f"Asked for {address}, the registry sent {sent}.")
        if registry.is_remote:
            self._downloads.append(package.content)
        if release.deprecation is not None:
            self.notices.append(f"{exact} is deprecated: {printable(release.deprecation)}")
        self._packages[str(exact)] = package
        return release

    def _plain_text(self, url: str) -> str:
        pin = self._pin(url)
        content = self.reach.cache.get(pin.sha256) if pin and url not in self._texts else None
        text = self.newest_text(url) if content is None else content.decode(errors="replace")
        digest = sha256(text.encode())
        if pin and digest != pin.sha256:
            raise _mismatch(url, digest, pin)
        self.used[url] = Pin(digest)
        return text

    def newest_text(self, url: str) -> str:
        if url not in self._texts:
            self._require_network(url)
            self._texts[url] = self.reach.fetch_text(url)
            self._downloads.append(self._texts[url].encode())
        return self._texts[url]

    def _require_network(self, address: str) -> None:
        if self.reach.offline:
            raise RegistryError(
                f"{address} is not both locked and cached, and --offline forbids fetching it."
            )


def _owner(name: str) -> str:
    """A module's files are all equally deep."""
    file = module_file(name)
    return str(file.version) if file else name


def _mismatch(subject: str, digest: str, pin: Pin) -> RegistryError:
    return RegistryError(
        f"{subject} does not match {LOCK_FILE}: its SHA-256 is {digest[:12]}…, not "
        f"{pin.sha256[:12]}…. If you trust the change, update the lock to take it."
    )
