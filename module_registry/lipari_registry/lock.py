"""`lipari.lock`: the version and hash that each address stands for."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

from lipari_registry.errors import RegistryError, printable
from lipari_registry.references import LOCK_FILE
from lipari_registry.versions import parse_version

_FORMAT: Final = 1


@dataclass(frozen=True)
class Pin:
    sha256: str
    version: str | None = None
    """None for a plain file on the web."""


Pins = Mapping[str, Pin]


def read_lock(text: str | None) -> dict[str, Pin]:
    if text is None or not text.strip():
        return {}
    try:
        lock = json.loads(text)
        if isinstance(lock["format"], int) and lock["format"] > _FORMAT:
            raise RegistryError(f"{LOCK_FILE} was written by a newer Lipari. Upgrade to use it.")
        return {address: _pin(address, pin) for address, pin in lock["modules"].items()}
    except json.JSONDecodeError as error:
        raise _damaged(f" at line {error.lineno}") from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise _damaged("") from None


def _pin(address: str, fields: Any) -> Pin:
    try:
        pin = Pin(**fields)
        if pin.version is not None:
            parse_version(pin.version)
        if address.isprintable() and re.fullmatch("[0-9a-f]{64}", pin.sha256):
            return pin
    except (TypeError, RegistryError):
        pass
    raise _damaged(f" at {printable(address)}")


def _damaged(where: str) -> RegistryError:
    return RegistryError(f"{LOCK_FILE} is damaged{where}. Mend it, or delete it to lock afresh.")


def lock_text(pins: Pins) -> str:
    modules = {
        address: ({"version": pin.version} if pin.version else {}) | {"sha256": pin.sha256}
        for address, pin in sorted(pins.items())
    }
    return json.dumps({"format": _FORMAT, "modules": modules}, indent=2) + "\n"
