"""What a run has printed, stored in chunks so that any window of it is quick to read."""

import json
import zlib
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Final

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari.recording.views import OutputLine
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.runs import OutputPage
from lipari_backend.storage.tables import OutputRow

_VERSION: Final = b"\x01"
_CHUNK_LINES: Final = 1_000
_CHUNK_LETTERS: Final = 100_000
_LETTERS_SHOWN: Final = 10_000


def pack_output(run_id: str, first_line: int, lines: Sequence[OutputLine]) -> list[OutputRow]:
    rows = []
    for chunk in _chunks(lines):
        packed = zlib.compress(json.dumps([(line.step, line.text) for line in chunk]).encode(), 1)
        rows.append(
            OutputRow(
                run_id=run_id,
                first_line=first_line,
                first_step=chunk[0].step,
                lines=_VERSION + packed,
            )
        )
        first_line += len(chunk)
    return rows


def _chunks(lines: Sequence[OutputLine]) -> Iterator[Sequence[OutputLine]]:
    start = letters = 0
    for end, line in enumerate(lines, 1):
        letters += len(line.text)
        if end - start == _CHUNK_LINES or letters >= _CHUNK_LETTERS or end == len(lines):
            yield lines[start:end]
            start, letters = end, 0


def read_output(
    session: Session, run_id: str, offset: int, count: int, until_step: int
) -> OutputPage:
    total = _count_until(session, run_id, until_step)
    end = min(offset + count, total)
    of_run = select(OutputRow).filter_by(run_id=run_id)
    lines: list[OutputLine] = []
    while (at := offset + len(lines)) < end:
        holding = of_run.where(OutputRow.first_line <= at).order_by(OutputRow.first_line.desc())
        row = session.scalars(holding.limit(1)).one()
        wanted = _unpack(row)[at - row.first_line : end - row.first_line]
        lines += [OutputLine(step, _shortened(text)) for step, text in wanted]
    return OutputPage(lines=lines, total=total)


def output_until(
    session: Session, run_id: str, step: int, copy_id: str
) -> tuple[list[OutputRow], int]:
    """Rows for another run, of what this one printed up to `step`; and how many lines that is."""
    total = _count_until(session, run_id, step)
    begun = select(OutputRow).where(OutputRow.run_id == run_id, OutputRow.first_line < total)
    rows = list(session.scalars(begun.order_by(OutputRow.first_line)))
    copies = [
        OutputRow(run_id=copy_id, first_line=r.first_line, first_step=r.first_step, lines=r.lines)
        for r in rows[:-1]
    ]
    for last in rows[-1:]:
        kept = [OutputLine(*line) for line in _unpack(last)[: total - last.first_line]]
        copies += pack_output(copy_id, last.first_line, kept)
    return copies, total


def _count_until(session: Session, run_id: str, step: int) -> int:
    last = session.scalar(
        select(OutputRow)
        .where(OutputRow.run_id == run_id, OutputRow.first_step <= step)
        .order_by(OutputRow.first_step.desc(), OutputRow.first_line.desc())
        .limit(1)
    )
    if last is None:
        return 0
    return last.first_line + bisect_right(_unpack(last), step, key=lambda line: line[0])


def _unpack(row: OutputRow) -> list[tuple[int, str]]:
    if not row.lines.startswith(_VERSION):
        raise RefusalError("unavailable", "This run's output was stored by a later release.")
    lines: list[tuple[int, str]] = json.loads(zlib.decompress(row.lines[1:]))
    return lines


def _shortened(text: str) -> str:
    shown = text[:_LETTERS_SHOWN].encode(errors="replace").decode()
    rest = len(text) - _LETTERS_SHOWN
    return shown if rest <= 0 else f"{shown}… and {rest:,} more characters"
