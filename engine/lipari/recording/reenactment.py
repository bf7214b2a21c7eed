"""Evaluates a stored run's model in the state at which a cursor stands."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.loading import Files, LoadError
from lipari.recording.frozen import FreezingLoader
from lipari.recording.reader import Cursor
from lipari.runtime.oracle import LoggedOracle, Oracle
from lipari.runtime.resting import Rest
from lipari.runtime.run import Run
from lipari.values.atoms import Value
from lipari.values.errors import ModelError


class Reenactment:
    def __init__(self, texts: Mapping[str, str], cursor: Cursor, limits: Limits) -> None:
        self._texts, self._cursor, self._limits = texts, cursor, limits
        self._loaded: tuple[int, Files, Reading] | None = None

    def run(self, oracle: Oracle, trace: object = None) -> Run:
        """A run of its own, that stands where the cursor does. Raises `LoadError`."""
        cursor, last = self._cursor, self._cursor.segments[-1]
        if self._loaded is None or self._loaded[0] < len(last.links):
            files = Files(FreezingLoader(None, self._texts, last.links), self._limits)
            self._loaded = len(last.links), files, files.runnable(last.file)
        _, files, reading = self._loaded
        steps = cursor.step.number if cursor.step else 0
        state = dict(cursor.state)
        return Run(reading, files, oracle, self._limits, state=state, steps=steps, trace=trace)

    def foresight(self) -> Callable[[Value], Rest | None]:
        """A run finds an agent blocked only when it next tries it. A reader wants to know now."""
        if not self._cursor.segments[-1].may_block:
            return lambda agent: None
        here = cache(lambda: self.run(LoggedOracle((), {})))

        def foresee(agent: Value) -> Rest | None:
            with suppress(LoadError, ModelError, RecursionError):
                return here().scheduler.blockage(agent)
            return None

        return foresee
