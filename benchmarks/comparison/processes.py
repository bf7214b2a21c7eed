"""What a command prints, and what it costs."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import harmonic_mean
from typing import NamedTuple

LIPARI = (
    *(sys.executable, "-P", "-c"),
    "import sys; from lipari_backend.cli.main import main; sys.exit(main())",
)

_MOST_SECONDS = 600


class Cost(NamedTuple):
    output: str
    """Standard output, and then standard error."""
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    """Of the largest process, where there are several."""


def cost_of(
    command: Sequence[str], folder: Path | None = None, settings: Mapping[str, str] | None = None
) -> Cost:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, **(settings or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
        )
        deadline = threading.Timer(_MOST_SECONDS, process.kill)
        deadline.start()
        try:
            _, process.returncode, usage = os.wait4(process.pid, 0)
        finally:
            deadline.cancel()
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        text = (output.read() + errors.read()).decode(errors="replace")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(text, seconds, usage.ru_utime + usage.ru_stime, peak)


def cost_of_each(command: Sequence[str], copies: int) -> Cost:
    """Of a command that runs so many times at once. Its time is that of their mean rate."""
    with ThreadPoolExecutor(copies) as pool:
        costs = list(pool.map(cost_of, [command] * copies))
    return costs[0]._replace(seconds=harmonic_mean([each.seconds for each in costs]))
