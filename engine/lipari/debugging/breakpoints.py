"""Finds the places in a step at which breakpoints hit, in a stored run or in one that goes on."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lipari.core import modular, rules
from lipari.core.nodes import Rule, descendants
from lipari.core.source import Source
from lipari.debugging.replay import replay_moves
from lipari.debugging.terms import Terms
from lipari.debugging.traced_step import inner_rules
from lipari.debugging.tracer import Event, Tracer
from lipari.debugging.views import Breakpoint, Hit, QuestionError
from lipari.recording.places import place
from lipari.recording.recorded_run import RecordedRun
from lipari.recording.stored import StoredMove, StoredStep
from lipari.runtime.edits import Edit
from lipari.runtime.locations import MAIL, Key, head_of, is_named, location
from lipari.runtime.oracle import LoggedOracle
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.values.atoms import TRUE, Value
from lipari.values.text import brief

_TRACED = ("line", "rule", "read")
_REPEATING = (rules.Forall, rules.Iterate, modular.Control)


class _Candidate(NamedTuple):
    breakpoint: int
    message: str
    event: Event | None = None
    site: Any = None


class Matcher:
    def __init__(self, run: Run, tracer: Tracer, breakpoints: Sequence[Breakpoint]) -> None:
        """`run` is traced by `tracer`, and its state is moved along from outside."""
        self._run, self._tracer, self._terms = run, tracer, Terms(run)
        self._breakpoints = list(enumerate(breakpoints))
        self._at_site: dict[tuple[int, object, bool], list[int]] = {}
        self._lines: dict[tuple[str, int], int] = {}
        self._named: dict[tuple[Key, int], bool] = {}

    def _of(self, *kinds: str) -> list[tuple[int, Breakpoint]]:
        return [(index, each) for index, each in self._breakpoints if each.kind in kinds]

    def hits(
        self, step: StoredStep, number: int, apply: Callable[[], dict[Key, Value]]
    ) -> list[Hit]:
        """In the order of the step. The state is the one before it, until `apply` is called.

        An attempt that has ended the run is not applied.
        """
        conditions = self._of("condition")
        was_true = [self._holds(each.target) for _, each in conditions]
        found = self._in_rules(step, number) if self._of(*_TRACED) else []
        later = self._in_updates(step, apply()) if step.is_counted else []
        for (index, each), before in zip(conditions, was_true, strict=True):
            if not before and self._holds(each.target):
                later.append(_Candidate(index, f"`{each.target}` has become true"))
        sites, sources = self._run.linker.program.sites, self._run.linker.sources
        return [
            Hit(
                index,
                number,
                event.index if event else None,
                place(sites[event.site] if event else site, sources),
                message,
            )
            for index, message, event, site in found + later
            if self._breakpoints[index][1].kind in ("line", "rule")
            or self._holds(self._breakpoints[index][1].condition or "true")
        ]

    def _holds(self, text: str, event: Event | None = None) -> bool:
        try:
            if event is not None:
                return self._terms.value_at(text, event, self._tracer) is TRUE
            self._tracer.reset()
            return text == "true" or self._terms.value(text) is TRUE
        except QuestionError:
            # What has no value here, such as an instance that does not exist yet, does not hold.
            return False

    def check(self) -> None:
        """Raises `QuestionError` for a term that cannot be read."""
        for _, each in self._breakpoints:
            for text in each.terms:
                try:
                    self._terms.check(text)
                except QuestionError as error:
                    raise QuestionError(
                        f"The breakpoint's `{text}` cannot be read: {error}"
                    ) from None

    def _in_rules(self, step: StoredStep, number: int) -> list[_Candidate]:
        found: list[_Candidate] = []
        passes: set[tuple[int, Event]] = set()

        def on_event(event: Event) -> None:
            for index in () if event.is_replayed else self._stopping_at(event):
                each = self._breakpoints[index][1]
                if (this_pass := (index, _pass_of(event))) in passes:
                    continue
                if not each.condition or self._holds(each.condition, event):
                    passes.add(this_pass)
                    what = f"line {each.line}" if each.kind == "line" else f"`{each.target}`"
                    found.append(
                        _Candidate(index, f"{brief(event.agent)} has reached {what}", event)
                    )

        replay_moves(self._run, number, step, self._tracer, on_event=on_event)
        for index, each in self._of("read"):
            found += [
                _Candidate(index, f"{brief(event.agent)} reads `{location(key)}`", event)
                for event in self._tracer.events
                for key in event.reads
                if not event.is_replayed and self._is_named(key, index, each.target)
            ]
        return sorted(found, key=lambda each: _order(each.event))

    def _stopping_at(self, event: Event) -> list[int]:
        starts_call = event.parent is not None and event.parent.node is None
        # Rules that come from one piece of text share a site.
        identity = event.site, event.node, starts_call
        if identity not in self._at_site:
            span, declaration = self._run.linker.program.sites[event.site]
            self._at_site[identity] = [
                index
                for index, each in self._of("line", "rule")
                if (each.kind == "rule" and starts_call and declaration == each.target)
                or (
                    each.kind == "line"
                    and span.file == each.target
                    and self._is_at(event, each.line)
                )
            ]
        return self._at_site[identity]

    def _is_at(self, event: Event, line: int) -> bool:
        """The last rule that starts on the line: `if c then x := 1` stops only if `c` holds."""
        assert event.node is not None
        source = self._run.linker.sources[event.node.span.file]
        line = self._line_with_rule(source, line)

        def starts_there(node: Any) -> bool:
            return source.position(node.span.start).line == line

        return starts_there(event.node) and not any(map(starts_there, inner_rules(event.node)))

    def _line_with_rule(self, source: Source, line: int) -> int:
        """On a heading, an `else` or a comment, a breakpoint is for the declaration's next rule."""
        if (source.name, line) not in self._lines:
            specifications = self._run.linker.specifications()
            around = (
                each
                for specification in specifications
                for each in specification.declarations()
                if each.span.file == source.name
                and source.position(each.span.start).line <= line
                and line <= source.position(each.span.end).line
            )
            inside = (
                node for each in around for node in descendants(each) if isinstance(node, Rule)
            )
            starts = (source.position(rule.span.start).line for rule in inside)
            self._lines[source.name, line] = min((s for s in starts if s >= line), default=line)
        return self._lines[source.name, line]

    def _is_named(self, key: Key, index: int, name: str) -> bool:
        if (key, index) not in self._named:
            self._named[key, index] = is_named(key, name)
        return self._named[key, index]

    def _in_updates(self, step: StoredStep, earlier: dict[Key, Value]) -> list[_Candidate]:
        found, state = [], self._run.state
        written = [(u[0], u[1], u[2]) for move in step.moves for u in move.updates]
        for index, each in self._of("change"):
            for key, _, site in [*written, *((key, None, 0) for key, _ in step.inputs)]:
                if self._is_named(key, index, each.target) and earlier.get(key) != state.get(key):
                    change = f"from {brief(earlier.get(key))} to {brief(state.get(key))}"
                    message = f"`{location(key)}` has changed {change}"
                    found.append(_Candidate(index, message, None, step.sites.get(site)))
        for index, each in self._of("request", "accept"):
            for key, edit, site in written:
                if head_of(key) == MAIL and type(edit) is Edit and each.target in ("", key[2]):
                    found += [
                        _Candidate(
                            index, _letter_text(key, letter, adds), None, step.sites.get(site)
                        )
                        for letter, adds, _ in edit.changes
                        if adds == (each.kind == "request")
                    ]
        return found


def _pass_of(event: Event) -> Event:
    """The body of the call or loop around it. Rules that share a line stop once in each."""
    while (parent := event.parent) and parent.node and not isinstance(parent.node, _REPEATING):
        event = parent
    return event


def _order(event: Event | None) -> float:
    return event.index if event and event.index is not None else float("inf")


def _letter_text(mailbox: Key, letter: Any, is_sent: bool) -> str:
    _, instance, entry = mailbox
    if is_sent:
        return f"{brief(letter[2])} requests `{entry}` of {instance}"
    return f"{instance} has served `{entry}` for {brief(letter[2])}"


def first_due(
    hits: Sequence[Hit], breakpoints: Sequence[Breakpoint], counts: list[int]
) -> Hit | None:
    for hit in hits:
        counts[hit.breakpoint] += 1
        if counts[hit.breakpoint] >= breakpoints[hit.breakpoint].hit_count:
            return hit
    return None


class LiveBreakpoints:
    """The `until` of `RecordedRun.advance`. It must be told of every step from now on."""

    def __init__(
        self, recorded: RecordedRun, breakpoints: Sequence[Breakpoint], counts: Sequence[int] = ()
    ) -> None:
        self._run = run = recorded.run
        tracer = Tracer()
        self._shadow = Run(
            recorded.files.runnable(run.linker.main.file),
            recorded.files,
            LoggedOracle((), {}),
            run.evaluation.limits,
            state=dict(run.state),
            trace=tracer,
        )
        self._breakpoints, self._matcher = breakpoints, Matcher(self._shadow, tracer, breakpoints)
        self._matcher.check()
        self.start(counts)

    def start(self, counts: Sequence[int]) -> None:
        self.counts = list(counts) or [0] * len(self._breakpoints)
        self.hit: Hit | None = None

    def follows(self, recorded: RecordedRun, breakpoints: Sequence[Breakpoint]) -> bool:
        return recorded.run is self._run and breakpoints == self._breakpoints

    def __call__(self, step: Step) -> bool:
        moves = [StoredMove(m.agent, tuple(m.updates.values()), m.answers) for m in step.moves]
        sites = self._run.linker.program.sites
        used = {u[2]: sites[u[2]] for move in moves for u in move.updates}
        tables = (tuple(each.items()) for each in (step.before, step.after, step.inputs))
        number = self._run.steps + (not step.is_counted)
        stored = StoredStep(number, step.is_counted, used, moves, *tables)
        stored = stored._replace(blocked=step.blocked)
        store = self._shadow.evaluation.store
        store.with_first_values |= self._run.evaluation.store.with_first_values
        hits = self._matcher.hits(stored, stored.number, lambda: stored.apply(store))
        self.hit = first_due(hits, self._breakpoints, self.counts)
        return self.hit is not None
