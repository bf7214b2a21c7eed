"""`lipari run --runs N`."""

import json
import os
import shlex
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.loading import Files
from lipari.recording import places
from lipari.recording.frozen import FreezingLoader
from lipari.runtime.run import Run
from lipari.runtime.timed.layout import DRAWS
from lipari.seeds.trying import try_seeds
from lipari.seeds.views import USUAL_STEPS, FailedRun, Tally, by_cause
from lipari.values.errors import ModelError
from lipari_backend.cli.memory import memory_watched
from lipari_backend.cli.progress import Progress
from lipari_backend.cli.recorder import Recorder
from lipari_backend.cli.report import AT_LIMIT, described
from lipari_backend.cli.running.inputs import TerminalOracle
from lipari_backend.cli.running.spreading import spread
from lipari_backend.cli.status import ALL_WELL, MODEL_FAILED
from lipari_backend.cores import cores
from lipari_backend.local.wording import counted, placed_message

_MOST_SEEDS: Final = 100


@dataclass
class ManyRuns:
    reading: Reading
    files: Files
    limits: Limits
    inputs: list[str]
    seeds: range
    steps: int | None
    draws: tuple[str, str] | None
    """How a timed model takes its durations, and its amounts."""

    def __post_init__(self) -> None:
        self._bound = USUAL_STEPS if self.steps is None else self.steps
        self._tally = Tally()
        self._latest: Run | None = None
        self._has_inputs = bool(self.new_run(self.seeds[0])[0].linker.input_names())

    def new_run(self, seed: int) -> tuple[Run, TerminalOracle]:
        oracle = TerminalOracle(seed, None)
        run = self._latest = Run(
            self.reading, self.files, oracle, self.limits, earlier=self._latest
        )
        oracle.prepare(run, self.inputs)
        if self.draws:
            run.presets[DRAWS] = self.draws
        return run, oracle

    def make(self, processes: int | None) -> None:
        """Ctrl-C keeps those that are done."""

        def trying(seeds: range, is_enough: Callable[[], bool]) -> Tally:
            return try_seeds(lambda seed: self.new_run(seed)[0], seeds, self._bound, is_enough)

        tally, goal = self._tally, len(self.seeds)
        progress = Progress(
            lambda: f"Run {tally.runs:,} of {goal:,} · {len(tally.failures):,} failed"
        )
        try:
            with suppress(KeyboardInterrupt):
                for news in spread(trying, self.seeds, processes or cores()):
                    # Only now: a process should not be forked while it has a thread.
                    if not tally.runs:
                        progress.start()
                    tally.add(news)
        finally:
            progress.stop()

    def record_shortest_failure(self, path: Path, loader: FreezingLoader) -> None:
        if not self._tally.failures:
            print(f"No run has failed, so {path} is not written.", file=sys.stderr)
            return
        run, oracle = self.new_run(by_cause(self._tally.failures)[0][0].seed)
        recorder = Recorder(path, run, loader, oracle)
        with memory_watched():
            try:
                while run.outcome is None and (run.steps < self._bound or not run.has_started):
                    recorder.add(run.step())
            except (ModelError, MemoryError) as error:
                run.fail(error)
        recorder.close(places.ending(run.outcome, run.linker.sources) if run.outcome else AT_LIMIT)

    def report(self, as_json: bool) -> int:
        print(self._as_json() if as_json else "\n\n".join(self._paragraphs()))
        return MODEL_FAILED if self._tally.failures else ALL_WELL

    def _as_json(self) -> str:
        failures = [
            {"seed": f.seed, "end": f.end, "steps": f.steps, "message": placed_message(f.finding)}
            for f in sorted(self._tally.failures, key=lambda each: each.seed)
        ]
        ends = dict(sorted(self._tally.ends.items()))
        return json.dumps(
            {"runs": self._tally.runs, "seed": self.seeds[0], "ends": ends, "failures": failures}
        )

    def _paragraphs(self) -> Iterator[str]:
        tally, seeds = self._tally, self.seeds
        groups = by_cause(tally.failures)
        yield from ("\n".join(self._cause_lines(group)) for group in groups)
        made = counted(len(seeds), "run")
        if tally.runs < len(seeds):
            made = f"Stopped after {tally.runs:,} of {made}"
        which = f"seeds {seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else f"seed {seeds[0]}"
        ends = sorted(tally.ends.items(), key=lambda pair: (-pair[1], pair[0]))
        counts = ", ".join(f"{count:,} {end}" for end, count in ends)
        lines = [f"{made} of up to {counted(self._bound, 'step')}, {which}: {counts or 'none'}."]
        if groups:
            lines.append(f"To see the shortest failure: {self._command_for(groups[0][0])}")
        yield "\n".join(lines)

    def _cause_lines(self, group: list[FailedRun]) -> Iterator[str]:
        first, seeds = group[0], sorted(each.seed for each in group)
        heading = f"{first.end} after {counted(first.steps, 'step')} (seed {first.seed})"
        yield from described(heading, first.finding, self.reading.sources)
        if len(seeds) > 1:
            listed = ", ".join(map(str, seeds[:_MOST_SEEDS]))
            if len(seeds) > _MOST_SEEDS:
                listed += f" and {len(seeds) - _MOST_SEEDS:,} more; --json prints them all"
            text = f"{len(seeds):,} seeds fail here: {listed}"
            yield textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ")

    def _command_for(self, failure: FailedRun) -> str:
        words = ["lipari", "run", self.reading.specification.file, "--seed", str(failure.seed)]
        words += [word for option in self.inputs for word in ("--input", option)]
        for option, draw in zip(("--durations", "--amounts"), self.draws or (), strict=False):
            words += [option, draw] * (draw != "random")
        # At a terminal it would ask for the inputs that were drawn here.
        return shlex.join(words) + (f" < {os.devnull}" if self._has_inputs else "")
