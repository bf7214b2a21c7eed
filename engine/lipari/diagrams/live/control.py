"""A run on a control-state diagram."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lipari.analysis.access import reads
from lipari.core.nodes import Rule
from lipari.core.source import Span
from lipari.core.specification import AGENTS, PROGRAM
from lipari.diagrams.control.drawing import (
    ANY,
    OTHER,
    START,
    UNKNOWN,
    ControlDrawing,
    Way,
    state_id,
)
from lipari.diagrams.control.states import StateMachine
from lipari.diagrams.live.ledger import Earlier, Ledger, facts_at
from lipari.diagrams.picture import DiagramMarks, DiagramStyle
from lipari.recording.reader import Cursor
from lipari.recording.segments import SegmentStore
from lipari.recording.stored import StoredMove, StoredStep
from lipari.runtime.locations import Key, State, head_of, is_hidden, location, make_key
from lipari.values.atoms import Element, RuleValue, Value
from lipari.values.order import enumerated
from lipari.values.text import compact


class Passage(NamedTuple):
    """An update of the control location; or with no target, a move that left it alone."""

    source: str
    target: str | None
    sites: tuple[Span, ...]


class ControlWatch:
    def __init__(self, machine: StateMachine, store: SegmentStore) -> None:
        self._machine, self._function = machine, machine.usage.function
        self._module = machine.machine.module
        self._ids = {value: state_id(value) for value in machine.states}
        self._is_single = list(machine.subjects) == [((), ())]
        initial = machine.usage.initial
        self._first = initial[0].value if initial and not machine.initial_is_open else None
        self._readers: dict[str, bool] = {}
        self.ledger: Ledger[Passage] = Ledger(store, self)

    def _is_owner(self, owner: Value) -> bool:
        if self._module is None or not isinstance(owner, Element):
            return self._module is None and owner is None
        file = self._machine.machine.specification.file
        return (owner.label, owner.module_file) == (self._module.name, file)

    def follows(self, key: Key) -> bool:
        if self._module is None:
            return head_of(key) == self._function
        return type(key) is tuple and key[1:2] == (self._function,) and self._is_owner(key[0])

    def _id(self, value: Value) -> str:
        return self._ids.get(value, OTHER)

    def _own_location(self, agent: Value) -> Key:
        is_instance = isinstance(agent, Element) and agent.module_file is not None
        owner = agent if isinstance(agent, Element) and is_instance else None
        if not self._is_owner(owner) or not (self._is_single or self._machine.is_per_agent):
            return None
        return make_key(owner, self._function, () if self._is_single else (agent,))

    def facts(self, step: StoredStep, earlier: Earlier) -> Iterator[Passage]:
        for move in step.moves:
            has_passed = False
            for key, value, site in move.updates:
                if self.follows(key) and site in step.sites:
                    has_passed = True
                    yield Passage(self._id(earlier(key)), self._id(value), (step.sites[site].span,))
            if not has_passed:
                yield from self._stay(step, move, earlier)

    def _stay(self, step: StoredStep, move: StoredMove, earlier: Earlier) -> Iterator[Passage]:
        own = self._own_location(move.agent)
        sites = {site for key, _, site in move.updates if site in step.sites and not is_hidden(key)}
        if own is not None and sites:
            spans = tuple(sorted(step.sites[site].span for site in sites))
            yield Passage(self._id(earlier(own)), None, spans)

    def ways_of(self, passage: Passage, ways: dict[str, list[Way]]) -> list[Way]:
        """More than one if the record cannot tell them apart, as when they call the same rule."""
        if passage.target is None:
            staying = [way for way in ways.get(passage.source, ()) if way.go is None]
            return [way for way in staying if not self._sites(way).isdisjoint(passage.sites)]
        for target in (passage.target, UNKNOWN):
            for source in (passage.source, ANY, START):
                found = [
                    way
                    for way in ways.get(source, ())
                    if way.go
                    and (way.go.rule.span, way.transition.target) == (*passage.sites, target)
                ]
                if found:
                    return found
        return []

    def _sites(self, way: Way) -> set[Span]:
        nodes = (node for rule in way.rules for node in self._machine.machine.reach.nodes(rule))
        return {node.span for node in nodes if isinstance(node, Rule)}

    def strays(self, drawing: ControlDrawing, step: int) -> list[Passage]:
        """The changes of control state up to the step that are no edge. There should be none."""
        ways, declared = _by_source(drawing), self._machine.declared
        return [
            passage
            for passage, _ in self.ledger.counts(step)
            if passage.target is not None
            and not (declared and passage.sites == (declared.span,))
            and not self.ways_of(passage, ways)
        ]

    def marks(
        self, cursor: Cursor, style: DiagramStyle, fired: Callable[[], set[Span]], is_counted: bool
    ) -> DiagramMarks:
        ways = _by_source(ControlDrawing(self._machine, style))

        def shared(candidates: list[Way]) -> list[str]:
            paths = [
                (w.transition.id,) if style.compact else w.transition.edges for w in candidates
            ]
            return [edge for edge in paths[0] if all(edge in p for p in paths)] if paths else []

        counts: Counter[str] = Counter()
        for passage, count in self.ledger.counts(cursor.number):
            counts.update(dict.fromkeys(shared(self.ways_of(passage, ways)), count))
        taken: list[str] = []
        for passage in dict.fromkeys(facts_at(cursor, self)):
            candidates = self.ways_of(passage, ways)
            if len(candidates) > 1:
                candidates = [way for way in candidates if _has_fired(way, fired())] or candidates
            taken += shared(candidates)
        present = self._present(cursor.state)
        return DiagramMarks(cursor.number, present, tuple(taken), (), dict(counts), is_counted)

    def _takes_part(self, agent: Value, state: State) -> bool:
        """A first value for all agents says nothing of one whose program never looks at it."""
        program, machine = state.get((PROGRAM, agent)), self._machine.machine
        if self._is_single or self._module is not None or not isinstance(program, RuleValue):
            return True
        if program.name not in self._readers:
            rule = machine.specification.rules.get(program.name)
            self._readers[program.name] = not rule or self._function in reads(machine.reach, rule)
        return self._readers[program.name]

    def _present(self, state: State) -> dict[str, tuple[str, ...]]:
        held = {key: value for key, value in state.items() if self.follows(key)}
        if self._first is not None or None in self._ids:
            for agent in enumerated(state.get(AGENTS)) or ():
                if (own := self._own_location(agent)) is not None and self._takes_part(
                    agent, state
                ):
                    held.setdefault(own, self._first if not self._is_single else None)
        present: dict[str, list[str]] = defaultdict(list)
        for key, value in held.items():
            owner, _, arguments = location(key)
            who = ", ".join(map(compact, [*filter(None, [owner]), *arguments]))
            present[
                self._ids.get(value) or (OTHER if OTHER in self._ids.values() else UNKNOWN)
            ] += [who] if who else []
        return {node: tuple(sorted(names)) for node, names in present.items()}


def _by_source(drawing: ControlDrawing) -> dict[str, list[Way]]:
    ways: dict[str, list[Way]] = defaultdict(list)
    for way in drawing.ways:
        ways[way.transition.source].append(way)
    return ways


def _has_fired(way: Way, fired: set[Span]) -> bool:
    return fired.issuperset(way.go.calls if way.go else [rule.span for rule in way.rules])
