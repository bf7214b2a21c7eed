"""Runs a model with one seed after another."""

import math
from collections.abc import Callable, Iterable
from time import monotonic

from lipari.recording import places
from lipari.runtime.leaps import Leaps
from lipari.runtime.run import Run
from lipari.seeds.views import FailedRun, Tally
from lipari.values.errors import ModelError


def try_seeds(
    new_run: Callable[[int], Run],
    seeds: Iterable[int],
    steps: int,
    is_enough: Callable[[], bool],
    seconds_each: float = math.inf,
) -> Tally:
    """Takes the seeds in order: the first in any case, and further ones until it `is_enough`."""
    tally = Tally()
    for seed in seeds:
        run = new_run(seed)
        _play(run, steps, monotonic() + seconds_each)
        outcome = run.outcome
        tally.ends[outcome.end if outcome else "limit"] += 1
        if outcome is None:
            tally.cut_short += run.steps < steps
        elif outcome.failed:
            finding = places.finding(outcome.report, run.linker.sources)
            tally.failures.append(FailedRun(seed, run.steps, outcome.end, finding))
        if is_enough():
            break
    return tally


def _play(run: Run, steps: int, deadline: float) -> None:
    try:
        run.step()
        leaps = Leaps(run)
        while run.outcome is None and run.steps < steps and monotonic() < deadline:
            leaps.next(steps - run.steps, deadline)
    except (ModelError, MemoryError) as error:
        run.fail(error)
