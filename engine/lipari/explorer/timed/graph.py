"""The whole graph of a timed model's states, with how each step goes in time."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from lipari.explorer.answers import Decisions
from lipari.explorer.machine import FaultError, decisions_of
from lipari.explorer.monitor import Stopped
from lipari.explorer.temporal.cycles import strong_components
from lipari.explorer.timed.steps import Tick, TimedStepper, tick_of
from lipari.explorer.trails import Explanation, Trail
from lipari.runtime.reports import Remark, Report


class Arc(NamedTuple):
    source: int
    position: int
    """Among the steps that are open in its source."""
    target: int
    """The source again, if the run halts."""
    tick: Tick


def branch_to(tree: Sequence[Arc | None] | Mapping[int, Arc | None], node: int) -> list[Arc]:
    """From its root. The tree has, for each node, the arc that leads to it."""
    arcs = []
    while (arc := tree[node]) is not None:
        arcs.append(arc)
        node = arc.source
    return arcs[::-1]


class Graph:
    """Nodes are numbered breadth first, the initial one 0."""

    def __init__(self, stepper: TimedStepper, initial: tuple[int, Decisions]) -> None:
        self.stepper, self._start = stepper, initial[1]
        self.states = [initial[0]]
        self.arcs: list[list[Arc]] = []
        self._parents: list[Arc | None] = [None]

    def build(self) -> Explanation | None:
        """Tells of the first run that fails, if one does. Raises `Stopped`."""
        monitor, numbers = self.stepper.machine.monitor, {self.states[0]: 0}
        for source, state in enumerate(self.states):
            try:
                steps = self.stepper.made(state)
            except FaultError as fault:
                trail = self.trail(self.path_to(source))
                failing = trail._replace(script=(*trail.script, fault.decisions))
                return Explanation(fault.verdict, fault.report, failing._replace(purpose="failure"))
            arcs = []
            for index, made in enumerate(steps):
                target = numbers.setdefault(state ^ made.delta, len(numbers))
                arcs.append(Arc(source, index, target, tick_of(made)))
                if target == len(self.states):
                    self.states.append(state ^ made.delta)
                    self._parents.append(arcs[-1])
            self.arcs.append(arcs)
            monitor.states = max(monitor.states, len(numbers))
            if len(numbers) > (most := monitor.bounds.states or len(numbers)):
                raise Stopped(f"it reached the bound of {most:,} states")
        return None

    def path_to(self, node: int) -> list[Arc]:
        return branch_to(self._parents, node)

    def trail(self, path: Sequence[Arc]) -> Trail:
        """It has ticks, and no durations yet."""
        steps = (list(self.stepper.made(self.states[arc.source]))[arc.position] for arc in path)
        script = (self._start, *(decisions_of(made.moves, {}) for made in steps))
        return Trail(script, len(script) - (bool(path) and path[-1].tick.halts), None, "answer")

    def components(self, nodes: Collection[int]) -> Iterator[set[int]]:
        """The strongly connected parts of `nodes`, each after all that it leads to."""
        arcs = [[(arc.target, 0, None) for arc in each] for each in self.arcs]
        return strong_components(arcs, nodes, 0, self.stepper.machine.monitor.pulse)

    def timelock(self) -> Explanation | None:
        """A state from which time never passes again, although steps go on."""
        for part in self.components(range(len(self.states))):
            arcs = [arc for node in part for arc in self.arcs[node]]
            if not any(
                a.tick.ending.advances or a.tick.halts or a.target not in part for a in arcs
            ):
                return Explanation("error", self._stall(arcs), self.trail(self.path_to(min(part))))
        return None

    def _stall(self, arcs: list[Arc]) -> Report:
        mover = self.stepper.mover
        rules = self.stepper.mover.linker.main.specification.rules
        done = 0
        for arc in arcs:
            done |= arc.tick.ending.due
        names = [each.name for each in self.stepper.clock.teams[done] or mover.machines]
        message = (
            f"Time never passes from here on: rules of {', '.join(names)} that take no time go "
            "round and round. Give one a duration, or let the machine wait with `t := next`."
        )
        return Report(message, tuple(Remark("here", mover.site_of(rules[n])) for n in names))
