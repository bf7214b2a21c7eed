"""What comes of scenarios, as plain data."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from lipari.recording.views import Place, Remark

Verdict: TypeAlias = Literal["passed", "failed", "broken"]


@dataclass(frozen=True)
class Mismatch:
    subject: str
    expected: str
    actual: str


@dataclass(frozen=True)
class ScenarioFailure:
    message: str
    place: Place | None
    """The command that failed, or the error that keeps the scenario from loading."""
    step: int
    """How many steps the model had made."""
    run_step: int
    """The same moment in the scenario's run, where each change made by hand is a step too."""
    mismatch: Mismatch | None
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class ScenarioResult:
    file: str
    name: str
    model: str | None
    verdict: Verdict
    """The one value behind the exit status and the page's colour. A `broken` one does not load."""
    steps: int
    checks: int
    failures: tuple[ScenarioFailure, ...]


@dataclass(frozen=True)
class CoveragePoint:
    kind: Literal["rule", "branch"]
    label: str
    """The name of a rule, or what a branch is, such as `then`."""
    place: Place
    """Its body. For an `else` that is not written, the condition."""
    is_written: bool
    is_covered: bool


@dataclass(frozen=True)
class GeneratedScenario:
    name: str
    text: str


@dataclass(frozen=True)
class Generated:
    scenarios: tuple[GeneratedScenario, ...]
    coverage: tuple[CoveragePoint, ...]
    runs: int
    faults: tuple[str, ...]
    """How random runs have failed. The scenarios stop short of that."""
