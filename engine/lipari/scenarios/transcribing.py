"""Writes a run down as a scenario: its inputs and choices pinned, and its changes checked."""

import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.rules import Choose
from lipari.core.source import Span
from lipari.core.specification import AGENTS, OVERLOAD_MARK, PROGRAM
from lipari.notations.avalla.commands import Phrase
from lipari.notations.avalla.reading import Scenario
from lipari.notations.phrases import spell_location, spell_value
from lipari.recording.playback import Playback
from lipari.runtime.linker import Library
from lipari.runtime.locations import CLOCK, INPUT, NOW, Key, head_of, is_hidden, location
from lipari.runtime.oracle import LoggedOracle
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.runtime.updates import Updates
from lipari.runtime.visible import location_order
from lipari.scenarios.oracle import NO_OPTION, ScriptError
from lipari.scenarios.phrases import Phrases
from lipari.scenarios.witness import Witness
from lipari.values.atoms import Value
from lipari.values.text import printed

_MOST_CHECKS_IN_A_STEP: Final = 20
_LONGEST_CHECK: Final = 2_000
_UNSET: Final = object()


class Given(NamedTuple):
    """All that one step got from outside."""

    answers: Sequence[tuple[Value, Sequence[Value]]]
    """By agent, as `LoggedOracle` takes them."""
    inputs: Mapping[Key, Value]
    edits: Updates | None = None

    @staticmethod
    def of(step: Any) -> "Given":
        """From a `Step` or a `StoredStep`."""
        answers = [(move.agent, [answer for _, answer in move.answers]) for move in step.moves]
        if not (step.is_counted and [move.agent for move in step.moves] == [None]):
            return Given(answers, dict(step.inputs))
        updates = step.moves[0].updates
        listed = updates.values() if isinstance(updates, dict) else updates
        return Given((), {}, [(key, value, 0) for key, value, _ in listed])


def transcribe_stored(
    playback: Playback, last_step: int, limits: Limits, *, path: str, with_failure: bool
) -> str:
    """A scenario that is to be kept at `path`. It may end with the step that the run failed in."""
    cursor = playback.cursor

    def steps() -> Iterator[Given]:
        for number in range(last_step + 1):
            cursor.go_to(number)
            if cursor.step is not None:
                yield Given.of(cursor.step)
        if with_failure and cursor.epilogue is not None:
            yield Given.of(cursor.epilogue)

    cursor.go_to(last_step)
    model, files = playback.reenactment.load()
    folder, name = posixpath.split(posixpath.splitext(path)[0])
    way = way_to(model.specification.file, folder)
    return transcribe(model, files, steps(), limits, name=name, path=way)


def way_to(file: str, folder: str) -> str:
    """Both are paths from one place."""
    return posixpath.relpath(f"/{file}", f"/{folder}") if folder and "://" not in file else file


def scenario_name(text: str) -> str:
    return re.sub(r"\W+", "_", text).strip("_") or "run"


def transcribe(
    model: Reading,
    library: Library,
    steps: Iterable[Given],
    limits: Limits,
    *,
    name: str,
    path: str,
) -> str:
    """`steps` begin with the making of the initial state. `path` leads from scenario to model."""
    transcriber = _Transcriber(model, library, limits)
    load = f'"{path}"' if re.search(r"[\s;]", path) else path
    paragraphs = [
        [f"scenario {scenario_name(name)}", f"load {load}"],
        *transcriber.paragraphs(steps),
    ]
    if transcriber.has_failed:
        # The values on the way to a failure are what a fix changes, so they would fail that too.
        paragraphs = [[x for x in lines if not x.startswith("check ")] for lines in paragraphs]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


class _Transcriber:
    """Makes the steps again, to see which rules made the choices, and that each check holds."""

    def __init__(self, model: Reading, library: Library, limits: Limits) -> None:
        self._witness, self._specification = Witness(), model.specification
        self._scenario = Scenario("", "", model)
        self._witness.watched = self._scenario.choices.owners
        self._run = Run(model, library, LoggedOracle((), {}), limits, trace=self._witness)
        self._phrases = Phrases(self._scenario, self._run)
        self._held: dict[Key, Value] = {}
        self.has_failed = False

    def paragraphs(self, steps: Iterable[Given]) -> Iterator[list[str]]:
        run = self._run
        for index, given in enumerate(steps):
            run.evaluation.oracle, self._witness.choices = (
                LoggedOracle(given.answers, given.inputs),
                [],
            )
            if given.edits is not None:
                run.evaluation.begin(None, None, False)
                run.outcome = None
                run.impose(given.edits)
                keys = (key for key, _, _ in given.edits if not is_hidden(key))
                yield [f"exec {self._assignment(key, run.state.get(key))};" for key in keys]
                continue
            agents = len(run.roster.agents)
            made = run.step()
            step = made or run.failed_step()
            if index == 0:
                yield [
                    *(f"set initially {self._assignment(*pair)};" for pair in self._inputs(step)),
                    *(f"decide initially := {each};" for each in self._answers(step, None)),
                ]
            elif step.moves or made is None or step.inputs:
                yield [
                    *self._sets(step),
                    *(self._schedule(step) if agents > 1 else ()),
                    *(self._picks(step) or self._decisions(step, agents)),
                    "step",
                    *(self._checks(step) if made else ()),
                ]
            if run.outcome and run.outcome.failed and run.outcome.end != "deadlock":
                self.has_failed = True
                yield [f"// The run ended here: {' '.join(run.outcome.report.message.split())}"]
                return

    def _place(self, key: Key) -> str:
        if head_of(key) in (INPUT, NOW):
            return "now" if key == NOW else spell_location(self._specification, "input", key[1:])
        owner, function, arguments = location(key)
        specification = self._run.linker.unit_of(owner).specification
        return (f"{owner}." if owner else "") + spell_location(specification, function, arguments)

    def _value(self, key: Key, value: Value) -> str:
        return spell_value(self._specification, value, location(key).function)

    def _assignment(self, key: Key, value: Value) -> str:
        return f"{self._place(key)} := {self._value(key, value)}"

    def _inputs(self, step: Step) -> list[tuple[Key, Value]]:
        return [(key, value) for key, value in step.inputs.items() if key != CLOCK]

    def _sets(self, step: Step) -> Iterator[str]:
        for key, value in self._inputs(step):
            if self._held.get(key, _UNSET) != value:
                self._held[key] = value
                yield f"set {self._assignment(key, value)};"
        for key in (key for move in step.moves for key in move.updates):
            self._held.pop(key, None)

    def _schedule(self, step: Step) -> Iterator[str]:
        movers = [printed(move.agent) for move in step.moves if move.agent is not None]
        if movers and self._specification.schedule != "all":
            yield f"schedule {', '.join(movers)};"

    def _picks(self, step: Step) -> list[str]:
        """None at all, unless `pick` can say every choice of the step."""
        choices, sites = self._scenario.choices, self._run.linker.program.sites
        asked = {sites[site].span for move in step.moves for site, _ in move.answers}
        made: dict[Choose, set[tuple[Value, ...] | None]] = {}
        for rule, values in self._witness.choices:
            made.setdefault(rule, set()).add(values)
        pinned = [rule for rule in made if rule.span in asked]
        if asked - {rule.span for rule in pinned} or self._run.linker.may_suspend:
            return []
        lines = []
        for rule in pinned:
            values, *others = made[rule]
            for index, each in enumerate(rule.ranges):
                name, owner = each.binder.name, choices.owners[rule].partition(OVERLOAD_MARK)[0]
                is_ambiguous = [r for r, _ in choices.binding(name, owner) if r in made] != [rule]
                if values is None or others or is_ambiguous or not re.fullmatch(r"\$?\w+", name):
                    return []
                text = spell_value(self._specification, values[index], each.binder)
                if self._read_back(text) != values[index]:
                    return []
                lines.append(f"pick {name} in {owner} := {text};")
        return lines

    def _read_back(self, text: str) -> Value:
        try:
            return self._phrases.value(Phrase(Span("", 0, len(text)), text))
        except ScriptError:
            return _UNSET

    def _answers(self, step: Step, agent: Value) -> Iterator[str]:
        for _, answer in (
            each for move in step.moves if move.agent == agent for each in move.answers
        ):
            yield spell_value(self._specification, answer[0], None) if answer else NO_OPTION

    def _decisions(self, step: Step, agents: int) -> Iterator[str]:
        for move in step.moves:
            whose = f" for {printed(move.agent)}" if agents > 1 else ""
            yield from (f"decide{whose} := {each};" for each in self._answers(step, move.agent))

    def _checks(self, step: Step) -> Iterator[str]:
        """A value that no term can spell, such as a request, goes unchecked."""
        self._witness.watched = ()
        changed = [
            key
            for key in dict.fromkeys(key for move in step.moves for key in move.changes)
            if not (is_hidden(key) or self._phrases.is_input(key))
            and location(key).function not in (AGENTS, PROGRAM, "result")
        ]
        changed.sort(key=lambda key: location_order(location(key)))
        for key in changed[:_MOST_CHECKS_IN_A_STEP]:
            value = self._run.state.get(key)
            text = f"{self._place(key)} = {self._value(key, value)}"
            if len(text) <= _LONGEST_CHECK and printed(self._read_back(text)) == "true":
                yield f"check {text};"
        self._witness.watched = self._scenario.choices.owners
