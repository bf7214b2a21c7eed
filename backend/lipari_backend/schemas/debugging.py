"""What can be asked about a stored run, and how a person steers one.

Step `n` leads from state `n - 1` to state `n`. A run that has ended can also be asked about the
step after its last: the one that failed, or in which nobody could move.
"""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from lipari.debugging import views
from lipari.recording.timeline_views import TimelinePiece
from lipari_backend.schemas.base import Id, Schema
from lipari_backend.schemas.runs import Count, Lookout, Offset

Term = Annotated[str, Field(max_length=10_000)]
Terms = Annotated[list[Term], Field(max_length=100)]


class AskTrace(Schema):
    """Answered with a `StepTrace`."""

    type: Literal["trace"]
    step: Offset


class AskMoment(Schema):
    """Answered with a `Moment`."""

    type: Literal["moment"]
    step: Offset
    event: Offset


class AskValues(Schema):
    """Answered with an `Evaluated` for each term: after the step, or as an event sees things."""

    type: Literal["values"]
    step: Offset
    event: Offset | None = None
    terms: Terms


class AskSeries(Schema):
    """Answered with a `SeriesRow` for each step from `first` to `step`, or for about `points`."""

    type: Literal["series"]
    first: Offset
    step: Offset
    points: Annotated[int, Field(ge=1, le=1000)]
    terms: Terms


class AskWhy(Schema):
    """Answered with a `Cause`."""

    type: Literal["why"]
    step: Offset
    location: Term


class AskWhyNot(Schema):
    """Answered with an `Explanation`. The line is one of the run's frozen text."""

    type: Literal["why-not"]
    step: Offset
    file: Term
    line: Offset


class AskSearch(Lookout):
    """Answered with a `Search`, from the step or its event towards the run's start or end."""

    type: Literal["search"]
    step: Offset
    event: Offset | None = None
    backwards: bool


class AskDoubts(Lookout):
    """Answered, for each breakpoint, with what is wrong with the names in it, or with null."""

    type: Literal["doubts"]
    step: Offset = 0


class AskPreview(Schema):
    """Answered with a `Preview` of the step after `step`: with no plan, of the one it made."""

    type: Literal["preview"]
    step: Offset
    plan: views.Plan | None = None


class AskComparison(Schema):
    """Answered with a `Comparison`, in which the other step is the `first`."""

    type: Literal["comparison"]
    step: Offset
    other_run: Id
    other_step: Offset
    offset: Offset = 0
    count: Count = 200


class AskDivergence(Schema):
    """Answered with a `Divergence`. The runs are taken to agree before `step`."""

    type: Literal["divergence"]
    step: Offset
    other_run: Id


class AskTimeline(Schema):
    """Answered with a `TimelinePiece`: the steps from `first` towards `step` that are soon read."""

    type: Literal["timeline"]
    first: Offset
    step: Offset


Inquiry: TypeAlias = Annotated[
    AskTrace
    | AskMoment
    | AskValues
    | AskSeries
    | AskWhy
    | AskWhyNot
    | AskSearch
    | AskDoubts
    | AskPreview
    | AskComparison
    | AskDivergence
    | AskTimeline,
    Field(discriminator="type"),
]

Reply: TypeAlias = (
    views.StepTrace
    | views.Moment
    | list[views.Evaluated]
    | list[views.SeriesRow]
    | views.Cause
    | views.Explanation
    | views.Search
    | list[str | None]
    | views.Preview
    | views.Comparison
    | views.Divergence
    | TimelinePiece
)


class NewValue(Schema):
    location: Term
    value: Term


class PlannedStep(Schema):
    step: Offset
    """The run's last step, as the sender knows it."""
    plan: views.Plan


class NewFork(Schema):
    step: Offset
    """The last step that the two runs share."""
    change: NewValue | views.Plan
    """What makes the fork's next step."""
