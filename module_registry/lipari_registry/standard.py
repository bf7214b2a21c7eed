"""The scope `std`, which ships with the product: std/NAME/VERSION/ holds each version."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Final, NamedTuple

from lipari_registry.addresses import Address
from lipari_registry.interface import Interface, Item
from lipari_registry.package import Package
from lipari_registry.references import STANDARD_SCOPE
from lipari_registry.releases import Release, choose_version, no_such_module

_FOLDER: Final = Path(__file__).with_name(STANDARD_SCOPE)
_LICENCE: Final = "The same as Lipari's"


class Shipped(NamedTuple):
    package: Package
    interface: Interface
    """Written down, so that a server can list the module without loading it."""


class StandardRegistry:
    is_remote = False

    def release(self, address: Address) -> Release:
        versions = shipped_versions()
        if address.name not in versions:
            raise no_such_module(address.name, versions)
        version = choose_version(address, dict.fromkeys(versions[address.name], False))
        return Release(shipped(address.name, version).package)


@cache
def shipped_versions() -> dict[str, list[str]]:
    versions: dict[str, list[str]] = {}
    for manifest in sorted(_FOLDER.glob("*/*/module.toml")):
        name, version = manifest.parts[-3:-1]
        versions.setdefault(f"{STANDARD_SCOPE}/{name}", []).append(version)
    return versions


@cache
def shipped(name: str, version: str) -> Shipped:
    folder = _FOLDER.parent / name / version
    manifest = tomllib.loads((folder / "module.toml").read_text("utf-8"))
    main = f"{folder.parent.name}.lip"
    readme, text = ((folder / file).read_text("utf-8") for file in ("README.md", main))
    package = Package(name, version, manifest["description"], _LICENCE, readme, main, {main: text})
    entries = tuple(
        Item("entry", entry, tuple(names.get("takes", ())), tuple(names.get("gives", ())))
        for entry, names in manifest["entries"].items()
    )
    return Shipped(package, Interface(manifest["module"], entries))
