"""Explorations, as the API and the workers speak of them."""

from typing import Annotated, Final, Literal

from pydantic import Field

from lipari.explorer import views
from lipari_backend.schemas.base import Failure, Id, Schema
from lipari_backend.schemas.runs import LARGEST_NUMBER

MOST_PROJECTED: Final = 12

Bound = Annotated[int, Field(ge=1, le=LARGEST_NUMBER)]
Text = Annotated[str, Field(min_length=1, max_length=10_000)]


class NewTiming(Schema):
    start: Text | None = None
    """Time is measured from each state in which this becomes true; without it, from the first."""
    end: Text | None = None
    """Up to the first state, from there on, in which this is true; without it, to the halt."""


class NewExploration(Schema):
    file: Id
    config: Id | None = None
    """For a PlusCal model, in place of the `.cfg` beside it."""
    reach: Text | None = None
    """A condition to look for, in place of checking invariants, deadlock and properties."""
    project_on: list[Text] = Field(default_factory=list, max_length=MOST_PROJECTED)
    """The locations, or whole functions, by which the state graph tells states apart."""
    timing: NewTiming | None = None
    """Analyses a timed model's rules, times and peaks, in place of all else."""
    max_depth: Annotated[int, Field(ge=0, le=LARGEST_NUMBER)] | None = None
    max_states: Bound | None = None
    max_seconds: Bound | None = None
    """The server's own limit holds too, as it does for memory."""
    max_megabytes: Bound | None = None


class ExplorationStatus(Schema):
    """Ask again while it is `queued` or `running`."""

    id: Id
    path: str
    asked: NewExploration
    status: Literal["queued", "running", "done", "failed"]
    progress: views.SearchProgress | None
    result: views.Exploration | None
    failure: Failure | None
    is_outdated: bool
    """A file that it has read has changed since."""


class Explore(Schema):
    """The job. It stores its progress and result, and is answered with `WithPins`."""

    type: Literal["explore"] = "explore"
    exploration_id: str
