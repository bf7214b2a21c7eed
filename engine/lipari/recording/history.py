"""Going through a run's segments, and cutting them off for a fork."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Final

from lipari.recording.codec import pack, unpack
from lipari.recording.segments import Segment, SegmentStore
from lipari.recording.sprints import is_sprint, shortened
from lipari.recording.stored import StoredSegment
from lipari.recording.views import OutputLine

_AT_A_TIME: Final = 32


def all_segments(store: SegmentStore) -> Iterator[Segment]:
    index = 0
    while batch := store.starting_at(index, _AT_A_TIME):
        yield from batch
        index = batch[-1].index + 1


def segments_backwards(store: SegmentStore, step: int) -> Iterator[Segment]:
    """From about the one that holds `step`."""
    end = store.leading_to(step)[-1].index + 1
    while end > 0:
        start = max(0, end - _AT_A_TIME)
        yield from reversed(store.starting_at(start, end - start))
        end = start


def history_until(store: SegmentStore, step: int) -> Iterator[Segment]:
    """The segments of a run that is this one up to `step`, and has not ended."""
    for segment in all_segments(store):
        if segment.last_step < step or segment.index == 0:
            yield segment
            continue
        fields = unpack(segment.steps)
        # Only the making of the initial state is needed of what is no step.
        count = step - fields["first"] + (segment.index == 1)
        steps = json.dumps(list(_first(fields.pop("steps"), count)), separators=(",", ":"))
        yield replace(segment, last_step=step, steps=pack(fields, steps=steps), checkpoint=None)
        return


def _first(records: list[Any], count: int) -> Iterator[Any]:
    for record in records:
        if count > 0:
            yield shortened(record, count) if is_sprint(record) else record
        count -= record[0] if is_sprint(record) else 1


def output_of(segment: Segment) -> list[OutputLine]:
    # Most steps have only their moves, and need not be read any further.
    if all(len(step) == 2 for step in unpack(segment.steps)["steps"]):
        return []
    steps = StoredSegment(segment).steps
    return [OutputLine(step.number, str(text)) for step in steps for text in step.output]
