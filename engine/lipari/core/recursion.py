"""Room for recursion over deep trees and deep calls."""

import sys
from contextlib import suppress
from typing import Final

_FRAMES: Final = 200_000
# Linux keeps at least 128 MB free below the main stack, so it can grow this far after start-up.
_STACK_BYTES: Final = 120 * 2**20


def allow_deep_recursion(frames: int = _FRAMES) -> None:
    """Lets pure Python recurse that deep, from now on. The engine's own limits come first."""
    if sys.getrecursionlimit() >= frames:
        return
    sys.setrecursionlimit(frames)
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 <= soft < _STACK_BYTES:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_STACK, (_STACK_BYTES, hard))
