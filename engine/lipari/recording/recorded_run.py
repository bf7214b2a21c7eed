"""A run that is written down as it goes, asks for its inputs, and can be taken up again."""

from collections.abc import Callable
from time import monotonic
from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import Loader
from lipari.loading import Files
from lipari.recording import places, views
from lipari.recording.answers import AnswerError, read_answer
from lipari.recording.frozen import FreezingLoader
from lipari.recording.reader import Cursor
from lipari.recording.segments import Batch, SegmentStore
from lipari.recording.writer import Writer
from lipari.runtime.leaps import Leaps
from lipari.runtime.locations import NOW, Key, State
from lipari.runtime.oracle import InputRequest, Oracle, SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.runtime.timed.layout import DRAWS
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.text import spelled

__all__ = ["AnswerError", "RecordedRun"]

_MOST_OPTIONS: Final = 50


class _InputNeededError(Exception):
    def __init__(self, request: InputRequest) -> None:
        self.request = request


class _AskingOracle(SeededOracle):
    """Breaks a step off for an input, and draws the same when the step is tried again."""

    def __init__(self, seed: int, draws: int) -> None:
        super().__init__(seed, draws)
        self.step, self._draws_before = -1, draws
        self.given: dict[Key, Value] = {}
        self.draws_inputs = False

    def start_step(self, number: int) -> None:
        if number == self.step:
            self.draws = self._draws_before
        else:
            self.step, self._draws_before = number, self.draws
            self.given.clear()

    def input(self, request: InputRequest) -> Value:
        if request.key in self.given:
            return self.given[request.key]
        if request.key == NOW or request.is_automatic or self.draws_inputs:
            return super().input(request)
        raise _InputNeededError(request)


class RecordedRun:
    def __init__(
        self,
        file: str,
        loader: FreezingLoader,
        seed: int,
        limits: Limits,
        memory_note: str | None,
        position: tuple[State, int, int, int] | None = None,
        draws_inputs: bool = False,
        interval_draws: tuple[str, str] | None = None,
    ) -> None:
        state, steps, draws, next_index = position or ({}, 0, 0, 0)
        self.files = files = Files(loader, limits)
        self._oracle = _AskingOracle(seed, draws)
        self._oracle.draws_inputs = draws_inputs
        self.run = Run(
            files.runnable(file),
            files,
            self._oracle,
            limits,
            state=state,
            steps=steps,
            memory_note=memory_note,
        )
        if interval_draws and self.run.linker.main.specification.timing:
            self.run.presets[DRAWS] = interval_draws
        self._writer = Writer(self.run, loader, next_index=next_index, draws=draws)
        self._leaps = Leaps(self.run)
        self._request: InputRequest | None = None
        self.advance(0, 0)

    @classmethod
    def start(
        cls,
        file: str,
        loader: Loader,
        *,
        seed: int,
        limits: Limits,
        memory_note: str | None = None,
        draws_inputs: bool = False,
        interval_draws: tuple[str, str] | None = None,
    ) -> "RecordedRun":
        """If it `draws_inputs`, the seed gives them until `ask_for_inputs` is called."""
        return cls(
            file,
            FreezingLoader(loader),
            seed,
            limits,
            memory_note,
            None,
            draws_inputs,
            interval_draws,
        )

    @classmethod
    def resume(
        cls,
        file: str,
        loader: Loader,
        store: SegmentStore,
        *,
        last_step: int,
        seed: int,
        limits: Limits,
        memory_note: str | None = None,
    ) -> "RecordedRun":
        cursor = Cursor(store)
        cursor.go_to(last_step)
        last = cursor.segments[-1]
        position = cursor.state, last_step, last.draws, last.segment.index + 1
        frozen = FreezingLoader(loader, links=last.links)
        return cls(file, frozen, seed, limits, memory_note, position)

    @property
    def step(self) -> int:
        return self._writer.last_step

    @property
    def ending(self) -> views.Ending | None:
        outcome = self.run.outcome
        return places.ending(outcome, self.run.linker.sources) if outcome else None

    @property
    def question(self) -> views.Question | None:
        request, linker = self._request, self.run.linker
        if request is None:
            return None
        few = request.options is not None and len(request.options) <= _MOST_OPTIONS
        return views.Question(
            request.name,
            request.domain,
            tuple(map(spelled, request.options or ())) if few else None,
            None if request.previous is None else spelled(request.previous),
            places.place(linker.program.sites[request.site], linker.sources),
            request.domain is not None
            and all(type(s) in (int, float) for s in request.samples[:9]),
        )

    def ask_for_inputs(self) -> None:
        self._oracle.draws_inputs = False

    def answer(self, text: str) -> None:
        if self._request is None:
            raise AnswerError("The run is not waiting for an input.")
        self._oracle.given[self._request.key] = read_answer(self.run, self._request, text)
        self._request = None

    def advance(
        self, max_steps: int, seconds: float, until: Callable[[Step], bool] | None = None
    ) -> None:
        """Stops early at an ending, at a question, and after a step of which `until` holds.

        That is also told of the attempt at a step in which the run ends.
        """
        run, writer = self.run, self._writer
        if self._request is not None:
            return
        goal, deadline = writer.last_step + max_steps, monotonic() + seconds
        try:
            while run.outcome is None and (writer.last_step < goal or not run.has_started):
                most = 1 if until else goal - writer.last_step
                step = self._leaps.next(most, deadline, writer.sprinted) or run.failed_step()
                writer.add(step, self._oracle.draws)
                if until and (step.is_counted or run.outcome) and until(step):
                    break
                if step.is_counted and monotonic() > deadline:
                    break
        except _InputNeededError as needed:
            self._request = needed.request
        except (ModelError, MemoryError, RecursionError) as error:
            run.fail(error)

    def steer(self, make: Callable[[Run], Step | None], oracle: Oracle) -> None:
        """Records the step that `make` makes, with `oracle` in place of the seeded one."""
        run = self.run
        self._request, run.evaluation.oracle = None, oracle
        try:
            if not run.is_between_steps:
                self._writer.add(run.step() or run.failed_step(), self._oracle.draws)
            if run.outcome is None:
                self._writer.add(make(run) or run.failed_step(), self._oracle.draws)
        finally:
            run.evaluation.oracle = self._oracle

    def flush(self) -> Batch:
        try:
            return self._writer.flush()
        except (ModelError, MemoryError, RecursionError) as error:
            self.run.fail(error)
            self._writer.drop_unwritten()
            return self._writer.flush()
