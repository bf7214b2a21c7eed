"""A timed run along its clock: plain data. The many rows are tuples, to keep long runs small."""

from dataclasses import dataclass
from typing import NamedTuple

from lipari.core.timed import Draw
from lipari.recording.views import Place


@dataclass(frozen=True)
class TimelineRule:
    machine: str
    name: str
    place: Place | None


@dataclass(frozen=True)
class TimelineHeading:
    """The rows refer to all of these by their positions."""

    machines: tuple[str, ...]
    rules: tuple[TimelineRule, ...]
    resources: dict[str, float]
    """Each with its size."""
    variables: tuple[str, ...]
    durations: Draw
    amounts: Draw


class TimelineTask(NamedTuple):
    """A machine picks a rule, or with none, stops. Without an `end` it lasts until the next."""

    step: int
    machine: int
    rule: int | None
    timed_by: int | None
    start: float
    end: float | None
    amounts: tuple[float, ...]


class TimelineLevel(NamedTuple):
    """What is in use from this instant on. A later row for the same instant overrides it."""

    instant: float
    amounts: tuple[float, ...]


class TimelineValue(NamedTuple):
    step: int
    variable: int
    value: float | str


@dataclass(frozen=True)
class TimelinePiece:
    heading: TimelineHeading | None
    """Only in the piece that starts at step 0."""
    last_step: int
    has_ending: bool
    """It also has the picks with which the run ended, as those of one more step."""
    instants: list[float]
    """The time after each of its steps."""
    tasks: list[TimelineTask]
    levels: list[TimelineLevel]
    values: list[TimelineValue]
