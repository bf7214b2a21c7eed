"""Listens to the traced build, and keeps what it hears as a tree of events."""

from collections.abc import Callable
from types import TracebackType
from typing import Any, Final

from lipari.core import modular, rules
from lipari.core.nodes import Binder, Rule
from lipari.runtime.calls import ByName
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.locations import Key, is_scratch
from lipari.runtime.scope import Scope
from lipari.runtime.store import ABSENT
from lipari.runtime.updates import Update, Updates
from lipari.values.atoms import Value

MOST_EVENTS: Final = 100_000
MOST_PER_SITE: Final = 5
_MOST_PER_EVENT: Final = 200

# The rules that make updates themselves, rather than pass on those of the rules in them.
WRITERS: Final = (rules.Assign, rules.Edit, modular.Request, modular.Answer, rules.Steer)

Variables = tuple[tuple[Binder, Any], ...]


class Event:
    """A rule that was entered, or with no `node`, a call. Only rules have an `index`."""

    index: int | None = None
    end = 0
    """The index of the first event that follows it and all in it."""
    stopped_by: type[BaseException] | None = None
    is_replayed = False

    def __init__(
        self, tracer: "Tracer", site: int, node: Rule | None, updates: Updates, scope: Scope | None
    ) -> None:
        self._tracer, self.site, self.node, self.scope = tracer, site, node, scope
        self.parent: Event | None = tracer.current
        self.agent: Value = tracer.evaluation.mover
        self.is_in_vain = tracer.is_bystander
        self.variables: Variables = self.parent.visible if node and self.parent else ()
        self.visible: Variables = self.variables
        """With those that it has bound for the rules in it."""
        self.guards_before = self.parent.guards[-1:] if self.parent else []
        self.guards: list[tuple[int, bool, list[tuple[int, Value]]]] = []
        self.values: list[tuple[int, Value]] = []
        """The terms evaluated since the last guard."""
        self.reads: dict[Key, tuple[Value, int | None]] = {}
        """Each value, which may be `ABSENT`, with the event that has provisionally written it."""
        self.updates: list[tuple[Update, Value]] = []
        """Each with the value that its location had."""
        self._list, self._start = updates, len(updates)

    def __enter__(self) -> None:
        self._tracer.current = self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        tracer = self._tracer
        tracer.current, self.end, self.stopped_by = self.parent, len(tracer.events), kind
        if isinstance(self.node, WRITERS):
            held = tracer.evaluation.store.held
            self.updates = [(update, held(update[0])) for update in self._list[self._start :]]
            tracer.note_updates(self)
        self._list = []

    def ancestors(self) -> list["Event"]:
        """Itself first."""
        chain = [self]
        while chain[-1].parent is not None:
            chain.append(chain[-1].parent)
        return chain


class Tracer:
    evaluation: Evaluation

    def __init__(self) -> None:
        self.reset()

    def attach(self, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        evaluation.observe(self.read)

    def reset(self, on_event: Callable[[Event], None] | None = None) -> None:
        self.on_event = on_event
        """Is called as each rule is entered, in the provisional state that the rule sees."""
        self.is_muted = False
        self.is_resumed = False
        self.is_bystander = False
        """Others move in this step and this agent does not, so that its rules do not fire."""
        self.current: Event | None = None
        self.events: list[Event] = []
        self.is_cut = False
        self.entered: dict[Rule, Event] = {}
        """Each rule with its first event."""
        self.values: dict[int, list[Value]] = {}
        self.truths: dict[int, list[Value]] = {}
        self.writes: dict[int, list[tuple[Update, Value]]] = {}
        self._writers: dict[Key, Event] = {}

    def rule(self, site: int, node: Rule, updates: Updates, scope: Scope) -> Event:
        event = Event(self, site, node, updates, scope)
        if self.is_muted:
            return event
        if _is_unwritten(node):
            self.entered.setdefault(node, event)
            return event
        if self.is_resumed:
            event.is_replayed = not self._is_released()
        if len(self.events) < MOST_EVENTS:
            event.index = len(self.events)
            self.events.append(event)
        else:
            self.is_cut = True
        self.entered.setdefault(node, event)
        if self.on_event is not None:
            self.on_event(event)
        return event

    def _is_released(self) -> bool:
        here = self.evaluation.strand
        return any(
            strand == here[: len(strand)] or here == strand[: len(here)]
            for strand in reversed(self.evaluation.released)
        )

    def call(self, site: int) -> Event:
        return Event(self, site, None, [], None)

    def bind(self, binders: tuple[Binder, ...], values: tuple[Any, ...]) -> None:
        if self.current is not None:
            self.current.visible = self.current.variables + tuple(zip(binders, values, strict=True))

    def value(self, site: int, value: Value) -> Value:
        if not self.is_muted and self.current is not None:
            _keep(self.values, site, value)
            if len(self.current.values) < _MOST_PER_EVENT:
                self.current.values.append((site, value))
        return value

    def guard(self, site: int, holds: bool) -> bool:
        event = self.current
        if not self.is_muted and event is not None:
            _keep(self.truths, site, holds)
            del event.guards[_MOST_PER_EVENT:]
            event.guards.append((site, holds, list(event.values)))
            # A `case` or a `match` tests one subject again and again.
            arm, _, before = event.guards[0]
            keeps_subject = isinstance(event.node, rules.Case | modular.Match)
            event.values = [each for each in before if each[0] != arm] if keeps_subject else []
        return holds

    def read(self, key: Key, value: Value) -> None:
        event = self.current
        while event is not None and event.node is None and event.parent is not None:
            event = event.parent
        if event is not None and not self.is_muted and not is_scratch(key):
            provisional = any(key in each.composed for each in self.evaluation.store.open)
            writer = self._writers.get(key) if provisional else None
            held = ABSENT if value is None and key not in self.evaluation.store.state else value
            event.reads.setdefault(key, (held, writer.index if writer else None))

    def note_updates(self, event: Event) -> None:
        if not self.is_muted and not (event.node and _is_unwritten(event.node)):
            for update, old in event.updates:
                self._writers[update[0]] = event
                if not event.is_in_vain:
                    _keep(self.writes, event.site, (update, old))


def _is_unwritten(rule: Rule) -> bool:
    """What a notation adds of its own accord is no place to stop at."""
    return rule.span.start == rule.span.end


def _keep(table: dict[int, list[Any]], site: int, value: object) -> None:
    """One more than is shown, so that it can be told whether there were more."""
    kept = table.setdefault(site, [])
    if len(kept) <= MOST_PER_SITE and value not in kept:
        kept.append(value)


def known_value(held: Any) -> tuple[bool, Value]:
    """What a variable stands for. An argument that passes by name may never have been evaluated."""
    return held.last_read() if isinstance(held, ByName) else (True, held)
