"""Keeps an exploration within its time and memory, and tells how far it has got."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Final

from lipari.explorer.views import Bounds, Phase, SearchProgress

_SECONDS_BETWEEN_LOOKS: Final = 0.1


class Stopped(BaseException):
    """The search is cut short; the message completes "The search was cut short: …".

    It is no `Exception`, so that it passes through a model's evaluation as Ctrl-C would.
    """


class Monitor:
    """`watcher` is called several times a second, and may raise `Stopped`."""

    def __init__(
        self, bounds: Bounds, watcher: Callable[[SearchProgress], None] | None = None
    ) -> None:
        self.bounds, self._watcher = bounds, watcher
        self.phase: Phase = "states"
        self.states = self.waiting = self.depth = 0
        self.processes: list[int] = []
        """The other processes whose memory counts."""
        self._bytes_inherited = 0
        self._started = monotonic()
        self._due = self._started + _SECONDS_BETWEEN_LOOKS

    @property
    def progress(self) -> SearchProgress:
        seconds = monotonic() - self._started
        return SearchProgress(self.phase, self.states, self.waiting, self.depth, seconds)

    def count_in(self, processes: list[int]) -> None:
        """They have just been forked, and so share the memory that this one has so far."""
        self.processes = processes
        if processes and self.bounds.megabytes is not None:
            self._bytes_inherited = _bytes_of(os.getpid())

    def silence(self) -> None:
        self._due = float("inf")

    def pulse(self) -> None:
        now = monotonic()
        if now < self._due:
            return
        self._due = now + _SECONDS_BETWEEN_LOOKS
        if self._watcher is not None:
            self._watcher(self.progress)
        # A failure that has been found is worth more than the bound.
        if self.phase == "trace":
            return
        seconds, megabytes = self.bounds.seconds, self.bounds.megabytes
        if seconds is not None and now - self._started > seconds:
            raise Stopped(f"it reached the bound of {seconds:,g} s")
        if megabytes is not None and self._bytes_in_use() > megabytes * 1_000_000:
            raise Stopped(f"it reached the bound of {megabytes:,} MB")

    def _bytes_in_use(self) -> int:
        growths = (_bytes_of(each) - self._bytes_inherited for each in self.processes)
        return _bytes_of(os.getpid()) + sum(max(each, 0) for each in growths)


def _bytes_of(process: int) -> int:
    """Nothing for one that has died."""
    if sys.platform == "linux":
        # Importing psutil would keep all the processes of a team waiting.
        with suppress(OSError):
            pages = Path(f"/proc/{process}/statm").read_bytes().split()[1]
            return int(pages) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    with suppress(psutil.NoSuchProcess):
        return psutil.Process(process).memory_info().rss
    return 0
