"""Times work of a few milliseconds, which the noise of starting a process would drown.

    python -m benchmarks.comparison.stopwatch CLOCK MODULE
    python -m benchmarks.comparison.stopwatch CLOCK START WORK

CLOCK is a function of `time`. MODULE has a function `checksum`. START and WORK are arguments for
`lipari`, as JSON lists; what the first takes is subtracted from what the second does.
"""

import importlib
import json
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO


def _lipari(clock: Callable[[], float], start: str, work: str) -> float:
    from lipari_backend.cli.main import main

    def timed(arguments: str) -> float:
        sys.argv[1:] = json.loads(arguments)
        before = clock()
        main()
        return clock() - before

    # The first run makes the imports. The work runs once, so it is read and compiled in its time.
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        starting = min(timed(start) for _ in range(3))
    return timed(work) - starting


def _plain(clock: Callable[[], float], module: str) -> float:
    checksum = importlib.import_module(module).checksum
    before = clock()
    answer = checksum()
    seconds = clock() - before
    print("checksum", answer)
    return seconds


if __name__ == "__main__":
    chosen, subject = getattr(time, sys.argv[1]), sys.argv[2:]
    print("stopwatch", _plain(chosen, *subject) if len(subject) == 1 else _lipari(chosen, *subject))
