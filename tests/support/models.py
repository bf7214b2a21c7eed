"""Runs small specifications in this process."""

import posixpath
from dataclasses import dataclass, field
from textwrap import dedent

from lipari.core.limits import Limits
from lipari.core.source import SourceUnavailableError
from lipari.loading import Files
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.visible import as_json, visible

DEFAULT_LIMITS = Limits()


class TextLoader:
    def __init__(self, texts):
        self.texts = {name: dedent(text).lstrip("\n") for name, text in texts.items()}

    def resolve(self, reference, origin):
        if "://" in reference:
            return reference
        return posixpath.normpath(posixpath.join(posixpath.dirname(origin), reference))

    def read(self, name):
        if name not in self.texts:
            raise SourceUnavailableError(f"There is no file {name}.")
        return self.texts[name]


class ScriptedOracle(SeededOracle):
    """Inputs take their listed values step by step, and keep the last."""

    def __init__(self, seed, inputs):
        super().__init__(seed)
        self.inputs = inputs

    def input(self, request):
        values = self.inputs.get(request.name)
        if values is None:
            return super().input(request)
        return values[min(max(self.step, 1), len(values)) - 1]


@dataclass
class Simulation:
    run: Run
    output: list = field(default_factory=list)
    states: list = field(default_factory=list)
    """As in the JSON report, the initial one first."""
    warnings: list = field(default_factory=list)

    @property
    def state(self):
        return self.states[-1]

    @property
    def end(self):
        return self.run.outcome.end if self.run.outcome else "limit"

    @property
    def message(self):
        return self.run.outcome.report.message

    @property
    def blamed(self):
        """The text of each place that the report points at."""
        spans = [remark.site.span for remark in self.run.outcome.report.remarks]
        return [self.run.linker.sources[file].text[start:end] for file, start, end in spans]


def loader_for(text, file="main.lip", others=None):
    return TextLoader({file: text, **(others or {})})


def start(text, *, seed=1, inputs=None, file="main.lip", others=None, limits=DEFAULT_LIMITS):
    """Raises `LoadError`. `others` are further files, by name."""
    files = Files(loader_for(text, file, others), limits)
    return Run(files.runnable(file), files, ScriptedOracle(seed, inputs or {}), limits)


def reported_state(run):
    universes = run.linker.universe_names()
    return {str(place): as_json(value) for place, value in visible(run.state, universes)}


def simulate(text, steps=100, **options):
    simulation = Simulation(start(text, **options))
    run = simulation.run
    while run.outcome is None and (run.steps < steps or not run.has_started):
        if step := run.step():
            simulation.output += step.output
            simulation.warnings += [warning.message for warning in step.warnings]
            simulation.states.append(reported_state(run))
    return simulation
