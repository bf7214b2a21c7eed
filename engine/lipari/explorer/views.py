"""What is asked of the explorer and what it tells: plain data, with values spelled as text."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from lipari.explorer.timed.views import TimingQuestion, TimingResult
from lipari.recording.views import Finding, Place, Remark

Verdict: TypeAlias = Literal[
    "ok",
    "invariant",
    "deadlock",
    "assertion",
    "clash",
    "exhausted",
    "error",
    "property",
    "incomplete",
    "reachable",
    "unreachable",
]
Phase: TypeAlias = Literal["states", "properties", "trace", "graph"]


@dataclass(frozen=True)
class Bounds:
    depth: int | None = None
    states: int | None = None
    seconds: float | None = None
    megabytes: int | None = None


@dataclass(frozen=True)
class Task:
    bounds: Bounds = Bounds()
    reach: str | None = None
    """A condition to look for, in place of checking invariants, deadlock and properties."""
    project_on: tuple[str, ...] = ()
    """Locations, or whole functions, by name."""
    timing: TimingQuestion | None = None
    """Analyses a timed model's rules, times and peaks, in place of all else."""


@dataclass(frozen=True)
class SearchProgress:
    phase: Phase
    distinct_states: int
    waiting: int
    """Found, and not expanded yet."""
    depth: int
    seconds: float


@dataclass(frozen=True)
class TraceSummary:
    states: int
    loop: int | None
    """The index of the state that follows the last one."""
    name: str | None = None
    """What it shows, unless it is a counterexample."""


@dataclass(frozen=True)
class PropertyResult:
    name: str
    status: Literal["holds", "broken", "unchecked"]
    reason: str | None
    place: Place | None
    trace: int | None = None
    """Its counterexample, as an index into the exploration's `traces`."""


@dataclass(frozen=True)
class GraphNode:
    values: tuple[str, ...]
    """One for each of the graph's locations."""
    states: int
    is_initial: bool


@dataclass(frozen=True)
class GraphEdge:
    source: int
    target: int
    labels: tuple[str, ...]
    """The rules that make the change, and where it says more, the agents."""


@dataclass(frozen=True)
class StateGraph:
    locations: tuple[str, ...]
    nodes: tuple[GraphNode, ...]
    edges: tuple[GraphEdge, ...]
    nodes_left_out: int


@dataclass(frozen=True)
class Exploration:
    verdict: Verdict
    finding: Finding
    distinct_states: int
    depth: int
    seconds: float
    traces: tuple[TraceSummary, ...]
    """The first one shows the verdict."""
    properties: tuple[PropertyResult, ...]
    never_fired: tuple[Remark, ...] | None
    """None unless every state was visited."""
    locations: tuple[str, ...]
    """Those that were seen to change, and their functions: what the graph can be projected on."""
    graph: StateGraph | None
    timing: TimingResult | None = None
