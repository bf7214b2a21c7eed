"""What a reader of a run is shown: plain data, with every value already spelled as text."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from lipari.core.source import Source, Span

End: TypeAlias = Literal[
    "limit", "halted", "fixpoint", "deadlock", "clash", "invariant", "exhausted", "error"
]


@dataclass(frozen=True)
class Place:
    """A stretch of the run's frozen sources. All count from 1, columns in code points."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    rule: str | None
    """The declaration that it lies in."""

    @classmethod
    def of(cls, span: Span, source: Source, rule: str | None = None) -> "Place":
        return cls(span.file, *source.position(span.start), *source.position(span.end), rule)


@dataclass(frozen=True)
class Remark:
    message: str
    place: Place | None


@dataclass(frozen=True)
class Finding:
    """A failure or a warning, with each place that takes part. The first is the main one."""

    message: str
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class Ending:
    end: End
    failed: bool
    finding: Finding


@dataclass(frozen=True)
class Question:
    """An input that the run is waiting for. The answer is a term."""

    location: str
    domain: str | None
    options: tuple[str, ...] | None
    """Every possible answer, if there are few."""
    previous: str | None
    place: Place | None
    is_number: bool = False


@dataclass(frozen=True)
class LocationRow:
    location: str
    """The whole name, such as `Tally#1.count("depot",3)`."""
    instance: str | None
    ambient: str | None
    """Such as `"depot"`, if it was written inside an ambient."""
    short_name: str
    """Without instance and ambient, such as `count(3)`."""
    value: str
    previous: str | None
    """Its value before the step, if the step changed it."""
    is_input: bool


@dataclass(frozen=True)
class UpdateRow:
    agent: str
    location: str
    was: str
    becomes: str
    place: Place | None


@dataclass(frozen=True)
class AgentRow:
    name: str
    program: str
    status: Literal["ready", "idle", "blocked", "waiting", "suspended", "busy", "stopped"]
    detail: str | None
    """What it is blocked on, whom it waits for, or the timed rule that it is in."""
    place: Place | None
    moved: bool
    pending_requests: tuple[str, ...]
    """Sent to it and not served yet, such as `bump(2) from Main`."""


@dataclass(frozen=True)
class OutputLine:
    step: int
    text: str


@dataclass(frozen=True)
class Window:
    """Which rows of a long list are wanted."""

    offset: int = 0
    count: int = 200
    containing: str = ""


@dataclass(frozen=True)
class StepView:
    """The state after a step (0 is the initial state), and how it came about."""

    step: int
    locations: tuple[LocationRow, ...]
    """Sorted by instance, ambient and name, so that groups are contiguous."""
    location_count: int
    updates: tuple[UpdateRow, ...]
    update_count: int
    agents: tuple[AgentRow, ...]
    agent_count: int
    written_at: tuple[Place, ...]
    """Every distinct place that gave one of the step's updates."""
    warnings: tuple[Finding, ...]


ExportFormat: TypeAlias = Literal["record", "json", "csv", "itf"]


@dataclass(frozen=True)
class Bookmark:
    """How far an export has got."""

    position: int = 0
    surveyed: int = 0
    """How many steps have been searched for `variables`."""
    variables: dict[str, bool] = field(default_factory=dict)
    """Each with whether it has arguments."""


@dataclass(frozen=True)
class Piece:
    text: str
    next: Bookmark | None
