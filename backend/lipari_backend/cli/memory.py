"""Stops a model at a terminal before it takes the machine's memory."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from lipari.values.errors import ModelError
from lipari_backend.local.environment import positive_setting

_SETTING: Final = "LIPARI_MAX_WORKER_BYTES"
_TICK_SECONDS: Final = 0.02


def memory_limit() -> int:
    return positive_setting(_SETTING, 2_000_000_000)


def has_been_too_large() -> bool:
    """Whether this process has ever had more memory than a run may."""
    if sys.platform == "win32":
        return False
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit > memory_limit()


@contextmanager
def memory_watched() -> Iterator[None]:
    """The error is raised wherever the model is, so that the engine can name the place."""
    if sys.platform == "win32":
        yield
        return
    limit = memory_limit()

    def tick(_signal: int, _frame: object) -> None:
        if has_been_too_large():
            signal.setitimer(signal.ITIMER_VIRTUAL, 1, 1)
            raise ModelError(f"The run needs too much memory: the limit is {limit:,} ({_SETTING}).")

    signal.signal(signal.SIGVTALRM, tick)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
