"""Finds durations with which an ordinary run takes a path through the zones."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lipari.explorer.answers import Decisions
from lipari.explorer.timed.steps import Tick, TimedStepper
from lipari.explorer.trails import Trail
from lipari.runtime.timed.layout import in_units, members_of


class Stretch(NamedTuple):
    """From the state `start` to its last, a path is to be as long as it can be, or as short."""

    start: int
    longest: bool


class _Task(NamedTuple):
    machine: int
    least: int
    greatest: int
    first: int
    """It starts at the instant of this state."""
    end: int


class TooFineError(Exception):
    """The path needs instants that lie closer together than a tick."""


def scheduled(trail: Trail, stepper: TimedStepper, stretch: Stretch | None = None) -> Trail:
    """The trail with a duration for each task, in place of its ticks."""
    answers = [dict(each.answers) for each in trail.script]
    carried = [each.pop(None)[0][0] for each in answers[1:] if None in each]
    ticks = [tick for tick in carried if isinstance(tick, Tick)]
    tasks = _tasks(ticks)
    count = len(ticks) + 1 + sum(task.end > len(ticks) for task in tasks)
    instants = _solved(list(_bounds(ticks, tasks)), count, stretch or Stretch(0, False))
    for task in tasks:
        if task.least < task.greatest:
            duration = instants[task.end] - instants[task.first]
            agent, step = stepper.mover.machines[task.machine].agent, answers[task.first + 1]
            step[agent] = (*step[agent], (in_units(duration, stepper.mover.timing.scale),))
    return trail._replace(script=tuple(Decisions(tuple(each.items()), ()) for each in answers))


def _tasks(ticks: Sequence[Tick]) -> list[_Task]:
    """Instants are numbered as the states. A task that is left pending ends at one of its own."""
    tasks, pending = [], {}
    for number, tick in enumerate(ticks):
        pending.update({start[0]: (*start, number) for start in tick.starts})
        tasks += [_Task(*pending.pop(each), number + 1) for each in members_of(tick.ending.due)]
    return tasks + [_Task(*each, end) for end, each in enumerate(pending.values(), len(ticks) + 1)]


def _bounds(ticks: Sequence[Tick], tasks: list[_Task]) -> Iterator[tuple[int, int, int]]:
    """`(a, b, c)` says that the instant `b` is at most `c` ticks after `a`."""
    for number, tick in enumerate(ticks):
        yield number + 1, number, -1 if tick.ending.advances else 0
        if not tick.ending.advances:
            yield number, number + 1, 0
    for task in tasks:
        yield task.first, task.end, task.greatest
        yield task.end, task.first, -task.least
        if task.end > len(ticks):
            yield task.end, len(ticks), -1


def _solved(bounds: list[tuple[int, int, int]], count: int, stretch: Stretch) -> list[int]:
    """Shortest paths put every instant as late as it can be; against the arcs, as early."""
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for earlier, later, most in bounds:
        source, target = (earlier, later) if stretch.longest else (later, earlier)
        arcs[source].append((target, most))
    distances, hops = {stretch.start: 0}, {stretch.start: 0}
    queue, queued = deque([stretch.start]), {stretch.start}
    while queue:
        source = queue.popleft()
        queued.remove(source)
        for target, most in arcs[source]:
            if target not in distances or distances[source] + most < distances[target]:
                distances[target], hops[target] = distances[source] + most, hops[source] + 1
                if hops[target] > count:
                    raise TooFineError
                if target not in queued:
                    queue.append(target)
                    queued.add(target)
    return [distances[index] if stretch.longest else -distances[index] for index in range(count)]
