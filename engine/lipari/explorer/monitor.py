"""Keeps an exploration within its time and memory, and tells how far it has got."""

from collections.abc import Callable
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
        self._started = monotonic()
        self._due = self._started + _SECONDS_BETWEEN_LOOKS

    @property
    def progress(self) -> SearchProgress:
        seconds = monotonic() - self._started
        return SearchProgress(self.phase, self.states, self.waiting, self.depth, seconds)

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
        import psutil

        return sum(psutil.Process(each).memory_info().rss for each in (None, *self.processes))
