"""What keeps a worker within its time and memory, and from outliving the server."""

import ctypes
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Final

import psutil

from lipari.values.errors import ModelError
from lipari_backend.settings import Settings

_TICK_SECONDS: Final = 0.02
_UNWINDING_SECONDS: Final = 2
_PR_SET_PDEATHSIG: Final = 1
_PR_SET_NAME: Final = 15
_process: Final = cache(psutil.Process)


def die_with_parent() -> None:
    """Elsewhere than on Linux, a worker leaves when its job is done and it finds its pipe shut."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def take_name(name: str) -> None:
    """For `top` and `ps`, since all copies of the template have its command line."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_NAME, name.encode())


def give_way_to_others(niceness: int) -> None:
    if sys.platform != "win32":
        os.nice(niceness)
    if sys.platform == "linux":
        # Or the worker that is given a job would take the core of the server that gives it.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


def memory_in_use() -> int:
    return _process(os.getpid()).memory_info().rss


def cap_memory(limit: int) -> None:
    """The backstop for growth between two ticks of `watched`.

    It lies above the limit because a library written in Rust aborts when an allocation fails.
    """
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (limit * 3 // 2, limit * 3 // 2))


@contextmanager
def watched(
    settings: Settings,
    current_step: Callable[[], int],
    extra_seconds: Callable[[], float] = lambda: 0,
) -> Iterator[None]:
    """Interrupts a step that takes too long or too much, with an error that the engine places."""
    if sys.platform == "win32":
        yield
        return
    step, began, quiet_until = current_step(), time.monotonic(), 0.0

    def tick(_signal: int, _frame: object) -> None:
        nonlocal step, began, quiet_until
        now = time.monotonic()
        if current_step() != step:
            step, began = current_step(), now
        if now < quiet_until:
            return
        if now - began > settings.max_step_seconds + extra_seconds():
            message = f"This step takes too long: {settings.describe('step_seconds')}."
        elif memory_in_use() > settings.max_worker_bytes:
            message = f"The run needs too much memory: {settings.describe('worker_bytes')}."
        else:
            return
        quiet_until = now + _UNWINDING_SECONDS
        raise ModelError(message)

    signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        quiet_until = float("inf")
        signal.setitimer(signal.ITIMER_REAL, 0)
