"""The explorer's speed and memory, on a folder of PlusCal models that each have a `.cfg`.

    python benchmarks/explorer.py [FOLDER] [--only NAME] [--states N]

`Startup.tla` in that folder is a model with next to no states: what it takes is subtracted.
"""

import argparse
import json
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from benchmarks.comparison.processes import LIPARI, cost_of
from benchmarks.harness import Results, Texts
from lipari.core.limits import Limits
from lipari.explorer.exploring import explore
from lipari.explorer.monitor import Monitor
from lipari.explorer.views import Bounds, Task
from lipari.loading import Files

CORPUS = Path(__file__).parents[2] / "shared/corpus/pluscal/bench"
FIRST_STATES = 100


class Cost(NamedTuple):
    states: int
    cpu_seconds: float
    peak_bytes: int


class Search(NamedTuple):
    expanded: int
    """A search that is cut short has found many states whose steps it has not yet paid for."""
    cpu_seconds: float


def explored(model: Path, most_states: int | None = None) -> Cost:
    """In a process of its own, so that the peak of memory is this search's."""
    command = [*LIPARI, "explore", str(model), "--json"]
    command += ["--config", str(model.with_suffix(".cfg")), "--workers", "1"]
    command += ["--max-states", str(most_states)] if most_states else []
    cost = cost_of(command)
    report, _ = json.JSONDecoder().raw_decode(cost.output)
    if report["verdict"] != "ok" and not (most_states and report["verdict"] == "incomplete"):
        raise RuntimeError(f"{model.name}: {report['message']}")
    return Cost(report["distinct_states"], cost.cpu_seconds, cost.peak_bytes)


def search(model: Path, most_states: int) -> Search:
    """Timed from within, less what it takes to compile the model and begin."""
    paths = (path for path in model.parent.iterdir() if path.suffix in (".tla", ".cfg"))
    files = Files(Texts({path.name: path.read_text("utf-8") for path in paths}), Limits())
    reading = files.runnable(model.name)

    def up_to(states: int) -> Search:
        task = Task(Bounds(states=states))
        monitor, started = Monitor(task.bounds), time.process_time()
        explore(reading, files, Limits(), task, monitor)
        return Search(monitor.states - monitor.waiting, time.process_time() - started)

    # The first also imports what is imported late.
    _, beginning, whole = up_to(FIRST_STATES), up_to(FIRST_STATES), up_to(most_states)
    return Search(whole.expanded - beginning.expanded, whole.cpu_seconds - beginning.cpu_seconds)


@contextmanager
def on_one_core() -> Iterator[None]:
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def rate_to_that_on_a_tenth(model: Path, states: int) -> float:
    """Short searches take turns with the long one on one core, so they meet the same speeds of it.

    Each has a fresh process, whose heap and tables have not grown yet.
    """

    def in_a_process() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, get_context("fork"))

    tenths: list[Search] = []
    with on_one_core(), in_a_process() as patient:
        running = patient.submit(search, model, states)
        while not (tenths and running.done()):
            with in_a_process() as brief:
                tenths.append(brief.submit(search, model, states // 10).result())
    whole, short = running.result(), Search(*map(sum, zip(*tenths, strict=True)))
    return (whole.expanded / whole.cpu_seconds) / (short.expanded / short.cpu_seconds)


def measure(results: Results, model: Path, start: Cost, most_states: int | None) -> None:
    name, whole = model.stem, explored(model, most_states)
    results.add(f"{name}: distinct states", whole.states)
    rate = whole.states / max(whole.cpu_seconds - start.cpu_seconds, 0.001)
    results.add(f"{name}: one process, by CPU time", rate, "per s", at_least=20_000)
    size = (whole.peak_bytes - start.peak_bytes) / whole.states
    results.add(f"{name}: memory for a state", size, "bytes", at_most=300)
    if whole.states < 100 * FIRST_STATES:
        print(f"  {name} has too few states to be compared with a tenth of them.")
        return
    gain = rate_to_that_on_a_tenth(model, whole.states)
    results.add(f"{name}: the rate, against that on a tenth of the states", gain, "x", at_least=0.9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=CORPUS)
    parser.add_argument("--only", default="", help="models whose name contains this")
    parser.add_argument("--states", type=int, help="stop each search at this many")
    options = parser.parse_args()
    startup = options.folder / "Startup.tla"
    if not startup.exists():
        if options.folder != CORPUS:
            parser.error(f"there is no {startup}")
        print(f"\nThe explorer is not measured: there are no workloads in {CORPUS}.")
        return
    results, start = Results("The explorer"), explored(startup)
    for model in sorted(options.folder.glob(f"*{options.only}*.tla".replace("**", "*"))):
        if model != startup:
            measure(results, model, start, options.states)
    results.finish()


if __name__ == "__main__":
    main()
