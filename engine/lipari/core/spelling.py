"""Guesses what a misspelt name was meant to be."""

from collections.abc import Iterable


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, with its leading space, or nothing if no name is near."""
    # Imported late, since a correct model never needs it.
    from difflib import get_close_matches

    by_lower_case = {other.lower(): other for other in sorted(known) if other != name}
    nearest = get_close_matches(name.lower()[:100], by_lower_case, n=1)
    return f" Did you mean `{by_lower_case[nearest[0]]}`?" if nearest else ""
