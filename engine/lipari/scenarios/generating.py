"""A few scenarios that between them cover all that many random runs have reached."""

import posixpath
from time import monotonic
from typing import Final, NamedTuple

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.runtime.linker import Library
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.scenarios.coverage import Coverage, Point
from lipari.scenarios.results import Generated, GeneratedScenario
from lipari.scenarios.transcribing import Given, scenario_name, transcribe
from lipari.scenarios.witness import Witness

_MOST_FAULTS: Final = 5


class Effort(NamedTuple):
    runs: int = 50
    steps: int = 100
    seconds: float = float("inf")
    seed: int = 0


class _Trial(NamedTuple):
    steps: list[Given]
    first_reached: dict[Point, int]


def generate(
    model: Reading, library: Library, limits: Limits, effort: Effort, path: str
) -> Generated:
    """`path` leads from the folder of the scenarios to the model."""
    deadline = monotonic() + effort.seconds
    trials: list[_Trial] = []
    faults: dict[str, None] = {}
    widest: Coverage | None = None
    while widest is None or (len(trials) < effort.runs and monotonic() < deadline):
        witness = Witness()
        run = Run(model, library, SeededOracle(effort.seed + len(trials)), limits, trace=witness)
        coverage = Coverage(run.linker, witness)
        trials.append(_trial(run, witness, coverage, effort.steps, deadline))
        if run.outcome and run.outcome.failed:
            faults[run.outcome.report.message] = None
        if widest is None or len(list(coverage.points())) > len(list(widest.points())):
            widest = coverage
    stem = scenario_name(posixpath.splitext(posixpath.basename(path))[0])
    scenarios = []
    for number, steps in enumerate(_fewest(trials), 1):
        name = f"{stem}_{number}"
        text = transcribe(model, library, steps, limits, name=name, path=path)
        scenarios.append(GeneratedScenario(name, text))
    reached = {point for trial in trials for point in trial.first_reached}
    report = tuple(widest.report(reached))
    return Generated(tuple(scenarios), report, len(trials), tuple(faults)[:_MOST_FAULTS])


def _trial(run: Run, witness: Witness, coverage: Coverage, steps: int, deadline: float) -> _Trial:
    trial, seen = _Trial([], {}), 0
    while run.outcome is None and len(trial.steps) <= steps and monotonic() < deadline:
        step = run.step()
        if step is None or (run.outcome and run.outcome.failed):
            break
        trial.steps.append(Given.of(step))
        if run.linker.main.specification.schedule in ("one", "subset"):
            # An agent that was tried and gave way is not tried when the scenario is played.
            witness.keep_only({move.agent for move in step.moves})
        if seen != (seen := len(witness.entered) + len(witness.false_guards)):
            for point in coverage.reached():
                trial.first_reached.setdefault(point, len(trial.steps))
    return trial


def _fewest(trials: list[_Trial]) -> list[list[Given]]:
    """Greedily: the shortest of the runs that add the most, cut after the last that it adds."""
    wanted = {point for trial in trials for point in trial.first_reached}
    chosen = []

    def length(trial: _Trial) -> int:
        return max((trial.first_reached[p] for p in wanted & trial.first_reached.keys()), default=0)

    while wanted:
        best = max(trials, key=lambda t: (len(wanted & t.first_reached.keys()), -length(t)))
        chosen.append(best.steps[: length(best)])
        wanted -= best.first_reached.keys()
    return chosen
