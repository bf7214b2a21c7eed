"""One step that has been traced, and what can be shown of it."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import takewhile
from typing import Any, Final

from lipari.compiler.frame import Site
from lipari.core import modular, rules
from lipari.core.nodes import Node, Rule, Term, children
from lipari.core.source import Span
from lipari.debugging import views
from lipari.debugging.replay import ReplayedMove
from lipari.debugging.tracer import MOST_PER_SITE, Event, Tracer, known_value
from lipari.recording.location_rows import shown
from lipari.recording.places import place
from lipari.recording.views import Place, UpdateRow
from lipari.runtime.edits import Edit
from lipari.runtime.locations import is_hidden, location
from lipari.runtime.reports import edit_text
from lipari.runtime.run import Run
from lipari.runtime.updates import Clash, Update, unite
from lipari.values.atoms import Value
from lipari.values.text import brief, printed, spelled

_MOST_FRAMES: Final = 100
_MOST_UPDATES: Final = 200
_MOST_GUARDS: Final = 12
_LONGEST_READ: Final = 1_000
_MOST_MOVES: Final = 500
_MOST_DECLARATIONS: Final = 1_000
_WIDEST_INLINE: Final = 40


def inner_rules(node: Node) -> Iterator[Rule]:
    """The rules directly in a rule, through its arms and bindings but not through its terms."""
    for child in children(node):
        if isinstance(child, Rule):
            yield from () if modular.is_implied_wait(child) else (child,)
        elif not isinstance(child, Term):
            yield from inner_rules(child)


class TracedStep:
    def __init__(self, number: int, run: Run, tracer: Tracer, moves: list[ReplayedMove]) -> None:
        self.number, self.moves, self.linker = number, moves, run.linker
        self.events, self.entered, self.is_cut = tracer.events, tracer.entered, tracer.is_cut
        self._values, self._truths, self._writes = tracer.values, tracer.truths, tracer.writes
        made = [update for each in moves if each.move for update in each.move.updates.values()]
        clashes = [clash for each in moves for clash in each.clashes] or unite(made, run.state)[2]
        self._clash: Clash | None = clashes[0] if clashes else None

    def place(self, site: int) -> Place | None:
        return place(self.linker.program.sites[site], self.linker.sources)

    def place_of(self, node: Node) -> Place | None:
        return place(Site(node.span, None), self.linker.sources)

    def text(self, span: Span) -> str:
        source = self.linker.sources.get(span.file)
        # In a long sum every part begins at the first term, so their lengths add up quadratically.
        end = min(span.end, span.start + _LONGEST_READ)
        text = " ".join(source.text[span.start : end].split()) if source else ""
        return text if len(text) <= 120 and end == span.end else text[:120] + "…"

    def event(self, index: int) -> Event:
        if not 0 <= index < len(self.events):
            raise views.QuestionError(f"Step {self.number} has no such rule to stop at.")
        return self.events[index]

    def overview(self, disagreement: str | None) -> views.StepTrace:
        declarations = [each for s in self.linker.specifications() for each in s.declarations()]
        around = [*self.entered, *declarations[:_MOST_DECLARATIONS]]
        skipped = [r for node in around for r in inner_rules(node) if r not in self.entered]
        # The call in `let x ← R` and the body of `when done` are not entered as rules of this step.
        apart = (rules.LetResult, modular.WhenDone)
        unseen = {r for n in self.entered if isinstance(n, apart) for r in inner_rules(n)}
        fired = (event for event in self.entered.values() if not event.is_in_vain)
        stops = {event.agent: event.index for event in self.events if event.stopped_by}
        return views.StepTrace(
            self.number,
            len(self.events),
            self.is_cut,
            tuple(_traced_move(each, stops.get(each.agent)) for each in self.moves[:_MOST_MOVES]),
            tuple(filter(None, (self.place(event.site) for event in fired))),
            tuple(filter(None, (self.place_of(node) for node in skipped if node not in unseen))),
            tuple(self._inline()),
            tuple(self._hover()),
            self._clash_view(),
            disagreement,
        )

    def _annotation(
        self, site: int, texts: Iterable[str], count: int
    ) -> Iterator[views.Annotation]:
        if where := self.place(site):
            different = tuple(dict.fromkeys(texts))[:MOST_PER_SITE]
            yield views.Annotation(where, different, count > MOST_PER_SITE)

    def _inline(self) -> Iterator[views.Annotation]:
        sites = self.linker.program.sites
        subjects = {
            n.subject.span for n in self.entered if isinstance(n, rules.Case | modular.Match)
        }
        arms = {
            arm.value.span if isinstance(arm, rules.CaseArm) else arm.pattern.span
            for node in self.entered
            if isinstance(node, rules.Case | modular.Match)
            for arm in node.arms
        }
        for site, values in self._values.items():
            if sites[site].span in subjects:
                yield from self._annotation(site, map(_short, values), len(values))
        for site, truths in self._truths.items():
            if sites[site].span not in arms:
                yield from self._annotation(site, (str(each).lower() for each in truths), 0)
        for site, writes in self._writes.items():
            texts = [
                _change_text(update, old) for update, old in writes if not is_hidden(update[0])
            ]
            if texts:
                yield from self._annotation(site, texts, len(writes))

    def _hover(self) -> Iterator[views.Annotation]:
        for site, values in self._values.items():
            texts = [spelled(value, 200) for value in values]
            if texts != [self.text(self.linker.program.sites[site].span)]:
                yield from self._annotation(site, texts, len(values))

    def _clash_view(self) -> views.ClashView | None:
        if self._clash is None:
            return None
        sides = []
        for update in self._clash:
            event = self.writer_of(update)
            value = edit_text(update[1], 5) if type(update[1]) is Edit else shown(update[1])
            agent, stack = (printed(event.agent), self.stack(event)) if event else ("", ())
            sides.append(views.ClashSide(agent, value, event.index if event else None, stack))
        return views.ClashView(str(location(self._clash.first[0])), tuple(sides))

    def writer_of(self, update: Update) -> Event | None:
        """Composing and merging make new updates, which still tell their location and site."""
        writers = [event for event in reversed(self.events) if event.site == update[2]]
        exact = (event for event in writers if any(made is update for made, _ in event.updates))
        alike = (e for e in writers if any(made[0] == update[0] for made, _ in e.updates))
        return next(exact, None) or next(alike, None) or next(iter(writers), None)

    def stack(self, event: Event) -> tuple[views.CallFrame, ...]:
        frames, innermost = [], event
        for each in event.ancestors():
            if each.node is None:
                name = self.linker.program.sites[each.site].declaration or "?"
                variables = tuple(_variable(*pair) for pair in innermost.variables)
                frames.append(views.CallFrame(name, self.place(innermost.site), variables))
                innermost = each.parent or each
                if len(frames) == _MOST_FRAMES:
                    break
        return tuple(frames)

    def guards(self, found: list[Any]) -> tuple[views.Guard, ...]:
        sites = self.linker.program.sites
        guards = []
        for site, holds, values in found[-_MOST_GUARDS:]:
            parts = {self.text(sites[at].span): (at, brief(value)) for at, value in values}
            text = self.text(sites[site].span)
            known = (
                views.NamedValue(term, value, self.place(at))
                for term, (at, value) in parts.items()
                if value not in (term, f'"{term}"')
                and (term != text or value not in ("true", "false"))
            )
            guards.append(views.Guard(text, holds, self.place(site), tuple(known)[:_MOST_GUARDS]))
        return tuple(dict.fromkeys(guards))

    @cached_property
    def _made(self) -> list[tuple[int, Event, Update, Value]]:
        """Every update in the order of making, with the first event that comes after it."""
        made = [
            (e.end, e, u, old) for e in self.events for u, old in e.updates if not is_hidden(u[0])
        ]
        return sorted(made, key=lambda each: each[0])

    def moment(self, index: int, reads: tuple[views.Read, ...]) -> views.Moment:
        event = self.event(index)
        chain = list(takewhile(lambda each: each.node is not None, event.ancestors()))
        led_here = [guard for each in reversed(event.ancestors()) for guard in each.guards_before]
        count = bisect_left(self._made, index + 1, key=lambda each: each[0])
        caller = chain[-1].parent
        inside_calls = (each.index for each in self.events[index + 1 : event.end])
        over = next((i for i in inside_calls if self._call_of(i) is caller), event.end)
        return views.Moment(
            self.number,
            index,
            printed(event.agent),
            self.place(event.site),
            self.stack(event),
            self.guards(led_here + event.guards),
            tuple(
                self._row(*each[1:]) for each in self._made[max(0, count - _MOST_UPDATES) : count]
            ),
            count,
            reads,
            event.is_replayed,
            *(
                self._existing(i)
                for i in (index + 1, over, caller.end if caller else None, index - 1)
            ),
        )

    def _call_of(self, index: int | None) -> Event | None:
        event: Event | None = self.events[index or 0]
        while event is not None and event.node is not None:
            event = event.parent
        return event

    def _existing(self, index: int | None) -> int | None:
        return index if index is not None and 0 <= index < len(self.events) else None

    def _row(self, event: Event, update: Update, old: Value) -> UpdateRow:
        key, value, site = update
        becomes = edit_text(value, 5) if type(value) is Edit else shown(value)
        return UpdateRow(
            printed(event.agent), str(location(key)), shown(old), becomes, self.place(site)
        )


def _traced_move(replayed: ReplayedMove, stop: int | None) -> views.TracedMove:
    move = replayed.move
    outcome: Any = "failed" if move is None or replayed.clashes else "completed"
    if move is not None and (move.is_blocked or move.is_suspended):
        outcome = "blocked" if move.is_blocked else "suspended"
    return views.TracedMove(
        printed(replayed.agent),
        replayed.first_event,
        outcome,
        None if outcome == "completed" else stop,
    )


def _variable(binder: Any, held: Any) -> views.NamedValue:
    is_known, value = known_value(held)
    return views.NamedValue(binder.name, shown(value) if is_known else "(not evaluated)")


def _short(value: Value) -> str:
    return spelled(value, _WIDEST_INLINE)


def _change_text(update: Update, old: Value) -> str:
    key, value, _ = update
    if type(value) is Edit:
        return edit_text(value, 2).replace("`", "")
    place = location(key)
    where = f"{place._replace(owner=None)}: " if place.arguments else ""
    return where + (_short(value) if old == value else f"{_short(old)} → {_short(value)}")
