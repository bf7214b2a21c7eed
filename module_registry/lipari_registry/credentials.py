"""The tokens that `lipari login` keeps, and which registry is home."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from lipari_registry.errors import RegistryError
from lipari_registry.whole_files import write_whole

_FORMAT: Final = 1


@dataclass
class Credentials:
    home: str | None = None
    tokens: dict[str, str] = field(default_factory=dict, repr=False)
    """By the registry's URL, so that one made for https never travels over http."""


def read_credentials(file: Path) -> Credentials:
    try:
        stored = json.loads(file.read_bytes())
        home, tokens = stored["home"], stored["tokens"]
        texts = (home or "", *tokens.values())
        if stored["format"] == _FORMAT and all(isinstance(each, str) for each in texts):
            return Credentials(home, tokens)
    except FileNotFoundError:
        return Credentials()
    except OSError as error:
        raise RegistryError(f"{file} cannot be read: {error.strerror}.") from None
    except (ValueError, TypeError, KeyError, AttributeError):
        pass
    raise RegistryError(f"{file} is damaged, or from a newer Lipari. Delete it, and log in again.")


def write_credentials(file: Path, credentials: Credentials) -> None:
    stored = {"format": _FORMAT, "home": credentials.home, "tokens": credentials.tokens}
    try:
        file.parent.mkdir(0o700, parents=True, exist_ok=True)
        write_whole(file, json.dumps(stored, indent=2).encode(), mode=0o600)
    except OSError as error:
        raise RegistryError(f"{file} cannot be written: {error.strerror}.") from None
