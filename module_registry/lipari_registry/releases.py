"""What every registry does, wherever it keeps its modules: picks a version, or says why not."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Protocol

from lipari.core.spelling import suggestion
from lipari_registry.addresses import Address
from lipari_registry.errors import RegistryError
from lipari_registry.package import Package
from lipari_registry.versions import Version, nearest


class Release(NamedTuple):
    package: Package
    is_yanked: bool = False
    deprecation: str | None = None


class Registry(Protocol):
    is_remote: bool
    """Only then may the cache answer in its place, since the cache asks for no rights."""

    def release(self, address: Address) -> Release:
        """As `choose_version` picks it. Raises `SourceUnavailableError`."""


def choose_version(address: Address, is_yanked: Mapping[str, bool]) -> str:
    """The newest that fits. A yanked one is given only by its exact version, as a lock asks."""
    wanted = address.range
    if wanted.is_exact and wanted.text in is_yanked:
        return wanted.text
    usable = [Version.parse(version) for version, yanked in is_yanked.items() if not yanked]
    if (newest := wanted.newest(usable)) is not None:
        return str(newest)
    if wanted.newest(map(Version.parse, is_yanked)) is not None:
        message = f"Every version that fits {address} has been yanked."
    else:
        message = f"No version fits {address}."
    if near := list(map(str, nearest(wanted, usable))):
        message += f" The nearest {'is' if len(near) == 1 else 'are'} {', '.join(near)}."
    raise RegistryError(message)


def no_such_module(name: str, readable: Iterable[str]) -> RegistryError:
    """The same words whether it is missing or private."""
    return RegistryError(
        f"There is no module {name}, or you may not read it.{suggestion(name, readable)}"
    )
