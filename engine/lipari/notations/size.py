"""The limits on how much text one specification may have, and on what is written in it."""

from typing import Final

from lipari.core.limits import Limits

# Operators in a row, or `else if`s, are no nesting to the reader, but they are in the tree.
LONGEST_CHAIN: Final = 25_000
CHAIN_TOO_LONG: Final = f"A chain may have {LONGEST_CHAIN:,} links. Split this one into parts."
# Python refuses to convert more.
MOST_DIGITS: Final = 4_300
NUMBER_TOO_LONG: Final = f"A number may be written with at most {MOST_DIGITS:,} digits."


def too_deep(limits: Limits, subject: str = "This is") -> str:
    return f"{subject} nested too deeply: {limits.describe('nesting')}."


def size_of(text: str) -> int:
    return len(text.encode(errors="replace"))


def too_large(subject: str, limits: Limits) -> str:
    return f"{subject} has too many bytes: {limits.describe('source_bytes')}"
