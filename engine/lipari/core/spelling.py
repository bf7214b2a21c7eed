"""Guesses what a misspelt name was meant to be."""

import re
from collections.abc import Iterable
from typing import Final

_SHORTEST: Final = 5


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, with its leading space, or nothing if no name is near."""
    meant = nearest(name, known)
    return f" Did you mean `{meant}`?" if meant else ""


def correction(message: str) -> tuple[str, str] | None:
    """The misspelt name that a message quotes, and the one that its `suggestion` gives."""
    found = re.search(r" Did you mean `([^`]+)`\?", message)
    if found is None:
        return None
    misspelt = nearest(found[1], re.findall("`([^`]+)`", message[: found.start()]))
    return (misspelt, found[1]) if misspelt else None


def nearest(name: str, known: Iterable[str]) -> str | None:
    # Imported late, since a correct model never needs it.
    from difflib import get_close_matches

    by_lower_case = {other.lower(): other for other in sorted(known) if other != name}
    close = get_close_matches(name.lower()[:100], by_lower_case, n=1)
    return by_lower_case[close[0]] if close else None


def is_slip(name: str, other: str) -> bool:
    """Two names of some length that differ in case, by one letter, or by the order of two."""
    if name == other or abs(len(name) - len(other)) > 1 or max(len(name), len(other)) < _SHORTEST:
        return False
    name, other = name.lower(), other.lower()
    start = _shared_start(name, other)
    end = _shared_start(name[start:][::-1], other[start:][::-1])
    ours, theirs = name[start : len(name) - end], other[start : len(other) - end]
    # `valveA` beside `valveB`, or `item` beside `items`, is no slip.
    if not (ours + theirs).isalpha() or (end == 0 and len(ours) < 2):
        return name == other
    return max(len(ours), len(theirs)) == 1 or (len(ours) == 2 and ours == theirs[::-1])


def _shared_start(one: str, other: str) -> int:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))
