"""What time adds to an exploration, once its search is over."""

from lipari.explorer.answers import Decisions
from lipari.explorer.monitor import Stopped
from lipari.explorer.steps import Stepper
from lipari.explorer.timed.graph import Graph
from lipari.explorer.timed.schedules import TooFineError, scheduled
from lipari.explorer.timed.steps import TimedStepper
from lipari.explorer.trails import Explanation
from lipari.runtime.timed.layout import in_units


def in_time(
    stepper: Stepper,
    initial: tuple[int, Decisions],
    found: Explanation | None,
    *,
    seeks_timelock: bool,
) -> Explanation | None:
    """The finding with durations in its trail. Raises `Stopped` if it has to be incomplete."""
    assert isinstance(stepper, TimedStepper)
    if found is None and seeks_timelock:
        graph = Graph(stepper, initial)
        found = graph.build() or graph.timelock()
    if found is None and stepper.grid:
        grid = in_units(stepper.grid, stepper.mover.timing.scale)
        raise Stopped(f"`now` is read, so it has tried only durations that are multiples of {grid}")
    try:
        return found._replace(trail=scheduled(found.trail, stepper)) if found else None
    except TooFineError:
        raise Stopped("the run that it has found needs finer durations than a run has") from None
