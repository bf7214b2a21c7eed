"""The limit on how much text one specification may have."""

from lipari.core.limits import Limits


def size_of(text: str) -> int:
    return len(text.encode(errors="replace"))


def too_large(subject: str, limits: Limits) -> str:
    return f"{subject} has too many bytes: {limits.describe('source_bytes')}"
