"""Reads segments back, and finds the state after any step without evaluating anything."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from lipari.compiler.frame import Site
from lipari.core.source import Span
from lipari.recording.codec import revive, unpack
from lipari.recording.frozen import Link
from lipari.recording.segments import RecordError, Segment, SegmentStore
from lipari.runtime.edits import Edit
from lipari.runtime.locations import Key, State
from lipari.runtime.reports import Remark, Report
from lipari.runtime.store import Store
from lipari.runtime.updates import unite
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

_DAMAGE = (KeyError, IndexError, TypeError, ValueError, ModelError)


class StoredMove(NamedTuple):
    agent: Value
    updates: Any
    answers: Any


class StoredStep(NamedTuple):
    number: int
    is_counted: bool
    sites: dict[int, Site]
    moves: list[StoredMove]
    before: Any = ()
    after: Any = ()
    inputs: Any = ()
    output: Any = ()
    warnings: Any = ()

    def reports(self) -> list[Report]:
        return [
            Report(message, tuple(Remark(text, _site(place)) for text, *place in remarks))
            for message, remarks in self.warnings
        ]

    def apply(self, store: Store) -> dict[Key, Value]:
        """Makes the step, and gives the earlier value of each location that it wrote."""
        state = store.state
        state.update(self.before)
        updates = [update for move in self.moves for update in move.updates]
        if len(self.moves) > 1:
            updates = list(unite(updates, state)[0].values())
        earlier: dict[Key, Value] = {}
        for key, value, *_ in (*updates, *self.after, *self.inputs):
            old = state.get(key)
            earlier.setdefault(key, old)
            if value is not None or old is not None:
                store.write(key, value.applied(old) if type(value) is Edit else value)
        return earlier


def _site(place: Sequence[Any]) -> Site:
    return Site(Span(*place[:3]), place[3])


class StoredSegment:
    def __init__(self, segment: Segment) -> None:
        self.segment = segment
        self._fields = fields = unpack(segment.steps)
        self.file: str = fields["file"]
        self.draws: int = fields["draws"]
        self.links: list[Link] = [tuple(link) for link in fields["links"]]
        self.inputs = {tuple(name) for name in fields["inputs"]}
        self.may_block: bool = fields["may_block"]
        self.with_first_values: set[object] = set(fields["with_first_values"])

    @cached_property
    def steps(self) -> list[StoredStep]:
        sites = {number: _site(place) for number, *place in self._fields["sites"]}
        number, steps = self._fields["first"], []
        for counted, moves, *rest in revive(self._fields.pop("steps")):
            number += counted
            stored = [StoredMove(*move) for move in moves]
            steps.append(StoredStep(number, bool(counted), sites, stored, *rest))
        return steps

    @cached_property
    def state(self) -> State:
        assert self.segment.checkpoint is not None
        return dict(revive(unpack(self.segment.checkpoint)["state"]))


class Cursor:
    """A state that moves through a stored run. Going forwards a little costs only that little."""

    def __init__(self, store: SegmentStore) -> None:
        self._store = store
        self._cache: dict[int, StoredSegment] = {}
        self._position = (-1, 0)
        """The index of a segment, and how many of its records are applied."""
        self.state: State = {}
        self.step: StoredStep | None = None
        """The step that led to `state`; for the initial state, its making."""
        self.earlier: dict[Key, Value] = {}
        self.segments: list[StoredSegment] = []

    def go_to(self, number: int) -> None:
        try:
            self._go_to(number)
        except _DAMAGE:
            self._position, self._cache = (-1, 0), {}
            raise RecordError(f"The record of this run is damaged before step {number}.") from None

    def _go_to(self, number: int) -> None:
        stored = self._store.leading_to(number)
        if not stored or not 0 <= number <= stored[-1].last_step:
            raise RecordError(f"This run has no step {number}.")
        self._cache = {s.index: self._cache.get(s.index) or StoredSegment(s) for s in stored}
        self.segments = list(self._cache.values())
        is_behind = self.step is not None and self.step.number <= number
        if not (
            is_behind and self._position[0] in self._cache and self._position[0] > stored[0].index
        ):
            self.state = dict(self.segments[0].state)
            self._position, self.step, self.earlier = (stored[0].index + 1, 0), None, {}
        store = Store(self.state)
        store.with_first_values = self.segments[-1].with_first_values
        for position, step in self._records_ahead():
            if step.number > number:
                break
            earlier = step.apply(store)
            self._position = position
            if step.is_counted or self.step is None:
                self.step, self.earlier = step, earlier

    def _records_ahead(self) -> Iterator[tuple[tuple[int, int], StoredStep]]:
        index, done = self._position
        for each in self.segments:
            if each.segment.index >= index:
                start = done if each.segment.index == index else 0
                for count in range(start, len(each.steps)):
                    yield (each.segment.index, count + 1), each.steps[count]
