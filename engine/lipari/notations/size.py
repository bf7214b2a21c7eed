"""The limits on how much text one specification may have, and on a chain in it."""

from typing import Final

from lipari.core.limits import Limits

# Operators in a row, or `else if`s, are no nesting to the reader, but they are in the tree.
LONGEST_CHAIN: Final = 25_000
CHAIN_TOO_LONG: Final = f"A chain may have {LONGEST_CHAIN:,} links. Split this one into parts."


def size_of(text: str) -> int:
    return len(text.encode(errors="replace"))


def too_large(subject: str, limits: Limits) -> str:
    return f"{subject} has too many bytes: {limits.describe('source_bytes')}"
