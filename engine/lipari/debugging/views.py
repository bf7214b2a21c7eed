"""What the debugger is asked and what it answers: plain data, with values spelled as text.

Step `n` leads from state `n - 1` to state `n`. A run that has failed or deadlocked can also be
asked about the step after its last. An *event* is a rule entered in a step, numbered from 0.
"""

from dataclasses import dataclass, field
from typing import Literal

from lipari.recording.views import Finding, Place, UpdateRow


@dataclass(frozen=True)
class NamedValue:
    """A variable, term or location, with its value."""

    text: str
    value: str
    place: Place | None = None


@dataclass(frozen=True)
class Annotation:
    """For the end of the line at which `place` starts, or for a hover over it."""

    place: Place
    texts: tuple[str, ...]
    """The first few different ones."""
    is_cut: bool


@dataclass(frozen=True)
class CallFrame:
    name: str
    place: Place | None
    """How far the call has got."""
    variables: tuple[NamedValue, ...]


@dataclass(frozen=True)
class TracedMove:
    agent: str
    first_event: int
    outcome: Literal["completed", "suspended", "blocked", "failed"]
    last_event: int | None
    """The rule at which it stopped, if it did not complete."""


@dataclass(frozen=True)
class ClashSide:
    agent: str
    value: str
    event: int | None
    stack: tuple[CallFrame, ...]


@dataclass(frozen=True)
class ClashView:
    location: str
    sides: tuple[ClashSide, ...]


@dataclass(frozen=True)
class StepTrace:
    step: int
    event_count: int
    is_cut: bool
    """The step entered more rules than are kept as events. The other fields still cover them."""
    moves: tuple[TracedMove, ...]
    fired: tuple[Place, ...]
    """The rules that were entered. One that has rules in it stands for its heading only."""
    skipped: tuple[Place, ...]
    """The rules inside those that were not, and the bodies of declarations that were not."""
    inline: tuple[Annotation, ...]
    """Guards with their truth, and updates as `1 → 2`."""
    hover: tuple[Annotation, ...]
    clash: ClashView | None
    disagreement: str | None
    """Set if evaluating the step again does not give the updates that were stored."""


@dataclass(frozen=True)
class Guard:
    text: str
    holds: bool
    place: Place | None
    values: tuple[NamedValue, ...]


@dataclass(frozen=True)
class Read:
    location: str
    value: str
    is_input: bool
    written_in_event: int | None
    """If an earlier rule of the same sequence wrote it. Else ask why about the step before."""


@dataclass(frozen=True)
class Moment:
    """A step, paused as one of its rules is entered. Each move is an event, or None at an edge."""

    step: int
    event: int
    agent: str
    place: Place | None
    stack: tuple[CallFrame, ...]
    """The innermost call first."""
    guards: tuple[Guard, ...]
    """Those that led here, and then this rule's own."""
    updates: tuple[UpdateRow, ...]
    """The last of those made so far in this step."""
    update_count: int
    reads: tuple[Read, ...]
    """What the rule reads, and the rules around it on the way there."""
    is_replayed: bool
    """A suspended move passed here in an earlier step already."""
    into: int | None
    over: int | None
    out: int | None
    back: int | None


@dataclass(frozen=True)
class Cause:
    """Why a location has its value."""

    location: str
    value: str
    origin: Literal["rule", "initial", "input", "edit", "never"]
    step: int
    agent: str | None = None
    place: Place | None = None
    event: int | None = None
    reads: tuple[Read, ...] = ()
    """What the rule read, and the rules around it on the way there."""


@dataclass(frozen=True)
class Explanation:
    """Why a rule did not fire; or that it did, with its event."""

    fired: bool
    message: str
    place: Place | None = None
    event: int | None = None
    guards: tuple[Guard, ...] = ()


@dataclass(frozen=True)
class Evaluated:
    value: str | None
    number: float | None = None
    """For a plot: a number, or a truth value as 0 or 1."""
    error: str | None = None


@dataclass(frozen=True)
class SeriesRow:
    step: int
    values: tuple[Evaluated, ...]


@dataclass(frozen=True)
class Breakpoint:
    kind: Literal["line", "rule", "read", "change", "condition", "request", "accept"]
    target: str = ""
    """A file; a rule; a location, or a function for all of its; a term, which hits as it turns
    true; or an entry, where "" is any."""
    line: int = 0
    condition: str = ""
    """A term. For `line` and `rule` it sees the variables there; else the state after the step."""
    hit_count: int = 1
    """Stops at this hit and at later ones, counted from where the search began."""

    @property
    def terms(self) -> list[str]:
        return [*filter(None, (self.condition, self.target if self.kind == "condition" else ""))]


@dataclass(frozen=True)
class Hit:
    breakpoint: int
    """Its index in the list that was given."""
    step: int
    event: int | None
    place: Place | None
    message: str


@dataclass(frozen=True)
class Search:
    """With no hit and not `is_finished`, time ran out: ask again from `step`, with `counts`."""

    hit: Hit | None
    step: int
    is_finished: bool
    counts: tuple[int, ...]


@dataclass(frozen=True)
class Plan:
    """A person's answers for one step. What is left out gets the first option."""

    agents: tuple[str, ...] = ()
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each agent, the answers to its choices in the order in which it makes them."""
    inputs: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Option:
    answer: str
    label: str


@dataclass(frozen=True)
class Decision:
    kind: Literal[
        "choose", "selection", "accept", "yield", "input", "random", "rule", "duration", "amount"
    ]
    subject: str
    """The agent that chooses, or the input."""
    place: Place | None
    answer: str
    options: tuple[Option, ...]
    is_cut: bool
    """There are more options than these, and any of them can be typed as a term."""


@dataclass(frozen=True)
class Preview:
    plan: Plan
    """Complete: making the step with it gives just these updates."""
    schedule: Literal["all", "one", "subset", "turns"]
    """Only under `one` and `subset` are the agents the person's to pick."""
    ready: tuple[str, ...]
    decisions: tuple[Decision, ...]
    updates: tuple[UpdateRow, ...]
    update_count: int
    output: tuple[str, ...]
    notes: tuple[str, ...]
    """Where the plan could not be followed, and why."""
    ending: Finding | None
    """How the run would end with this step."""


@dataclass(frozen=True)
class Difference:
    location: str
    first: str
    second: str


@dataclass(frozen=True)
class Comparison:
    differences: tuple[Difference, ...]
    count: int


@dataclass(frozen=True)
class Divergence:
    """With `differs` false and not `is_finished`, time ran out: ask again from `step`."""

    step: int
    differs: bool
    is_finished: bool
    message: str


class QuestionError(Exception):
    """The debugger cannot answer what was asked. The message is a sentence for the user."""
