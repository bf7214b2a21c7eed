"""A line on standard error that shows how far a long run or search has got."""

import sys
import threading
from collections.abc import Callable
from time import monotonic
from typing import Any, Final

_QUIET_SECONDS: Final = 1.0


class Progress:
    """It appears only at a terminal, and only after a while, so short runs never pay for it."""

    def __init__(self, line: Callable[[], str]) -> None:
        self._line = line
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None
        self._live: Any = None

    def start(self) -> None:
        if sys.stderr.isatty():
            self._timer = threading.Timer(_QUIET_SECONDS, self._show)
            self._timer.daemon = True
            self._timer.start()

    def stop(self) -> None:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            if self._live is not None:
                self._live.stop()
            self._timer = self._live = None

    def _show(self) -> None:
        from rich.console import Console
        from rich.live import Live

        with self._lock:
            if self._timer is threading.current_thread():
                self._live = Live(
                    console=Console(stderr=True),
                    get_renderable=lambda: f"[dim]{self._line()} · Ctrl-C stops[/dim]",
                    transient=True,
                    redirect_stdout=sys.stdout.isatty(),
                )
                self._live.start()


def steps_line(steps: Callable[[], int], goal: int | None) -> Callable[[], str]:
    started, of = monotonic(), f" of {goal:,}" if goal else ""
    return lambda: f"Step {steps():,}{of} · {steps() / (monotonic() - started):,.0f} a second"
