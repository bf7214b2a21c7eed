"""Writes a run to a record file as it goes."""

from os.path import realpath
from pathlib import Path
from time import monotonic
from typing import Final

from lipari.recording.frozen import FreezingLoader
from lipari.recording.record_file import body_lines, ending_line, heading_line
from lipari.recording.views import Ending
from lipari.recording.writer import Writer
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.sprint import SprintLog
from lipari.runtime.steps import Step
from lipari_backend.cli.saving import saving
from lipari_backend.local.errors import UsageError

_SECONDS_BETWEEN_WRITES: Final = 0.25


class Recorder:
    def __init__(self, path: Path, run: Run, loader: FreezingLoader, oracle: SeededOracle) -> None:
        if any(realpath(path) == realpath(name) for name in loader.texts):
            raise UsageError(f"{path} is a source of the model, so the record cannot go there.")
        self._path, self._run, self._oracle = path, run, oracle
        self._writer, self._due = Writer(run, loader), 0.0
        self._write([heading_line(run.linker.main.file, oracle.seed)], "w")

    @property
    def sprinted(self) -> SprintLog:
        return self._writer.sprinted

    def add(self, step: Step | None) -> None:
        self._writer.add(step or self._run.failed_step(), self._oracle.draws)
        if monotonic() > self._due:
            self._flush()

    def close(self, ending: Ending) -> None:
        self._flush()
        self._write([ending_line(ending)], "a")

    def _flush(self) -> None:
        batch = self._writer.flush()
        self._write(list(body_lines(batch.sources, batch.segments)), "a")
        self._due = monotonic() + _SECONDS_BETWEEN_WRITES

    def _write(self, lines: list[str], mode: str) -> None:
        with saving(self._path), self._path.open(mode, encoding="ascii", newline="\n") as file:
            file.writelines(lines)
