"""The engine's `SegmentStore`, in the database."""

from sqlalchemy import select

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


class StoredSegments:
    def __init__(self, database: Database, run_id: str) -> None:
        self._database = database
        self._run_id = run_id

    def leading_to(self, step: int) -> list[Segment]:
        positions = select(SegmentRow.position).filter_by(run_id=self._run_id).limit(1)
        with self._database.reading() as session:
            first = session.scalar(
                positions.filter_by(has_checkpoint=True)
                .where(SegmentRow.last_step < step)
                .order_by(SegmentRow.last_step.desc(), SegmentRow.position.desc())
            )
            last = session.scalar(
                positions.where(SegmentRow.last_step > step).order_by(
                    SegmentRow.last_step, SegmentRow.position
                )
            )
        return self._between(first or 0, last)

    def starting_at(self, index: int, count: int) -> list[Segment]:
        return self._between(index, index + count - 1)

    def _between(self, first: int, last: int | None) -> list[Segment]:
        with self._database.reading() as session:
            wanted = select(
                SegmentRow.position, SegmentRow.last_step, SegmentRow.steps, SegmentRow.checkpoint
            ).where(SegmentRow.run_id == self._run_id, SegmentRow.position >= first)
            if last is not None:
                wanted = wanted.where(SegmentRow.position <= last)
            return [Segment(*row) for row in session.execute(wanted.order_by(SegmentRow.position))]
