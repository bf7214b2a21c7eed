"""Loading a model, and starting runs and explorations of it."""

import os
import secrets
from collections.abc import Mapping
from typing import Final

from lipari import loading
from lipari.advice.advising import advised
from lipari.core.decoding import clean_text
from lipari.core.diagnostics import render
from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.recording.frozen import FreezingLoader
from lipari.runtime import run as engine
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import placed_message
from lipari_backend.scripting.exploration import Exploration
from lipari_backend.scripting.oracle import ScriptOracle
from lipari_backend.scripting.problems import LoadError, Problem, problems_of
from lipari_backend.scripting.run import Run, require_count
from lipari_backend.scripting.values import state_of

_RANDOM_SEEDS: Final = 1_000_000


class Model:
    """A model that has no errors. `load` and `loads` make it."""

    def __init__(self, reading: Reading, files: loading.Files, limits: Limits) -> None:
        self._reading, self._files, self._limits = reading, files, limits

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Its warnings and hints, as `lipari check` gives them."""
        return problems_of(advised(self._reading))

    def run(
        self, steps: int = 0, *, seed: int | None = None, inputs: Mapping[str, object] | None = None
    ) -> Run:
        """A new run that has made `steps` steps, or fewer if it has ended. `Run.step` goes on.

        The seed settles every choice, and every input that is not given. Without one, it is drawn.
        """
        require_count("steps", steps, 0)
        if not isinstance(seed, int | None):
            raise ValueError(f"`seed` must be a whole number, not {seed!r}.")
        oracle = ScriptOracle(secrets.randbelow(_RANDOM_SEEDS) if seed is None else seed)
        oracle.run = engine.Run(self._reading, self._files, oracle, self._limits)
        run = Run(oracle)
        run.step(steps, inputs=inputs)
        return run

    def explore(
        self,
        *,
        reach: str | None = None,
        max_depth: int | None = None,
        max_states: int | None = None,
    ) -> Exploration:
        """Visits every reachable state, in this process. Past a bound, it is `"incomplete"`.

        With `reach`, it asks whether that condition can become true, and checks nothing else.
        """
        from lipari.explorer import exploring, views
        from lipari.explorer.monitor import Monitor

        require_count("max_depth", max_depth, 0)
        require_count("max_states", max_states, 1)
        reading, files, limits = self._reading, self._files, self._limits
        task = views.Task(views.Bounds(depth=max_depth, states=max_states), reach)
        try:
            explored = exploring.explore(reading, files, limits, task, Monitor(task.bounds))
        except exploring.TaskError as error:
            raise ValueError(str(error)) from None
        trace, loop = [], None
        for trail in explored.trails[:1]:
            run = engine.Run(reading, files, trail.oracle(), limits)
            states = [state_of(run) for step in trail.played(run) if step is not None]
            trace, loop = trail.padded(states), trail.loop
        return Exploration(
            verdict=explored.result.verdict,
            message=placed_message(explored.result.finding),
            distinct_states=explored.result.distinct_states,
            trace=trace,
            loop=loop,
        )

    def __repr__(self) -> str:
        return f"<Model {self._reading.specification.file}>"


def load(path: str | os.PathLike[str], *, config: str | os.PathLike[str] | None = None) -> Model:
    """Reads a file or URL in any notation, with all that it includes or fetches.

    `config` names a PlusCal model's `.cfg` file, instead of the one beside it. Raises `LoadError`.
    """
    chosen = None if config is None else file_name(os.fspath(config))
    return _loaded(file_name(os.fspath(path)), {}, chosen)


def loads(text: str, *, name: str = "model") -> Model:
    """Reads a text as if it were the file `name`. Raises `LoadError`.

    Unless the name's ending says otherwise, the notation is recognised from the text.
    """
    file = file_name(name)
    return _loaded(file, {file: clean_text(text)}, None)


def _loaded(file: str, texts: Mapping[str, str], config: str | None) -> Model:
    try:
        limits = engine_limits()
        disk = DiskLoader(limits)
        loader = FreezingLoader(loading.Configured(disk, config) if config else disk, texts)
        files = loading.Files(loader, limits)
        reading = files.runnable(file)
    except UsageError as error:
        raise ValueError(str(error)) from None
    except loading.LoadError as error:
        reading = error.reading
        errors = (each for each in reading.diagnostics if each.severity == "error")
        message = "\n".join(render(each, reading.sources) for each in errors)
        raise LoadError(message, problems_of(reading)) from None
    if config and config not in loader.texts:
        raise ValueError(f"`config` is for PlusCal models, and {file} is none.")
    disk.keep()
    return Model(reading, files, limits)
