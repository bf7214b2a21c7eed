"""The questions that can be asked of a stored run.

Each method raises `QuestionError`, or `RecordError` for a step that the run does not have.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from time import monotonic
from typing import Final

from lipari.core.specification import AGENTS, PROGRAM
from lipari.debugging import views
from lipari.debugging.breakpoints import Matcher
from lipari.debugging.causes import last_write
from lipari.debugging.misnamed import Names
from lipari.debugging.replay import disagreement, replay_moves
from lipari.debugging.searching import search
from lipari.debugging.terms import Terms, evaluated
from lipari.debugging.timed import step_of_pick
from lipari.debugging.traced_step import TracedStep
from lipari.debugging.tracer import Event, Tracer
from lipari.debugging.views import QuestionError
from lipari.debugging.why_not import WhyNot
from lipari.loading import LoadError
from lipari.recording.location_rows import shown
from lipari.recording.places import place
from lipari.recording.playback import Playback
from lipari.recording.stored import StoredStep
from lipari.runtime.locations import Key, function_of, is_hidden, location
from lipari.runtime.run import Run
from lipari.runtime.store import ABSENT
from lipari.values.atoms import RuleValue, Value
from lipari.values.errors import ModelError
from lipari.values.order import members
from lipari.values.text import printed

_MOST_BYSTANDERS: Final = 200
_MOST_READS: Final = 100
# Past this distance between points, a series is read from checkpoints alone.
_WIDE_STRIDE: Final = 500


class Debugger:
    def __init__(self, playback: Playback) -> None:
        self.playback, self._cursor = playback, playback.cursor
        self._tracer = Tracer()
        self._traced: tuple[TracedStep, StoredStep] | None = None
        self._terms: dict[Run, Terms] = {}
        self._matcher: tuple[Run, Sequence[views.Breakpoint], Matcher] | None = None

    def _evaluator(self, traced: bool) -> Run:
        try:
            return self.playback.reenactment.evaluator(self._tracer if traced else None)
        except LoadError as error:
            raise QuestionError(f"This run's text no longer loads: {error}") from None

    def _terms_of(self, run: Run) -> Terms:
        return self._terms.setdefault(run, Terms(run))

    def _stand_before(self, step: int) -> StoredStep:
        """After the last step, it gives one in which every agent is only tried."""
        if step < 1:
            raise QuestionError("The initial state comes of no step.")
        self._cursor.go_to(step - 1)
        return self._cursor.upcoming() or self._cursor.epilogue or StoredStep(step, False, {}, [])

    def _agents(self) -> list[Value]:
        state = self._cursor.state
        agents = (
            a for a in members(state[AGENTS]) if isinstance(state.get((PROGRAM, a)), RuleValue)
        )
        return list(islice(agents, _MOST_BYSTANDERS))

    def _replay(
        self, step: int, *, everyone: bool = False, on_event: Callable[[Event], None] | None = None
    ) -> tuple[TracedStep, StoredStep]:
        stored = self._stand_before(step)
        run = self._evaluator(True)
        # Where nobody could move, the attempts are all there is to see.
        also = self._agents() if everyone or not stored.moves else ()
        moves = replay_moves(run, step, stored, self._tracer, also=also, on_event=on_event)
        return TracedStep(step, run, self._tracer, moves), stored

    def _step(self, step: int) -> TracedStep:
        if self._traced is None or self._traced[0].number != step:
            self._traced = self._replay(step)
        return self._traced[0]

    def trace(self, step: int) -> views.StepTrace:
        traced = self._step(step)
        assert self._traced is not None
        stored = self._traced[1]
        return traced.overview(disagreement(stored, traced.moves) if stored.is_counted else None)

    def moment(self, step: int, event: int) -> views.Moment:
        traced = self._step(step)
        return traced.moment(event, self._reads(traced.event(event)))

    def evaluate(
        self, step: int, texts: Sequence[str], event: int | None = None
    ) -> list[views.Evaluated]:
        """In the state after `step`, or as one of its events sees things."""
        if event is None:
            self._cursor.go_to(step)
            return self._evaluate_here(texts)
        results: list[views.Evaluated] = []

        def on_event(entered: Event) -> None:
            if entered.index == event:
                terms = self._terms_of(run)
                at = partial(terms.value_at, event=entered, tracer=self._tracer)
                results.extend(evaluated(partial(at, text)) for text in texts)

        self._stand_before(step)
        run = self._evaluator(True)
        self._replay(step, on_event=on_event)[0].event(event)
        return results

    def _evaluate_here(self, texts: Sequence[str]) -> list[views.Evaluated]:
        terms = self._terms_of(self._evaluator(False))
        return [evaluated(partial(terms.value, text)) for text in texts]

    def series(
        self, texts: Sequence[str], first: int, last: int, points: int, seconds: float = 1.5
    ) -> list[views.SeriesRow]:
        """Every step from `first` to `last` if there are at most `points`, else a sample.

        The sample has about so many, or as many as there is time for.
        """
        cursor, stride = self._cursor, max(1.0, (last - first) / max(points - 1, 1))
        wanted = {round(first + index * stride) for index in range(points)} | {last}
        rows: list[views.SeriesRow] = []
        began = monotonic()
        for step in sorted(each for each in wanted if each <= last):
            share = (step - first) / max(last - first, 1)
            is_late = monotonic() - began > seconds * (0.2 + 0.8 * share)
            if is_late and stride > 1 and step not in (first, last):
                continue
            if stride < _WIDE_STRIDE or step in (first, last):
                cursor.go_to(step)
            elif cursor.go_to_checkpoint_before(step) <= rows[-1].step:
                continue
            rows.append(views.SeriesRow(cursor.number, tuple(self._evaluate_here(texts))))
        return rows

    def why(self, step: int, name: str) -> views.Cause:
        """Why the location `name` has the value that it has after `step`."""
        cursor = self._cursor
        cursor.go_to(step)
        write = last_write(cursor, name)
        if write is None:
            value = self._evaluate_here([name])[0].value or "undef"
            return views.Cause(name, value, "never" if value == "undef" else "initial", 0)
        cause = views.Cause(
            str(location(write.key)),
            shown(cursor.state.get(write.key)),
            "input" if write.is_input else "initial" if write.is_first_value else "edit",
            write.step,
            place=place(write.site, self.playback.sources),
        )
        if write.agent is None:
            return cause
        cause = replace(cause, origin="rule", agent=printed(write.agent))
        if (picked := step_of_pick(cursor, write.step, write.agent)) != write.step:
            made = (e for e in self._step(picked).events if e.agent == write.agent)
            event = next((e for e in made if any(u[0] == write.key for u, _ in e.updates)), None)
            return replace(cause, reads=self._reads(event)) if event else cause
        event = self._writer(self._step(write.step), write.key, write.agent)
        return replace(cause, event=event.index, reads=self._reads(event)) if event else cause

    def _writer(self, traced: TracedStep, key: object, agent: Value) -> Event | None:
        move = next((each.move for each in traced.moves if each.agent == agent), None)
        return traced.writer_of(move.updates[key]) if move and key in move.updates else None

    def _reads(self, event: Event) -> tuple[views.Read, ...]:
        inputs = {name for _, name in self._cursor.segments[-1].inputs}
        reads = {key: read for each in event.ancestors()[::-1] for key, read in each.reads.items()}
        keys = dict.fromkeys([*event.reads, *reads])
        rows = (
            views.Read(
                str(where),
                shown(self._value_read(key, reads[key][0])),
                where.function in inputs,
                reads[key][1],
            )
            for key in keys
            if not is_hidden(key) and (where := location(key))
        )
        return tuple(islice(rows, _MOST_READS))

    def _value_read(self, key: Key, held: Value) -> Value:
        """The state has no input of this step yet, nor a first value that nothing has changed."""
        assert self._traced is not None
        stored = self._traced[1]
        if key in (given := dict(stored.inputs)):
            return given[key]
        if held is not ABSENT:
            return held
        if key in (drawn := dict(stored.before)):
            return drawn[key]
        store = self._evaluator(False).evaluation.store
        with suppress(ModelError):
            if function_of(key) in store.with_first_values:
                return store.first_value(key)
        return None

    def why_not(self, step: int, file: str, line: int) -> views.Explanation:
        traced, stored = self._replay(step, everyone=True)
        movers = {move.agent for move in stored.moves} or {each.agent for each in traced.moves}
        return WhyNot(traced, movers).explain(file, line)

    def doubts(self, step: int, breakpoints: Sequence[views.Breakpoint]) -> list[str | None]:
        """For each, what is wrong with the names in it."""
        self._cursor.go_to(step)
        terms, (reading, _) = (
            self._terms_of(self._evaluator(False)),
            self.playback.reenactment.load(),
        )
        names = Names([reading.specification, *reading.fetched], terms)
        return [names.doubt(each) for each in breakpoints]

    def find(
        self,
        breakpoints: Sequence[views.Breakpoint],
        step: int,
        event: int | None,
        end: int,
        counts: Sequence[int] = (),
        seconds: float = 0.5,
    ) -> views.Search:
        """The next hit on the way to `end`: 0 to go backwards, else the run's last step.

        In a run that has ended, the attempt at one more step counts as the last.
        """
        self._cursor.go_to(max(step - 1, 0))
        run = self._evaluator(True)
        if self._matcher is None or self._matcher[:2] != (run, breakpoints):
            matcher = Matcher(run, self._tracer, breakpoints)
            matcher.check()
            self._matcher = run, breakpoints, matcher
        matcher = self._matcher[2]
        return search(self._cursor, matcher, breakpoints, (step, event), end, counts, seconds)
