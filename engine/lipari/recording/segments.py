"""The pieces in which a run is stored."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Final, Protocol

from lipari.recording.views import OutputLine


@dataclass(frozen=True)
class Segment:
    """The steps after the previous segment's, up to `last_step`. Both blobs carry their version.

    Segment 0 has no steps, and a checkpoint of the empty state. A later one may add no step
    either: the making of the initial state is none, nor is finding that no agent can move.
    """

    index: int
    last_step: int
    steps: bytes
    checkpoint: bytes | None
    """The whole state after `last_step`."""


@dataclass(frozen=True)
class Batch:
    """What is new in a run. Store all of it in one transaction."""

    segments: tuple[Segment, ...]
    output: tuple[OutputLine, ...]
    sources: dict[str, str]
    """Files first read since the last batch, by name: they join the run's frozen sources."""


class SegmentStore(Protocol):
    def leading_to(self, step: int) -> Sequence[Segment]:
        """In order: the last segment with a checkpoint and `last_step < step` (else segment 0),
        and all after it up to the first whose `last_step > step`, or to the end.
        """

    def starting_at(self, index: int, count: int) -> Sequence[Segment]: ...


class SegmentList(list[Segment]):
    """A whole run in memory."""

    def leading_to(self, step: int) -> Sequence[Segment]:
        first = max(bisect_left(self, step, key=attrgetter("last_step")) - 1, 0)
        while self and self[first].checkpoint is None:
            first -= 1
        return self[first : bisect_right(self, step, key=attrgetter("last_step")) + 1]

    def starting_at(self, index: int, count: int) -> Sequence[Segment]:
        return self[index : index + count]


DAMAGE: Final = (
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    AssertionError,
    ArithmeticError,
)
"""What reading or playing data of the wrong shape can raise."""


class RecordError(Exception):
    """Stored data cannot be read. The message is a sentence for the user."""
