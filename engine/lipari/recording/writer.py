"""Turns the steps of a run into segments.

A segment has the fields that `_cut` names. A step is `[is counted, moves, before, after, inputs,
output, warnings, blocked]`, or only the first two of these, and a move is `[agent, updates,
answers]`. `sprints` has a form for many steps at once.
"""

from typing import Any, Final

from lipari.recording.codec import encode, pack, tagged
from lipari.recording.frozen import FreezingLoader
from lipari.recording.segments import Batch, Segment
from lipari.recording.sprints import sprint_record
from lipari.recording.views import OutputLine
from lipari.runtime.reports import Report
from lipari.runtime.run import Run
from lipari.runtime.sprint import SprintLog
from lipari.runtime.steps import Step

# Steps are encoded a few at a time: it is faster than singly, and their values may be large.
_STEPS_AT_A_TIME: Final = 64
# What a jump has to read past a checkpoint, unless the state itself is larger.
_BYTES_BETWEEN_CHECKPOINTS: Final = 40_000
_SEGMENTS_BETWEEN_CHECKPOINTS: Final = 50
# For each update. They take less room, but as long to play.
_BYTES_SPARED_BY_COLUMNS: Final = 16


class Writer:
    def __init__(
        self, run: Run, loader: FreezingLoader, *, next_index: int = 0, draws: int = 0
    ) -> None:
        self._run, self._loader, self._next_index = run, loader, next_index
        self.last_step = self._first_step = run.steps
        self._draws = draws
        self.sprinted = SprintLog()
        """For a sprint to fill: the steps that come before the next one that is added."""
        self._waiting: list[Any] = []
        self._encoded: list[str] = []
        self._sites: set[int] = set()
        self._owed = self._checkpoint_bytes = 0
        self._segments: list[Segment] = []
        self._output: list[OutputLine] = []
        self._told_sources: set[str] = set(loader.texts) if next_index else set()
        if not next_index:
            self._cut(with_checkpoint=True)
        else:
            # How much follows the last checkpoint is unknown here.
            self._owed = _BYTES_BETWEEN_CHECKPOINTS

    def add(self, step: Step, draws: int) -> None:
        """`draws` is how far the seeded oracle has got."""
        is_after_many = len(self.sprinted.updates) >= _STEPS_AT_A_TIME
        if self.sprinted.lengths:
            self._add_sprint()
        self.last_step += step.is_counted
        self._draws = draws
        # This runs for every step, and a loop is faster than a comprehension over one move.
        moves, sites = [], self._sites
        for move in step.moves:
            updates = tuple(move.updates.values())
            moves.append((tagged(move.agent), updates, move.answers))
            for update in updates:
                sites.add(update[2])
            for answer in move.answers:
                sites.add(answer[0])
        if step.before or step.after or step.inputs or step.output or step.warnings or step.blocked:
            tables = [*step.before.items()], [*step.after.items()], [*step.inputs.items()]
            warnings = step.warnings and [*map(_report_data, step.warnings)]
            told = step.output, warnings, step.blocked
            self._waiting.append((1 if step.is_counted else 0, moves, *tables, *told))
            for text in step.output:
                self._output.append(OutputLine(self.last_step, text))
        else:
            self._waiting.append((1 if step.is_counted else 0, moves))
        if is_after_many or len(self._waiting) >= _STEPS_AT_A_TIME:
            self._encode_waiting()
            if self._checkpoint_is_due():
                self._cut(with_checkpoint=True)

    def _add_sprint(self) -> None:
        log, self.sprinted = self.sprinted, SprintLog()
        self._waiting.append(sprint_record(log, self._sites))
        self.last_step += len(log.lengths)
        self._owed += _BYTES_SPARED_BY_COLUMNS * len(log.updates)

    def flush(self) -> Batch:
        if self.sprinted.lengths:
            self._add_sprint()
        self._encode_waiting()
        if self._encoded:
            self._owed += _BYTES_BETWEEN_CHECKPOINTS // _SEGMENTS_BETWEEN_CHECKPOINTS
            self._cut(with_checkpoint=self._checkpoint_is_due())
        texts = self._loader.texts
        sources = {name: texts[name] for name in texts if name not in self._told_sources}
        self._told_sources.update(sources)
        batch = Batch(tuple(self._segments), tuple(self._output), sources)
        self._segments, self._output = [], []
        return batch

    def drop_unwritten(self) -> None:
        """Gives up the steps that there was no room or time to encode."""
        self.last_step, self._waiting, self._encoded = self._first_step, [], []
        self.sprinted = SprintLog()
        self._output = [line for line in self._output if line.step <= self.last_step]

    def _checkpoint_is_due(self) -> bool:
        # A run that has failed may have stopped in the middle of changing its state.
        settled = self._run.is_between_steps and self._run.outcome is None
        return settled and self._owed >= max(_BYTES_BETWEEN_CHECKPOINTS, self._checkpoint_bytes)

    def _encode_waiting(self) -> None:
        if self._waiting:
            self._encoded.append(encode(self._waiting)[1:-1])
            self._owed += len(self._encoded[-1])
            self._waiting = []

    def _cut(self, *, with_checkpoint: bool) -> None:
        linker = self._run.linker
        sites = linker.program.sites
        fields: dict[str, object] = {
            "first": self._first_step,
            "file": linker.main.file,
            "draws": self._draws,
            "links": self._loader.links,
            "inputs": linker.input_names(),
            "universes": sorted(linker.universe_names()),
            "may_block": linker.may_block,
            "with_first_values": sorted(map(str, self._run.evaluation.store.with_first_values)),
            "sites": [(n, *sites[n].span, sites[n].declaration) for n in sorted(self._sites) if n],
        }
        checkpoint = None
        if with_checkpoint:
            state = encode(list(self._run.state.items()))
            checkpoint = pack({}, state=state)
            self._owed, self._checkpoint_bytes = 0, len(state)
        steps = pack(fields, steps=f"[{','.join(self._encoded)}]")
        self._segments.append(Segment(self._next_index, self.last_step, steps, checkpoint))
        self._next_index += 1
        self._first_step, self._encoded, self._sites = self.last_step, [], set()


def _report_data(report: Report) -> Any:
    return report.message, [(r.message, *r.site.span, r.site.declaration) for r in report.remarks]
