"""What the benchmarks share: timing, and a table of figures against their targets."""

import statistics
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from lipari.core.limits import Limits
from lipari.core.source import SourceUnavailableError
from lipari.loading import Files
from lipari.runtime.leaps import Leaps
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run


@dataclass
class Texts:
    """A loader over texts in memory."""

    files: Mapping[str, str]

    def resolve(self, reference: str, origin: str) -> str:
        return reference

    def read(self, name: str) -> str:
        if name not in self.files:
            raise SourceUnavailableError(f"There is no file {name}.")
        return self.files[name]


def started(text: str, file: str = "main.lip") -> Run:
    """A run of `text`, in its initial state."""
    files = Files(Texts({file: text}), Limits())
    run = Run(files.runnable(file), files, SeededOracle(1), Limits())
    run.step()
    return run


def advance(run: Run, steps: int) -> None:
    """In the way of `lipari run`."""
    leaps, last = Leaps(run), run.steps + steps
    while run.steps < last and run.outcome is None:
        leaps.next(last - run.steps)
    if run.outcome is not None:
        raise RuntimeError(f"The benchmark's model has ended: {run.outcome.report.message}")


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], times: int = 5) -> float:
    return statistics.median(seconds(work) for _ in range(times))


@dataclass
class Results:
    """Prints each figure as it comes. `finish` exits with 1 if a target was missed."""

    title: str
    _missed: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        print(f"\n{self.title}")

    def add(
        self,
        what: str,
        figure: float,
        unit: str = "",
        *,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        verdict = ""
        if at_least is not None or at_most is not None:
            met = (at_least is None or figure >= at_least) and (
                at_most is None or figure <= at_most
            )
            target = f"at least {at_least:,}" if at_most is None else f"at most {at_most:,}"
            verdict = f"{'ok' if met else 'MISSED'}: {target}"
            self._missed += [] if met else [what]
        digits = 0 if figure >= 100 else 2
        print(f"  {what:<62}{figure:>12,.{digits}f} {unit:<8}{verdict}", flush=True)

    def finish(self) -> None:
        sys.exit(1 if self._missed else 0)
