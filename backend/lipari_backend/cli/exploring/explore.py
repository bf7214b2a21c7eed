"""`lipari explore`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.explorer import exploring, views
from lipari.explorer.monitor import Monitor, Stopped
from lipari.explorer.trails import Trail
from lipari.loading import Configured, Files
from lipari.recording import places
from lipari.recording.frozen import FreezingLoader
from lipari.runtime.run import Run
from lipari.runtime.timed.layout import TIME, legend_of
from lipari.runtime.visible import visible
from lipari_backend.cli.exploring.explore_report import ShownState, print_for_people, print_json
from lipari_backend.cli.memory import memory_limit
from lipari_backend.cli.problems import print_problems, reporting_load_errors
from lipari_backend.cli.progress import Progress
from lipari_backend.cli.report import AT_LIMIT
from lipari_backend.cli.status import ALL_WELL, MODEL_FAILED
from lipari_backend.cores import cores
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.ticking import ticking


@reporting_load_errors
def explore(
    file: str,
    config: str | None,
    workers: int | None,
    as_json: bool,
    reach: str | None,
    max_depth: int | None,
    max_states: int | None,
    max_seconds: int | None,
    max_megabytes: int | None,
    graph: list[str],
    record: Path | None,
    offline: bool,
    locked: bool,
) -> int:
    limits = engine_limits()
    disk = DiskLoader(limits, offline=offline, locked=locked)
    loader = FreezingLoader(disk if config is None else Configured(disk, file_name(config)))
    files = Files(loader, limits)
    reading = files.runnable(file_name(file))
    if config is not None and file_name(config) not in loader.texts:
        raise UsageError(f"--config is for PlusCal models, and {file} is none.")
    print_problems(reading, sys.stderr, hints=False)
    disk.keep()
    megabytes = max_megabytes or memory_limit() // 10**6
    task = views.Task(views.Bounds(max_depth, max_states, max_seconds, megabytes), reach, (*graph,))
    try:
        with monitored(task.bounds) as monitor:
            explored = exploring.explore(reading, files, limits, task, monitor, workers or cores())
    except exploring.TaskError as error:
        raise UsageError(str(error)) from None
    disk.keep()
    trace = []
    if explored.trails:
        trace = _trace(explored.trails[0], reading, files, limits, loader, record)
    elif record is not None:
        print(f"There is no counterexample, so {record} is not written.", file=sys.stderr)
    if as_json:
        print_json(explored.result, trace)
    else:
        print_for_people(explored.result, trace, explored.sources)
    return ALL_WELL if explored.result.verdict in ("ok", "reachable") else MODEL_FAILED


@contextmanager
def monitored(bounds: views.Bounds) -> Iterator[Monitor]:
    """Shows progress at a terminal, and lets Ctrl-C end the search with a report."""
    interrupts: list[int] = []

    def watch(_progress: views.SearchProgress) -> None:
        if interrupts:
            interrupts.clear()
            raise Stopped("it was cancelled")

    def on_interrupt(number: int, _frame: object) -> None:
        if interrupts:
            raise KeyboardInterrupt
        interrupts.append(number)

    monitor = Monitor(bounds, watch)
    progress = Progress(lambda: _progress_line(monitor.progress))
    previous = signal.signal(signal.SIGINT, on_interrupt)
    progress.start()
    try:
        with ticking(monitor.pulse):
            yield monitor
    finally:
        progress.stop()
        signal.signal(signal.SIGINT, previous)


def _progress_line(progress: views.SearchProgress) -> str:
    if progress.phase != "states":
        work = {"properties": "checking properties", "trace": "finding the trace"}
        return f"{progress.distinct_states:,} states · {work.get(progress.phase, 'drawing')}"
    return (
        f"{progress.distinct_states:,} states · {progress.waiting:,} waiting · "
        f"depth {progress.depth:,} · {progress.distinct_states / progress.seconds:,.0f} a second"
    )


def _trace(
    trail: Trail,
    reading: Reading,
    files: Files,
    limits: Limits,
    loader: FreezingLoader,
    record: Path | None,
) -> list[ShownState]:
    oracle = trail.oracle()
    run = Run(reading, files, oracle, limits)
    recorder = None
    if record is not None:
        from lipari_backend.cli.recorder import Recorder

        recorder = Recorder(record, run, loader, oracle)
    trace: list[ShownState] = []
    for step in trail.played(run):
        if recorder is not None:
            recorder.add(step)
        if step is not None:
            movers = [move.agent for move in step.moves if move.agent is not None]
            values = dict(visible(run.state, run.linker.universe_names()))
            legend = legend_of(run.state)
            time = legend.in_units(run.state[TIME]) if legend else None
            trace.append(ShownState(movers, values, time))
    if recorder is not None:
        recorder.close(places.ending(run.outcome, run.linker.sources) if run.outcome else AT_LIMIT)
    return trail.padded(trace)
