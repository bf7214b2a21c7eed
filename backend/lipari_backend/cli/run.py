"""`lipari run`."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Final

from lipari.compiler.program import CODE_FILE
from lipari.loading import Files, LoadError
from lipari.runtime.reports import Outcome, Report
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.values.errors import ModelError
from lipari_backend.cli.check import file_name, print_problems
from lipari_backend.cli.disk import DiskLoader
from lipari_backend.cli.environment import engine_limits
from lipari_backend.cli.inputs import TerminalOracle
from lipari_backend.cli.memory import memory_watched
from lipari_backend.cli.progress import Progress
from lipari_backend.cli.report import described, print_ending, print_json, print_state
from lipari_backend.cli.status import ALL_WELL, BAD_CALL, MODEL_FAILED

_MOST_WARNINGS: Final = 3
_AT_LIMIT: Final = Outcome("limit", Report("The run has made the steps that were asked for."))
_INTERRUPTED: Final = Outcome("limit", Report("The run was stopped."))


def run(file: str, steps: int | None, seed: int | None, inputs: list[str], as_json: bool) -> int:
    limits = engine_limits()
    files = Files(DiskLoader(limits), limits)
    try:
        reading = files.runnable(file_name(file))
    except LoadError as error:
        print_problems(error.reading, sys.stderr, hints=False)
        return BAD_CALL
    print_problems(reading, sys.stderr, hints=False)
    seed = int.from_bytes(os.urandom(2)) if seed is None else seed
    progress = Progress(lambda: model.steps, steps)
    at_keyboard = sys.stdin is not None and sys.stdin.isatty()
    oracle = TerminalOracle(seed, _prompter(progress) if at_keyboard else None)
    model = Run(reading, files, oracle, limits)
    oracle.prepare(model, inputs)
    output: list[str] = []
    progress.start()
    try:
        outcome = _simulate(model, steps, _Teller(model, output.append if as_json else print))
    finally:
        progress.stop()
    if as_json:
        print_json(model, outcome, seed, output)
    sys.stdout.flush()
    if outcome.failed or outcome is _INTERRUPTED or not as_json:
        print_ending(model, outcome, seed)
    if not as_json:
        print_state(model)
    return MODEL_FAILED if outcome.failed else ALL_WELL


class _Teller:
    def __init__(self, model: Run, write: Callable[[str], None]) -> None:
        self._model, self._write, self._warned = model, write, 0

    def __call__(self, step: Step) -> None:
        for text in step.output:
            self._write(text)
        for warning in step.warnings:
            self._warned += 1
            if self._warned <= _MOST_WARNINGS:
                heading = f"warning in step {self._model.steps}"
                print(described(heading, warning, self._model.linker.sources), file=sys.stderr)
            elif self._warned == _MOST_WARNINGS + 1:
                print("Further clashes between agents are not shown.", file=sys.stderr)


def _simulate(model: Run, steps: int | None, tell: Callable[[Step], None]) -> Outcome:
    last = sys.maxsize if steps is None else steps
    with _interrupts() as interrupted, memory_watched():
        try:
            while True:
                step = model.step()
                if step is not None and (step.output or step.warnings):
                    tell(step)
                if model.outcome is not None or model.steps >= last or interrupted:
                    return model.outcome or (_INTERRUPTED if interrupted else _AT_LIMIT)
        except (KeyboardInterrupt, EOFError):
            return _INTERRUPTED
        except ModelError as error:
            model.fail(error)
            return model.outcome or _INTERRUPTED


@contextmanager
def _interrupts() -> Iterator[list[int]]:
    """Ctrl-C breaks off a step that is being evaluated, but not one that is being applied."""
    interrupted: list[int] = []

    def on_interrupt(number: int, frame: FrameType | None) -> None:
        interrupted.append(number)
        while frame is not None and frame.f_code.co_filename != CODE_FILE:
            frame = frame.f_back
        if frame is not None or len(interrupted) > 1:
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
