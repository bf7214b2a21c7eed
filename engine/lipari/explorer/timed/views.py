"""What is asked of the analysis of a timed model, and what it tells: plain data."""

from dataclasses import dataclass
from typing import Literal

from lipari.recording.views import Place


@dataclass(frozen=True)
class TimingQuestion:
    start: str | None = None
    """Time is measured from each state in which this becomes true; without it, from the first."""
    end: str | None = None
    """Up to the first state, from there on, in which this is true; without it, to the halt."""


@dataclass(frozen=True)
class RuleFlaw:
    kind: Literal["gap", "overlap", "undecided"]
    rules: tuple[str, ...]
    """The labels of the two rules that overlap, or of which that could not be decided."""
    message: str
    state: dict[str, str]
    """Values that show it, for the variables that the guards read."""
    places: tuple[Place, ...]
    condition: str | None = None
    """All the states of a gap, as a term that is made of the guards' conditions."""


@dataclass(frozen=True)
class MachineCheck:
    """With no flaws, the machine is complete and consistent."""

    machine: str
    flaws: tuple[RuleFlaw, ...]
    has_more_gaps: bool
    """Than those that are listed."""


@dataclass(frozen=True)
class Extreme:
    time: int | float | None
    """None if there is no bound, or for the best time, if no run gets there."""
    is_reached: bool
    """Else runs come as close to it as one likes."""
    remark: str | None
    trace: int | None
    """A run that shows it, as an index into the exploration's `traces`."""


@dataclass(frozen=True)
class Peak:
    resource: str
    amount: int | float
    size: int | float
    trace: int | None


@dataclass(frozen=True)
class TimingResult:
    """Times and peaks are there only if every state has been visited."""

    machines: tuple[MachineCheck, ...]
    stretch: str
    """What the times are of, as in "from the start until the run halts"."""
    best: Extreme | None = None
    worst: Extreme | None = None
    peaks: tuple[Peak, ...] = ()
    grid: int | float | None = None
    """If they hold only for durations that are multiples of this."""
