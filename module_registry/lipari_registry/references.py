"""Tells a file's path from an address. Every run imports this, so it imports next to nothing."""

import re
from typing import Final

LOCK_FILE: Final = "lipari.lock"
OWN_FOLDER: Final = ".lipari"
PACKED_MODULES: Final = f"{OWN_FOLDER}/modules"
"""Beside the lock of an exported project: what it names, in files named by their hash."""
STANDARD_SCOPE: Final = "std"
# No path has two slashes in a row, so no fetched file has the name of a local one.
HOME: Final = "registry://"

_SHORT_ADDRESS: Final = r"[\w-]+/[\w-]+(@[^/\\]*)?"


def is_url(reference: str) -> bool:
    return reference[:8].lower().startswith(("http://", "https://"))


def is_fetched(name: str) -> bool:
    return name.startswith(HOME) or is_url(name)


def may_be_address(reference: str) -> bool:
    """Holds for `scope/name` and `scope/name@range`, unless there is a file of that name."""
    return "/" in reference and re.fullmatch(_SHORT_ADDRESS, reference) is not None
