"""Lets an exploration's monitor look up from a single step that takes very long."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Final

from lipari.compiler.program import is_in_model

_TICK_SECONDS: Final = 0.1


@contextmanager
def ticking(pulse: Callable[[], None]) -> Iterator[None]:
    """Calls `pulse` only from inside the model's code, where it does no harm if it raises."""
    if sys.platform == "win32":
        yield
        return

    def tick(_signal: int, frame: FrameType | None) -> None:
        if is_in_model(frame):
            pulse()

    previous = signal.signal(signal.SIGVTALRM, tick)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
