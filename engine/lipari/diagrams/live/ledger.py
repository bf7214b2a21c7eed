"""Reads a run once, and then tells how often anything had happened by any step."""

from array import array
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator
from time import monotonic
from typing import Generic, Protocol, TypeVar

from lipari.recording.reader import Cursor
from lipari.recording.segments import SegmentStore
from lipari.recording.stored import StoredSegment, StoredStep
from lipari.runtime.locations import Key, State
from lipari.values.atoms import Value

Fact = TypeVar("Fact", bound=Hashable)
Fact_co = TypeVar("Fact_co", bound=Hashable, covariant=True)
Earlier = Callable[[Key], Value]
"""The value of a location before the step."""


class Observer(Protocol[Fact_co]):
    def follows(self, key: Key) -> bool:
        """Whether `facts` may ask for this location's earlier value."""

    def facts(self, step: StoredStep, earlier: Earlier) -> Iterable[Fact_co]:
        """They must be of few kinds, however long the run is."""


class Ledger(Generic[Fact]):
    def __init__(self, store: SegmentStore, observer: Observer[Fact]) -> None:
        self._store, self._observer = store, observer
        self._state: State = {}
        self._next_segment = 1
        self._read_to = -1
        self.steps: dict[Fact, array[int]] = {}
        """For each fact the steps at which it came about, in order."""

    def catch_up(self, step: int, seconds: float) -> bool:
        """Reads on for about that long, and tells whether that has reached the step."""
        deadline = monotonic() + seconds
        while self._read_to < step and (found := self._store.starting_at(self._next_segment, 1)):
            for each in StoredSegment(found[0]).steps:
                if each.is_counted or each.number == 0:
                    self._enter(each)
            self._next_segment, self._read_to = found[0].index + 1, found[0].last_step
            if monotonic() > deadline:
                break
        return self._read_to >= step

    def _enter(self, step: StoredStep) -> None:
        state, follows = self._state, self._observer.follows
        for key, value in step.before:
            if follows(key):
                state[key] = value
        for fact in self._observer.facts(step, state.get):
            if fact not in self.steps:
                self.steps[fact] = array("I")
            self.steps[fact].append(step.number)
        for move in step.moves:
            for key, value, _ in move.updates:
                if follows(key):
                    state[key] = value
        for key, value in step.after:
            if follows(key):
                state[key] = value

    def counts(self, step: int) -> Iterator[tuple[Fact, int]]:
        for fact, steps in self.steps.items():
            if count := bisect_right(steps, step):
                yield fact, count


def facts_at(cursor: Cursor, observer: Observer[Fact]) -> list[Fact]:
    """Those of the step that the cursor has just made, which the ledger need not have reached."""

    def earlier(key: Key) -> Value:
        return cursor.earlier[key] if key in cursor.earlier else cursor.state.get(key)

    return list(observer.facts(cursor.step, earlier)) if cursor.step else []
