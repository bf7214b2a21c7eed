"""How the registry says no."""

from typing import Final

from lipari.core.source import SourceUnavailableError

_LONGEST_QUOTE: Final = 500


class RegistryError(SourceUnavailableError):
    """The message is a sentence for the user. The engine shows it at the `fetch from`."""


def printable(text: str) -> str:
    """Somebody else's words as one short line that cannot steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_QUOTE])
