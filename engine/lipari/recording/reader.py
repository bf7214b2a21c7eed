"""Finds the state after any step of a stored run, without evaluating anything."""

from collections.abc import Iterator
from contextlib import contextmanager

from lipari.recording.segments import DAMAGE, RecordError, SegmentStore
from lipari.recording.stored import StoredSegment, StoredStep
from lipari.runtime.locations import Key, State
from lipari.runtime.store import Store
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

_Position = tuple[int, int]
"""The index of a segment, and how many of its records are applied."""


class Cursor:
    """A state that moves through a stored run. Going forwards a little costs only that little."""

    def __init__(self, store: SegmentStore) -> None:
        self.store = store
        self._cache: dict[int, StoredSegment] = {}
        self._position: _Position = (-1, 0)
        self.state: State = {}
        """Always the same dictionary."""
        self._writer = Store(self.state)
        self.number = -1
        self.step: StoredStep | None = None
        """The step that led to `state`; for the initial state, its making."""
        self.earlier: dict[Key, Value] = {}
        self.epilogue: StoredStep | None = None
        """What was tried after the last step, if that is where it stands and the run has ended."""
        self.segments: list[StoredSegment] = []

    def go_to(self, number: int) -> None:
        with self._reading(number):
            # What lies beyond the segments at hand may have been stored since they were read.
            if not (self.step and self.number <= number < self.segments[-1].segment.last_step):
                self._load(number)
            for position, step in self._records_ahead():
                if step.number > number:
                    break
                earlier = step.apply(self._writer)
                self._position = position
                if step.is_counted or self.step is None:
                    self.step, self.earlier, self.epilogue = step, earlier, None
                else:
                    self.epilogue = step
            self.number = number

    def go_to_checkpoint_before(self, number: int) -> int:
        """Far cheaper than `go_to`, but the state comes without the step that led to it."""
        with self._reading(number):
            self.step = None
            self._load(number)
        return self.number

    def upcoming(self) -> StoredStep | None:
        """The next step, which is not applied yet."""
        self.go_to(self.number)
        with self._reading(self.number + 1):
            return next((step for _, step in self._records_ahead() if step.is_counted), None)

    def walk(self, first: int, last: int) -> Iterator[StoredStep]:
        """Each of the steps from `first` to `last`, while the cursor stands just before it."""
        for number in range(max(first, 1), last + 1):
            self.go_to(number - 1)
            step = self.upcoming()
            if step is None:
                return
            yield step

    @contextmanager
    def _reading(self, number: int) -> Iterator[None]:
        try:
            yield
        except (*DAMAGE, ModelError):
            self._cache, self.step = {}, None
            raise RecordError(f"The record of this run is damaged before step {number}.") from None

    def _load(self, number: int) -> None:
        stored = self.store.leading_to(number)
        if not stored or not 0 <= number <= stored[-1].last_step:
            raise RecordError(f"This run has no step {number}.")
        self._cache = {s.index: self._cache.get(s.index) or StoredSegment(s) for s in stored}
        self.segments = list(self._cache.values())
        self._writer.with_first_values = self.segments[-1].with_first_values
        checkpoint = stored[0]
        if not (self.step and checkpoint.last_step <= self.number <= number):
            self.state.clear()
            self.state.update(self.segments[0].state)
            self._position, self.number = (checkpoint.index + 1, 0), checkpoint.last_step
            self.step, self.earlier, self.epilogue = None, {}, None

    def _records_ahead(self) -> Iterator[tuple[_Position, StoredStep]]:
        index, done = self._position
        for each in self.segments:
            if each.segment.index >= index:
                start = done if each.segment.index == index else 0
                for count in range(start, len(each.steps)):
                    yield (each.segment.index, count + 1), each.steps[count]
