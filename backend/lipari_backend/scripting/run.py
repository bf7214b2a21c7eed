"""A run that a script steps through."""

from collections.abc import Mapping
from typing import Any

from lipari.recording import places
from lipari.recording.views import End
from lipari.runtime.leaps import Leaps
from lipari.runtime.timed.layout import TIME, legend_of
from lipari_backend.local.wording import counted, placed_message
from lipari_backend.scripting.oracle import ScriptOracle
from lipari_backend.scripting.values import state_of


def require_count(name: str, count: int | None, least: int) -> None:
    if count is not None and (not isinstance(count, int) or count < least):
        raise ValueError(f"`{name}` must be a whole number from {least} up, not {count!r}.")


class Run:
    """One run of a model. `Model.run` makes it."""

    def __init__(self, oracle: ScriptOracle) -> None:
        self._oracle, self._run = oracle, oracle.run
        self._leaps = Leaps(self._run)
        self._output: list[str] = []
        self._is_torn = False

    def step(self, count: int = 1, *, inputs: Mapping[str, object] | None = None) -> None:
        """Makes `count` steps, or fewer if the run ends. An input keeps its value from now on.

        A model that fails raises nothing: see `failed`. A wrong input raises `ValueError`.
        """
        require_count("count", count, 0)
        if self._is_torn:
            raise RuntimeError("This run was interrupted in a step, and cannot go on.")
        run, oracle, goal = self._run, self._oracle, self._run.steps + count
        oracle.give(inputs or {})
        while run.outcome is None and (run.steps < goal or not run.has_started):
            draws = oracle.draws
            try:
                step = self._leaps.next(goal - run.steps)
            except ValueError:
                # So that the step draws the same when it is tried again with a better input.
                oracle.draws = draws if run.is_between_steps else oracle.draws
                raise
            except KeyboardInterrupt:
                self._is_torn = True
                raise
            self._output += step.output if step else ()

    @property
    def state(self) -> dict[str, Any]:
        """A copy of the present state, by location, such as `{"level": 3, "seen(1,Red)": True}`."""
        return state_of(self._run)

    @property
    def output(self) -> list[str]:
        """One string for each print so far."""
        return list(self._output)

    @property
    def steps(self) -> int:
        """How many steps it has made."""
        return self._run.steps

    @property
    def time(self) -> float | None:
        """The present instant of a model in Timed ASM. None in the other notations."""
        legend = legend_of(self._run.state)
        return None if legend is None else legend.in_units(self._run.state.get(TIME, 0))

    @property
    def seed(self) -> int:
        return self._oracle.seed

    @property
    def end(self) -> End | None:
        """How it has ended, such as `"halted"` or `"clash"`. None while it can go on."""
        return self._run.outcome.end if self._run.outcome else None

    @property
    def failed(self) -> bool:
        """Whether `lipari run` would exit with 1."""
        return self._run.outcome is not None and self._run.outcome.failed

    @property
    def message(self) -> str | None:
        """Where and why it has ended, for people."""
        outcome = self._run.outcome
        return outcome and placed_message(places.finding(outcome.report, self._run.linker.sources))

    def __repr__(self) -> str:
        heading = f"{self.end or 'paused'} after {counted(self.steps, 'step')} (seed {self.seed})"
        return f"<Run {heading}: {self.message}>" if self.failed else f"<Run {heading}>"
