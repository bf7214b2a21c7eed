"""Plays one scenario."""

from collections.abc import Callable, Iterator, Sequence
from typing import Final

from lipari.compiler.frame import Site
from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Loader, Source, Span
from lipari.loading import Files
from lipari.notations import reader
from lipari.notations.avalla import commands
from lipari.notations.avalla.commands import Command
from lipari.notations.avalla.reading import Scenario, read_scenario
from lipari.recording import places
from lipari.runtime.datatypes import Types
from lipari.runtime.locations import CLOCK, Key, location
from lipari.runtime.reports import Outcome
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.runtime.store import Sequence as InSequence
from lipari.runtime.updates import Updates
from lipari.scenarios.coverage import Coverage
from lipari.scenarios.oracle import ScriptedOracle, ScriptError
from lipari.scenarios.phrases import Phrases
from lipari.scenarios.pinning import Pins
from lipari.scenarios.results import Mismatch, ScenarioFailure, ScenarioResult, Verdict
from lipari.scenarios.witness import Witness
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

MOST_FAILURES: Final = 20


class _StoppedError(Exception):
    """The scenario cannot go on, and its failure is noted."""


def load_scenario(file: str, loader: Loader, limits: Limits) -> Scenario:
    """Bad input never raises: it is among the diagnostics."""
    allow_deep_recursion()
    source = reader.source_of(file, loader, limits)
    if isinstance(source, Source) and reader.is_scenario(source):
        return read_scenario(source, loader, limits)
    reading = reader.read(file, loader, limits) if isinstance(source, Source) else source
    found = reading.diagnostics
    if isinstance(source, Source):
        message = f"{file} is no scenario: one begins with `scenario` and a name."
        found = (Diagnostic("wrong-notation", message, Span(file, 0, 0)),)
    return Scenario(file, "", reading, sources=dict(reading.sources), diagnostics=found)


def refusal(scenario: Scenario) -> ScenarioResult | None:
    """The result of a scenario that does not load."""
    failures = [
        ScenarioFailure(
            each.message, places.place(Site(each.span, None), scenario.sources), 0, 0, None, ()
        )
        for each in scenario.diagnostics
        if each.severity == "error"
    ]
    if not failures:
        return None
    return ScenarioResult(
        scenario.file, scenario.name, None, "broken", 0, 0, (*failures[:MOST_FAILURES],)
    )


class Player:
    """For a scenario that has no `refusal`."""

    def __init__(self, scenario: Scenario, loader: Loader, limits: Limits, seed: int = 0) -> None:
        self._scenario, self._limits = scenario, limits
        witness = Witness()
        self.oracle = ScriptedOracle(seed, witness)
        self.run = run = Run(
            scenario.model, Files(loader, limits), self.oracle, limits, trace=witness
        )
        run.tests_invariants, self.oracle.linker = False, run.linker
        self.coverage = Coverage(run.linker, witness)
        self.on_step: Callable[[Step], None] = lambda step: None
        self._phrases = Phrases(scenario, run)
        self._pins = Pins(scenario, run, self.oracle, witness, self._phrases)
        self._failures: list[ScenarioFailure] = []
        self._steps = self._checks = 0
        self._at = Span(scenario.file, 0, 0)
        self._inputs_of_step: dict[Key, Value] = {}

    def play(self) -> ScenarioResult:
        try:
            for index, (between, step) in enumerate(_stretches(self._scenario.commands)):
                self._stretch(between, step, is_first=index == 0)
            self._stop_if_failed(self.run.outcome)
        except ScriptError as error:
            self._note(str(error), error.span)
        except (ModelError, MemoryError, RecursionError) as error:
            self._note(str(error) or "The model has run out of memory.", self._at)
        except _StoppedError:
            pass
        scenario, failures = self._scenario, tuple(self._failures)
        verdict: Verdict = "failed" if failures else "passed"
        names = scenario.file, scenario.name, scenario.model.specification.file
        return ScenarioResult(*names, verdict, self._steps, self._checks, failures)

    def _stretch(
        self, between: list[Command], step: commands.Step | None, *, is_first: bool
    ) -> None:
        """What stands between two steps, and the second of them. Every `set` is made first."""
        sets = [each for each in between if isinstance(each, commands.Set)]
        pinned = [each for each in between if not getattr(each, "is_initial", False)]
        self._set(self._start(between, sets) if is_first else sets)
        self._test_invariants(has_inputs=step is not None or bool(sets))
        for command in between:
            if isinstance(command, commands.Check):
                self._checks += 1
                self._test(command)
            elif isinstance(command, commands.Exec):
                self._at = command.span
                self._impose(self._phrases.updates(command.rule))
        # A step comes in one go with the `exec`s before it.
        has_changed = any(isinstance(each, commands.Exec) for each in between)
        if has_changed and (step is None or step.until):
            self._test_invariants(has_inputs=step is not None or bool(sets))
        if step is not None:
            self._steps_of(step, pinned)

    def _start(self, between: list[Command], sets: list[commands.Set]) -> list[commands.Set]:
        """Makes the initial state, with the `set`s that need none. Gives the others."""
        phrases, oracle = self._phrases, self.oracle
        later = [each for each in sets if not each.is_initial]
        while (
            later
            and phrases.is_fixed(later[0].place, is_place=True)
            and phrases.is_fixed(later[0].value)
        ):
            command = later.pop(0)
            key, value = phrases.key(command.place), phrases.value(command.value)
            (oracle.held if phrases.is_input(key) else self.run.presets)[key] = value
        held = dict(oracle.held)
        oracle.held |= {phrases.key(c.place): phrases.value(c.value) for c in sets if c.is_initial}
        self._pins.prepare(each for each in between if getattr(each, "is_initial", False))
        self._advance()
        self._pins.verify()
        self._inputs_of_step, oracle.held = oracle.held, held
        return later

    def _set(self, sets: Sequence[commands.Set]) -> None:
        if not sets:
            return
        run = self.run
        updates: Updates = []
        sequence, types = InSequence(run.evaluation.store), Types(run.evaluation, run.linker)
        try:
            for command in sets:
                self._at = command.span
                if command.is_initial:
                    raise ScriptError(
                        "`set initially` belongs before the first step.", command.span
                    )
                key, value = self._phrases.key(command.place), self._phrases.value(command.value)
                types.within_range(key, value, run.linker.unit_of(location(key).owner))
                if self._phrases.is_input(key):
                    self.oracle.held[key] = value
                else:
                    sequence.fire([(key, value, 0)])
        finally:
            sequence.close(updates)
        self.run.evaluation.begin(None, None, False)
        self._impose(updates)

    def _impose(self, updates: Updates) -> None:
        is_input = self._phrases.is_input
        self.oracle.held |= {key: value for key, value, _ in updates if key and is_input(key)}
        own = [update for update in updates if not (update[0] and is_input(update[0]))]
        if own:
            self.run.outcome = None
            self.on_step(self.run.impose(own))
            self._stop_if_broken()

    def _steps_of(self, command: commands.Step, pinned: list[Command]) -> None:
        self._at = command.span
        if command.until is None:
            self._step(pinned)
            return
        for _ in range(self._limits.loop_iterations):
            if self._phrases.test(command.until) is None:
                return
            if not self._step(pinned):
                reason = "the model has come to rest"
                break
            self._test_invariants(has_inputs=True)
            pinned = [each for each in pinned if isinstance(each, commands.Pick)]
        else:
            reason = f"it has taken too many steps: {self._limits.describe('loop_iterations')}"
        message = f"`step until` never ends: {reason}."
        self._note(message, command.span, self._phrases.test(command.until))
        raise _StoppedError

    def _step(self, pinned: list[Command]) -> bool:
        """Tells whether a further step could differ."""
        self._stop_if_failed(self.run.outcome)
        self._pins.prepare(pinned)
        step = None if self.run.outcome else self._advance()
        self._steps += 1
        self._pins.verify()
        self._inputs_of_step = dict(self.oracle.held)
        if step is None:
            return False
        for key in [key for key in self.oracle.held if any(key in m.updates for m in step.moves)]:
            del self.oracle.held[key]
        is_alone = len(step.moves) == len(self.run.roster.agents)
        moving = (move.changes or move.answers or move.is_unforeseeable for move in step.moves)
        return any(moving) or not is_alone or CLOCK in step.inputs

    def _advance(self) -> Step | None:
        step = self.run.step()
        self.on_step(step or self.run.failed_step())
        self._stop_if_broken()
        return step

    def _test_invariants(self, *, has_inputs: bool) -> None:
        """Those about inputs wait for the next step's, and the others see the last step's."""
        run, oracle = self.run, self.oracle
        coming, oracle.held = oracle.held, self._inputs_of_step
        try:
            run.suppose_step(run.steps, oracle)
            if self._steps or run.linker.main.specification.checks_initial_state:
                owners = (agent.owner for agent in run.roster.agents.values())
                run.checks.require_invariants(dict.fromkeys(filter(None, owners)))
            oracle.held = coming
            run.suppose_step(run.steps + 1, oracle)
            if has_inputs:
                run.checks.require_invariants_on_inputs()
        except ModelError as error:
            run.fail(error)
            self._stop_if_broken()
        held = [self._test(each) for each in self._scenario.invariants]
        if not all(held):
            raise _StoppedError

    def _test(self, check: commands.Check) -> bool:
        mismatch = self._phrases.test(check.condition)
        if mismatch is not None:
            subject = f"The invariant `{check.name}`" if check.name else "This check"
            self._note(f"{subject} does not hold.", check.span, mismatch)
            if len(self._failures) >= MOST_FAILURES:
                raise _StoppedError
        return mismatch is None

    def _stop_if_broken(self) -> None:
        """A deadlock counts only later, since the scenario may yet end it."""
        outcome = self.run.outcome
        self._stop_if_failed(None if outcome and outcome.end == "deadlock" else outcome)

    def _stop_if_failed(self, outcome: Outcome | None) -> None:
        if outcome is not None and outcome.failed:
            finding = places.finding(outcome.report, self.run.linker.sources)
            place = places.place(Site(self._at, None), self._scenario.sources)
            moment = self._steps, self.run.steps
            self._failures.append(
                ScenarioFailure(finding.message, place, *moment, None, finding.remarks)
            )
            raise _StoppedError

    def _note(self, message: str, span: Span, mismatch: Mismatch | None = None) -> None:
        place = places.place(Site(span, None), self._scenario.sources)
        self._failures.append(
            ScenarioFailure(message, place, self._steps, self.run.steps, mismatch, ())
        )


def _stretches(listed: Sequence[Command]) -> Iterator[tuple[list[Command], commands.Step | None]]:
    between: list[Command] = []
    for command in listed:
        if isinstance(command, commands.Step):
            yield between, command
            between = []
        else:
            between.append(command)
    yield between, None
