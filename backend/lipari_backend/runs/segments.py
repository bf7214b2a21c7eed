"""The engine's `SegmentStore`, in the database."""

from collections.abc import Iterable
from typing import Any, Final

from sqlalchemy import Select, bindparam, func, select

from lipari.recording.segments import Segment
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import SegmentRow


def segment_row(run_id: str, segment: Segment) -> SegmentRow:
    return SegmentRow(
        run_id=run_id,
        position=segment.index,
        last_step=segment.last_step,
        has_checkpoint=segment.checkpoint is not None,
        steps=segment.steps,
        checkpoint=segment.checkpoint,
    )


def stored_size(rows: Iterable[SegmentRow]) -> int:
    return sum(len(row.steps) + len(row.checkpoint or b"") for row in rows)


_OF_RUN: Final = SegmentRow.run_id == bindparam("run")
_SEGMENTS: Final = (
    select(SegmentRow.position, SegmentRow.last_step, SegmentRow.steps, SegmentRow.checkpoint)
    .where(_OF_RUN)
    .order_by(SegmentRow.position)
)
_POSITION: Final = select(SegmentRow.position).where(_OF_RUN).limit(1).correlate(None)
_CHECKPOINT_BEFORE: Final = (
    _POSITION.filter_by(has_checkpoint=True)
    .where(SegmentRow.last_step < bindparam("step"))
    .order_by(SegmentRow.last_step.desc(), SegmentRow.position.desc())
    .scalar_subquery()
)
_FIRST_AFTER: Final = (
    _POSITION.where(SegmentRow.last_step > bindparam("step"))
    .order_by(SegmentRow.last_step, SegmentRow.position)
    .scalar_subquery()
)
_LEADING_TO: Final = _SEGMENTS.where(
    SegmentRow.position.between(
        func.coalesce(_CHECKPOINT_BEFORE, 0), func.coalesce(_FIRST_AFTER, 2**31 - 1)
    )
)
_STRETCH: Final = _SEGMENTS.where(
    SegmentRow.position.between(bindparam("first"), bindparam("last"))
)


class StoredSegments:
    """Its statements are built once, since every view of a step runs one."""

    def __init__(self, database: Database, run_id: str) -> None:
        self._database = database
        self._run_id = run_id

    def leading_to(self, step: int) -> list[Segment]:
        return self._read(_LEADING_TO, step=step)

    def starting_at(self, index: int, count: int) -> list[Segment]:
        return self._read(_STRETCH, first=index, last=index + count - 1)

    def _read(self, statement: Select[*tuple[Any, ...]], **bounds: int) -> list[Segment]:
        rows = self._database.fetch(statement, run=self._run_id, **bounds)
        return [Segment(*row) for row in rows]
