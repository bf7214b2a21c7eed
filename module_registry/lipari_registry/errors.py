"""How the registry says no."""

from typing import Final

from lipari.core.source import SourceUnavailableError

_LONGEST_QUOTE: Final = 500


class RegistryError(SourceUnavailableError):
    """The message is a sentence for the user. The engine shows it at the `fetch from`."""


def printable(text: str, longest: int | None = _LONGEST_QUOTE) -> str:
    """Somebody else's words as one line that cannot steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text[:longest])
