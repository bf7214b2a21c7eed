"""`lipari run`."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from types import FrameType
from typing import TYPE_CHECKING, Final

from lipari.compiler.program import is_in_model
from lipari.loading import Files
from lipari.recording import places
from lipari.recording.frozen import FreezingLoader
from lipari.recording.views import Ending
from lipari.runtime.leaps import Leaps
from lipari.runtime.run import Run
from lipari.values.errors import ModelError
from lipari_backend.cli.memory import memory_watched
from lipari_backend.cli.problems import print_problems, reporting_load_errors
from lipari_backend.cli.progress import Progress, steps_line
from lipari_backend.cli.report import AT_LIMIT, INTERRUPTED, Reporter
from lipari_backend.cli.running.inputs import TerminalOracle
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError

if TYPE_CHECKING:
    from lipari_backend.cli.recorder import Recorder

# Between leaps, Ctrl-C is seen to and the count of steps moves on.
_LEAP_SECONDS: Final = 0.05


@reporting_load_errors
def run(
    file: str,
    steps: int | None,
    seed: int | None,
    inputs: list[str],
    as_json: bool,
    record: Path | None,
    runs: int | None,
    workers: int | None,
    offline: bool,
    locked: bool,
    durations: str | None,
    amounts: str | None,
) -> int:
    if workers and not runs:
        raise UsageError("--workers goes with --runs: one run takes one process.")
    limits = engine_limits()
    disk = DiskLoader(limits, offline=offline, locked=locked)
    loader = FreezingLoader(disk)
    files = Files(loader, limits)
    reading = files.runnable(file_name(file))
    print_problems(reading, sys.stderr, hints=False)
    disk.keep()
    is_timed = reading.specification.timing is not None
    draws = (durations or "random", amounts or "random") if durations or amounts else None
    if draws and not is_timed:
        raise UsageError(f"--durations and --amounts are for Timed ASM, and {file} is none.")
    seed = int.from_bytes(os.urandom(2)) if seed is None else seed
    if runs:
        from lipari_backend.cli.running.many_runs import ManyRuns

        many = ManyRuns(reading, files, limits, inputs, range(seed, seed + runs), steps, draws)
        many.make(workers)
        status = many.report(as_json)
        if record is not None:
            many.record_shortest_failure(record, loader)
        return status
    progress = Progress(steps_line(lambda: model.steps, steps))
    at_keyboard = sys.stdin is not None and sys.stdin.isatty()
    oracle = TerminalOracle(seed, _prompter(progress) if at_keyboard else None)
    model = Run(reading, files, oracle, limits)
    oracle.prepare(model, inputs)
    timed = None
    if is_timed:
        from lipari_backend.cli.running.timed import TimedReport

        timed = TimedReport(model, draws)
    recorder = None
    if record is not None:
        from lipari_backend.cli.recorder import Recorder

        recorder = Recorder(record, model, loader, oracle)
    reporter = Reporter(as_json, seed, model.linker.sources)
    progress.start()
    try:
        ending = _simulate(model, steps, reporter, recorder)
    finally:
        progress.stop()
    disk.keep()
    if timed is not None:
        if ending != INTERRUPTED:
            ending = timed.settle(ending, recorder.add if recorder else None)
        reporter.timing = timed.fields()
    if recorder is not None:
        recorder.close(ending)
    return reporter.end(ending, model.steps, model.state, model.linker.universe_names())


def _simulate(
    model: Run, steps: int | None, reporter: Reporter, recorder: "Recorder | None"
) -> Ending:
    last, sources = sys.maxsize if steps is None else steps, model.linker.sources
    leaps = Leaps(model)
    with _interrupts() as interrupted, memory_watched():
        try:
            while True:
                log = recorder.sprinted if recorder else None
                step = leaps.next(last - model.steps, monotonic() + _LEAP_SECONDS, log)
                if recorder is not None:
                    recorder.add(step)
                if step is not None and (step.output or step.warnings):
                    warnings = (places.finding(each, sources) for each in step.warnings)
                    reporter.step(model.steps, step.output, warnings)
                if model.outcome is not None or model.steps >= last or interrupted:
                    break
        except (KeyboardInterrupt, EOFError):
            return INTERRUPTED
        except (ModelError, MemoryError) as error:
            model.fail(error)
    if model.outcome is not None:
        return places.ending(model.outcome, sources)
    return INTERRUPTED if interrupted else AT_LIMIT


@contextmanager
def _interrupts() -> Iterator[list[int]]:
    """Ctrl-C breaks off a step that is being evaluated, but not one that is being applied."""
    interrupted: list[int] = []

    def on_interrupt(number: int, frame: FrameType | None) -> None:
        interrupted.append(number)
        if is_in_model(frame) or len(interrupted) > 1:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


def _prompter(progress: Progress) -> Callable[[str], str]:
    def ask(prompt: str) -> str:
        progress.stop()
        sys.stdout.flush()
        print(prompt, end="", file=sys.stderr, flush=True)
        answer = input()
        progress.start()
        return answer

    return ask
