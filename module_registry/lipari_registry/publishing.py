"""What comes before a version is stored: gathering its files, and checking it. Any notation."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import PurePath
from unicodedata import normalize

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Loader, SourceUnavailableError
from lipari.loading import Files, LoadError
from lipari.notations.recognition import by_extension
from lipari.recording.frozen import FreezingLoader
from lipari_registry.addresses import module_file
from lipari_registry.errors import RegistryError
from lipari_registry.interface import Inspection, interface_of
from lipari_registry.loader import FetchingLoader
from lipari_registry.package import Bundle, Package, path_within
from lipari_registry.references import is_fetched
from lipari_registry.resolver import Reach, Resolver
from lipari_registry.spelling import names_among


def gather(main: str, extra: Iterable[str], loader: Loader, limits: Limits) -> Bundle:
    """The local files that these lead to, from the folder that they share. Raises `LoadError`."""
    if is_fetched(main):
        raise RegistryError(f"{main} is not a file of your own.")
    frozen = FreezingLoader(loader)
    _check_all([main, *extra], frozen, limits)
    local = {name: text for name, text in frozen.texts.items() if not is_fetched(name)}
    # Nothing is opened: this only makes `..` and `.` comparable.
    whole = {name: os.path.abspath(name) for name in local}  # noqa: PTH100
    root = os.path.commonpath([PurePath(path).parent for path in whole.values()])
    paths = {name: PurePath(path).relative_to(root).as_posix() for name, path in whole.items()}
    paths = {name: normalize("NFC", path) for name, path in paths.items()}
    files = {paths[name]: text for name, text in local.items()}
    return Bundle(paths[main], files, _readme_beside(main, loader))


def _readme_beside(main: str, loader: Loader) -> str:
    for name in ("README.md", "README"):
        with suppress(SourceUnavailableError):
            return loader.read(loader.resolve(name, main))
    return ""


def inspect(package: Package, reach: Reach) -> Inspection:
    """Checks it as those who fetch it will get it: without a lock. Raises `LoadError`."""
    for field in ("description", "licence"):
        if not getattr(package, field).strip():
            raise RegistryError(f"A module needs a {field}.")
    frozen = FreezingLoader(PackageLoader(package, reach))
    models = [path for path in sorted(package.files) if by_extension(path)]
    reading = _check_all([package.main, *models], frozen, reach.limits)
    dependencies = {
        reference
        for reference, origin, name in frozen.links
        if is_fetched(name) and not is_fetched(origin) and not _is_itself(name, package)
    }
    return Inspection(interface_of(reading.specification), tuple(sorted(dependencies)))


def _is_itself(name: str, package: Package) -> bool:
    file = module_file(name)
    return file is not None and str(file.version) == f"{package.name}@{package.version}"


def _check_all(names: list[str], loader: FreezingLoader, limits: Limits) -> Reading:
    """Gives the reading of the first. A file that another includes need not load by itself."""
    files = Files(loader, limits)
    readings = {name: files.checked(name) for name in dict.fromkeys(names)}
    sound = {name for each in readings.values() if not each.has_errors for name in each.sources}
    for name, reading in readings.items():
        if reading.has_errors and (name == names[0] or name not in sound):
            raise LoadError(reading)
    return readings[names[0]]


class PackageLoader(FetchingLoader):
    def __init__(self, package: Package, reach: Reach) -> None:
        self._package, self._reach = package, reach

    def _local_path(self, reference: str, origin: str) -> str:
        path = path_within(reference, origin)
        if path is None:
            raise RegistryError(f"{reference} lies outside the module.")
        return path

    def _has_file(self, path: str) -> bool:
        return path in self._package.files

    def _names_in(self, folder: str) -> Iterable[str]:
        return names_among(self._package.files, folder)

    def _local_text(self, path: str) -> str:
        if not self._has_file(path):
            raise RegistryError(f"The module has no file {path}.")
        return self._package.files[path]

    def _new_resolver(self) -> Resolver:
        resolver = Resolver(self._reach, {})
        resolver.assume(self._package)
        return resolver
