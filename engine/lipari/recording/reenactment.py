"""Evaluates a stored run's model in the state at which a cursor stands."""

from collections.abc import Mapping
from contextlib import suppress

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.loading import Files, LoadError
from lipari.recording.frozen import FreezingLoader
from lipari.recording.reader import Cursor
from lipari.runtime.locations import State
from lipari.runtime.oracle import LoggedOracle, Oracle
from lipari.runtime.resting import Rest
from lipari.runtime.run import Listener, Run
from lipari.values.atoms import Value
from lipari.values.errors import ModelError


class Reenactment:
    """Each method but `foresee` raises `LoadError` if the run's sources no longer load."""

    def __init__(self, texts: Mapping[str, str], cursor: Cursor, limits: Limits) -> None:
        self._texts, self._cursor, self._limits = texts, cursor, limits
        self._links = -1
        self._loaded: tuple[Reading, Files]
        self._evaluators: dict[object, Run] = {}

    def load(self) -> tuple[Reading, Files]:
        last = self._cursor.segments[-1]
        if self._links < len(last.links):
            files = Files(FreezingLoader(None, self._texts, last.links), self._limits)
            self._loaded = files.runnable(last.file), files
            self._links, self._evaluators = len(last.links), {}
        return self._loaded

    def _run(self, state: State, oracle: Oracle, trace: Listener | None = None) -> Run:
        steps = self._cursor.number
        return Run(*self.load(), oracle, self._limits, state=state, steps=steps, trace=trace)

    def branch(self, oracle: Oracle) -> Run:
        """A run of its own that goes on from here."""
        return self._run(dict(self._cursor.state), oracle)

    def evaluator(self, trace: Listener | None = None) -> Run:
        """A run that shares the cursor's state: for moves and terms, never for steps."""
        self.load()
        if trace not in self._evaluators:
            self._evaluators[trace] = self._run(self._cursor.state, LoggedOracle((), {}), trace)
        run = self._evaluators[trace]
        run.suppose_step(self._cursor.number + 1, LoggedOracle((), {}))
        return run

    def foresee(self, agent: Value) -> Rest | None:
        """A run finds an agent blocked only when it next tries it. A reader wants to know now."""
        if self._cursor.segments[-1].may_block:
            with suppress(LoadError, ModelError, RecursionError):
                return self.evaluator().scheduler.blockage(agent)
        return None
