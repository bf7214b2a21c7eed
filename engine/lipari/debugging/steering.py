"""Steps that a person decides: who moves, what is chosen, what comes in, or an edited value."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, Final

from lipari.core.modular import Control
from lipari.core.specification import AGENTS, Schedule
from lipari.core.timed import Alternatives
from lipari.debugging import views
from lipari.debugging.terms import Terms
from lipari.debugging.views import Plan, QuestionError
from lipari.loading import LoadError
from lipari.recording import places
from lipari.recording.answers import AnswerError, constant_value, read_answer
from lipari.recording.location_rows import shown
from lipari.recording.playback import Playback
from lipari.recording.recorded_run import RecordedRun
from lipari.recording.stored import StoredStep
from lipari.recording.views import UpdateRow
from lipari.runtime.choices import Choice
from lipari.runtime.edits import Edit
from lipari.runtime.locations import CLOCK, INPUT, NOW, Key, head_of, is_hidden, location
from lipari.runtime.oracle import InputRequest, LoggedOracle, SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.runtime.timed.spreads import Spread
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.sets import SET_TYPES
from lipari.values.text import brief, printed, spelled

_MOST_OPTIONS: Final = 100
_MOST_SEARCHED: Final = 5_000
_MOST_UPDATES: Final = 200


class _PlannedOracle(SeededOracle):
    run: Run

    def __init__(self, plan: Plan) -> None:
        super().__init__(0)
        self._plan = plan
        self._left = {agent: list(reversed(answers)) for agent, answers in plan.choices.items()}
        self.requests: dict[Key, InputRequest] = {}
        self.notes: list[str] = []

    def schedule(self, schedule: Schedule, ready: Sequence[Value]) -> Sequence[Value]:
        picked = [agent for agent in ready if printed(agent) in self._plan.agents]
        if schedule == "all":
            return ready
        return (
            picked
            if picked and schedule == "subset"
            else (picked if schedule == "one" and picked else ready)[:1]
        )

    def choose(self, choice: Choice) -> int | None:
        left = self._left.get(printed(choice.agent))
        first = choice.first_from(0)
        # A choice with nothing to take has no answer in a plan.
        index = self._index(choice, left.pop()) if left and first is not None else None
        return first if index is None else index

    def _index(self, choice: Choice, text: str) -> int | None:
        for index in range(min(choice.count, _MOST_SEARCHED)):
            if spelled(choice.options[index]) == text and choice.admits(index):
                return index
        with suppress(AnswerError):
            if (found := choice.index_of(constant_value(self.run, text))) is not None:
                return found
        self.notes.append(f"{text} cannot be chosen here.")
        return None

    def input(self, request: InputRequest) -> Value:
        self.requests[request.key] = request
        text = self._plan.inputs.get(request.name)
        if request.key == NOW:
            return int(text) if text and text.isdecimal() else super().input(request)
        if text is not None:
            try:
                return read_answer(self.run, request, text)
            except AnswerError as error:
                self.notes.append(str(error))
        if request.previous is None or request.is_automatic:
            return next(iter(request.samples), None)
        return request.previous


class _Watching(LoggedOracle):
    """Gives the answers of a step that has been made, to learn what else was open."""

    def __init__(self, step: Step) -> None:
        super().__init__([(m.agent, [a for _, a in m.answers]) for m in step.moves], step.inputs)
        self.asked: list[tuple[Choice, list[Value], Value]] = []

    def choose(self, choice: Choice) -> int | None:
        index = super().choose(choice)
        if index is not None:
            tried = range(0 if choice.kind == "random" else min(choice.count, _MOST_SEARCHED))
            options = (choice.options[each] for each in tried if choice.admits(each))
            if isinstance(choice.options, Spread):
                options = (each for each in choice.options.landmarks())
            self.asked.append((choice, list(islice(options, _MOST_OPTIONS)), choice.options[index]))
        return index


def plan_of(step: StoredStep | Step | None) -> Plan:
    if step is None:
        return Plan()
    moves = [move for move in step.moves if move.agent is not None]
    return Plan(
        tuple(printed(move.agent) for move in moves),
        {
            printed(move.agent): tuple(spelled(answer[0]) for _, answer in move.answers if answer)
            for move in moves
            if move.answers
        },
        dict(_input_text(key, value) for key, value in dict(step.inputs).items() if key != CLOCK),
    )


def _input_text(key: Key, value: Value) -> tuple[str, str]:
    if head_of(key) == INPUT:
        return printed(key[1]), printed(value)
    return "now" if key == NOW else str(location(key)), spelled(value)


def preview(playback: Playback, step: int, plan: Plan | None) -> views.Preview:
    """What the step after `step` would do. With no plan, what it did, if the run has made it."""
    cursor = playback.cursor
    cursor.go_to(step)
    wanted = plan or plan_of(cursor.upcoming() or cursor.epilogue)
    oracle = _PlannedOracle(wanted)
    try:
        run = oracle.run = playback.reenactment.branch(oracle)
    except LoadError as error:
        raise QuestionError(f"This run's text no longer loads: {error}") from None
    foresee = playback.reenactment.foresee
    ready = tuple(printed(a) for a in run.roster.awake[:_MOST_OPTIONS] if foresee(a) is None)
    made = run.step()
    tried = made or run.failed_step()
    followed = plan_of(tried)
    rows = list(_rows(tried, cursor.state, run))
    return views.Preview(
        followed,
        run.linker.main.specification.schedule,
        ready,
        (*_input_decisions(oracle, followed), *_choice_decisions(playback, tried)),
        tuple(rows[:_MOST_UPDATES]),
        len(rows),
        tuple(tried.output[:_MOST_UPDATES]),
        tuple(dict.fromkeys(oracle.notes or _departures(wanted, followed))),
        places.finding(run.outcome.report, run.linker.sources) if run.outcome else None,
    )


def _departures(wanted: Plan, followed: Plan) -> Iterator[str]:
    for agent in wanted.agents:
        if agent not in followed.agents:
            yield f"{agent} cannot move in this step."
    for agent, answers in wanted.choices.items():
        pairs = zip(answers, followed.choices.get(agent, ()), strict=False)
        if changed := next((asked for asked, taken in pairs if asked != taken), None):
            yield f"With {changed}, {agent} meets a false `await`, so it chooses otherwise."


def _rows(step: Step, before: Mapping[Key, Value], run: Run) -> Iterator[UpdateRow]:
    linker = run.linker
    for move in step.moves:
        for key, value, site in move.updates.values():
            if not is_hidden(key):
                old = before.get(key, step.before.get(key))
                new = run.state.get(key) if type(value) is Edit else value
                where = places.place(linker.program.sites[site], linker.sources)
                yield UpdateRow(
                    printed(move.agent), str(location(key)), shown(old), shown(new), where
                )


def _input_decisions(oracle: _PlannedOracle, followed: Plan) -> Iterator[views.Decision]:
    linker = oracle.run.linker
    for request in oracle.requests.values():
        if request.name in followed.inputs:
            options = request.options or ()
            yield views.Decision(
                "input",
                request.name,
                places.place(linker.program.sites[request.site], linker.sources),
                followed.inputs[request.name],
                tuple(views.Option(spelled(v), brief(v)) for v in options[:_MOST_OPTIONS]),
                not 0 < len(options) <= _MOST_OPTIONS,
            )


def _choice_decisions(playback: Playback, step: Step) -> Iterator[views.Decision]:
    run, watching = playback.reenactment.evaluator(), _Watching(step)
    run.suppose_step(playback.cursor.number + 1, watching)
    for move in step.moves:
        with suppress(ModelError, RecursionError):
            again = run.mover.attempt(run.roster.agent(move.agent), False)
            run.evaluation.drawn_in_step.update(again.drawn)
    for choice, options, answer in watching.asked[:_MOST_OPTIONS]:
        site = run.linker.program.sites[choice.site]
        yield views.Decision(
            choice.kind,
            printed(choice.agent),
            places.place(site, run.linker.sources),
            spelled(answer),
            tuple(views.Option(spelled(each), _label(choice, each, run)) for each in options),
            isinstance(choice.options, Spread)
            or len(options) == _MOST_OPTIONS
            or choice.count > _MOST_SEARCHED,
        )


def _label(choice: Choice, option: Any, run: Run) -> str:
    if choice.kind == "accept":
        return f"({', '.join(map(brief, option[1]))}) from {printed(option[2])}"
    if choice.kind == "rule":
        span = run.linker.program.sites[choice.site].span
        machine: Any = next(n for n in run.linker.main.reach.every(Alternatives) if n.span == span)
        title = next(each.title for each in machine.members if each.label == printed(option))
        return f"{option}: {title}".strip(": ")
    if choice.kind != "selection":
        return brief(option)
    span = run.linker.program.sites[choice.site].span
    units = (run.linker.unit(each.file) for each in run.linker.specifications())
    blocks = (node for unit in units for node in unit.reach.every(Control) if node.span == span)
    block: Any = next(blocks)
    text = run.linker.sources[span.file].text
    numbers = [option] if isinstance(option, int) else sorted(option)
    spans = [block.members[number - 1].span for number in numbers]
    return "; ".join(text[s.start : s.end].split("\n")[0][:40] for s in spans) or "none"


def follow(recorded: RecordedRun, plan: Plan) -> None:
    """Makes the run's next step as `preview` shows it."""
    oracle = _PlannedOracle(plan)
    oracle.run = recorded.run
    recorded.steer(lambda run: run.step(), oracle)


def edit(recorded: RecordedRun, name: str, text: str) -> None:
    """Makes a step in which nothing happens but that the location `name` gets the term's value."""
    run = recorded.run
    if not run.has_started:
        raise QuestionError("The run has no initial state yet.")
    terms, oracle, seeded = Terms(run), LoggedOracle((), {}), run.evaluation.oracle
    run.evaluation.oracle = oracle
    try:
        key, value = terms.key(name), terms.value(text)
    finally:
        run.evaluation.oracle = seeded
    owner, function, arguments = location(key)
    universes = (AGENTS, *run.linker.unit_of(owner).specification.universes)
    if function in universes and (arguments or not isinstance(value, SET_TYPES)):
        raise QuestionError(f"`{function}` is a universe: give it a set.")
    recorded.steer(lambda run: run.edit({key: value}), oracle)
