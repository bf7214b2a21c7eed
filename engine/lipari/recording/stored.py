"""Reads segments back."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from lipari.compiler.frame import Site
from lipari.core.source import Span
from lipari.recording.codec import revive, unpack
from lipari.recording.frozen import Link
from lipari.recording.segments import Segment
from lipari.recording.sprints import is_sprint, moves_of_sprint
from lipari.runtime.edits import Edit
from lipari.runtime.locations import Key, State
from lipari.runtime.reports import Remark, Report
from lipari.runtime.store import Store
from lipari.runtime.updates import unite
from lipari.values.atoms import Value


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
    blocked: Any = ()

    @property
    def has_failed(self) -> bool:
        """It holds only the answers that a step had got before it failed."""
        return not (self.is_counted or self.after or any(move.updates for move in self.moves))

    def reports(self) -> list[Report]:
        return [
            Report(message, tuple(Remark(text, _site(place)) for text, *place in remarks))
            for message, remarks in self.warnings
        ]

    def apply(self, store: Store) -> dict[Key, Value]:
        """Makes the step, and gives the earlier value of each location that it wrote."""
        state = store.state
        if self.has_failed:
            return {}
        state.update(self.before)
        updates = [update for move in self.moves for update in move.updates]
        if len(self.moves) > 1:
            updates = list(unite(updates, state)[0].values())
        earlier: dict[Key, Value] = {}
        for key, value, *_ in (*self.inputs, *updates, *self.after):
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
        self.first_step: int = fields["first"]
        self.file: str = fields["file"]
        self.draws: int = fields["draws"]
        self.links: list[Link] = [tuple(link) for link in fields["links"]]
        self.inputs = {tuple(name) for name in fields["inputs"]}
        self.universes = set(fields["universes"])
        self.may_block: bool = fields["may_block"]
        self.with_first_values: set[object] = set(fields["with_first_values"])

    @cached_property
    def steps(self) -> list[StoredStep]:
        sites = {number: _site(place) for number, *place in self._fields["sites"]}
        number, steps = self.first_step, []
        for record in self._fields.pop("steps"):
            if is_sprint(record):
                for move in moves_of_sprint(*record):
                    number += 1
                    steps.append(StoredStep(number, True, sites, [StoredMove(*move)]))
                continue
            counted, moves, *rest = revive(record)
            number += counted
            stored = [StoredMove(*move) for move in moves]
            steps.append(StoredStep(number, bool(counted), sites, stored, *rest))
        return steps

    @cached_property
    def state(self) -> State:
        assert self.segment.checkpoint is not None
        return dict(revive(unpack(self.segment.checkpoint)["state"]))
