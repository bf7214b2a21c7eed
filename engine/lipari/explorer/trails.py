"""From a path through packed states to the answers that make an ordinary run take it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Final, Literal, NamedTuple, TypeVar

from lipari.explorer.answers import Decisions, GivenAnswers
from lipari.explorer.invariants import Breach
from lipari.explorer.machine import FaultError, decisions_of
from lipari.explorer.space import Discovery, Space
from lipari.explorer.steps import Edge, Made
from lipari.explorer.views import Verdict
from lipari.runtime.reports import Report
from lipari.runtime.run import Run
from lipari.runtime.steps import Step

# A run finds out that it is deadlocked only once every agent has tried to move.
_STEPS_TO_SETTLE: Final = 100

_Shown = TypeVar("_Shown")


class Hop(NamedTuple):
    state: int
    edge: Edge | None = None
    """Where it matters which of several steps leads there."""


class Trail(NamedTuple):
    """A counterexample. `script` has the making of the initial state, a step to each further one of
    its `states`, and then perhaps the step that fails or that closes the loop.
    """

    script: tuple[Decisions, ...]
    states: int
    loop: int | None = None
    purpose: Literal["failure", "deadlock", "answer"] = "failure"

    def oracle(self) -> GivenAnswers:
        return GivenAnswers(self.script)

    def played(self, run: Run) -> Iterator[Step | None]:
        """Each result of `step`, for a new run that has this trail's `oracle`."""
        run.tests_invariants = self.purpose != "answer"
        for _ in range(len(self.script) + (self.purpose == "deadlock") * _STEPS_TO_SETTLE):
            yield run.step()
            if run.outcome is not None:
                return

    def padded(self, shown: list[_Shown]) -> list[_Shown]:
        """One for each of its states, from one for each step that was `played`."""
        # A run ends at a fixpoint, where a behaviour goes on without anything to show.
        return (shown + shown[-1:] * self.states)[: self.states]


class Explanation(NamedTuple):
    verdict: Verdict
    report: Report
    trail: Trail


class Tracker:
    """The search renumbers fresh elements, and a run does not: so the steps are made again."""

    def __init__(self, space: Space, initial: Sequence[tuple[int, Decisions]]) -> None:
        self._space, self._initial = space, initial
        self._canonical = space.renamer.canonical

    def explain(self, discovery: Discovery, levels: Sequence[list[int]]) -> Explanation:
        """`levels` are those nearer than the discovery."""
        space, kind = self._space, discovery.kind
        script, state = self._walk([Hop(each) for each in self._path(discovery, levels)], kind)
        count = len(script)
        try:
            # What has failed is evaluated again, so that it fails with the run's numbering.
            if kind == "fault":
                list(space.stepper.made(state))
                list(space.steps_allowed(state))
                space.is_deadlock(state)
            elif kind == "invariant":
                space.exists(state)
                if breach := space.invariants.breach(state, script[-1].inputs):
                    return _broken_invariant(script, breach)
                space.within_constraints({state})
                space.is_goal(state)
                if space.likeness:
                    space.likeness.look(state)
        except FaultError as fault:
            ending = [fault.decisions] if kind == "fault" else []
            return Explanation(fault.verdict, fault.report, Trail((*script, *ending), count))
        if kind == "goal":
            report = Report(f"The condition can be reached, in {_steps(count - 1)}.")
            return Explanation("reachable", report, Trail(tuple(script), count, None, "answer"))
        if kind != "deadlock":
            raise LostTrailError
        trail = Trail(tuple(script), count, purpose="deadlock")
        return Explanation("deadlock", Report("No agent can go on."), trail)

    def trail_to(self, state: int, levels: Sequence[list[int]]) -> Trail:
        depth = next(depth for depth, level in enumerate(levels) if state in level)
        path = self._path(Discovery("fault", state), levels[:depth])
        return self.trail([Hop(each) for each in path], None)

    def _path(self, discovery: Discovery, levels: Sequence[list[int]]) -> list[int]:
        path = [discovery.state]
        for level in reversed(levels):
            given = discovery.previous if len(path) == 1 else None
            path.append(self._parent(path[-1], level) if given is None else given)
        return path[::-1]

    def _parent(self, child: int, level: list[int]) -> int:
        space = self._space
        # A step changes little, so the parent is among the most alike.
        for state in sorted(level, key=lambda each: space.machine.packing.distance(each, child)):
            space.machine.monitor.pulse()
            # A search that was cut short has not tried all of its last level.
            with suppress(FaultError):
                if any(target == child for _, target in space.steps_allowed(state)):
                    return state
        raise AssertionError("a state has no parent")

    def trail(self, hops: Sequence[Hop], loop: int | None) -> Trail:
        """With a `loop`, the last hop returns to that state, unless the behaviour stays there."""
        script, _ = self._walk(hops, None)
        closes = loop is not None and loop < len(hops) - 1
        return Trail(tuple(script), len(hops) - closes, loop)

    def _walk(self, hops: Sequence[Hop], kind: str | None) -> tuple[list[Decisions], int]:
        space = self._space

        def is_wrong(state: int, inputs: Any) -> bool:
            return kind == "invariant" and space.is_wrong(state, tuple(dict(inputs).items()))

        starts = [each for each in self._initial if self._canonical(each[0]) == hops[0].state]
        state, decisions = max(starts, key=lambda s: len(hops) == 1 and is_wrong(s[0], s[1].inputs))
        script = [decisions]
        for hop in hops[1:]:
            is_last = len(script) == len(hops) - 1
            made = self._step(state, hop, is_wrong if is_last else lambda *_: False)
            decisions = decisions_of(made.moves, made.inputs)
            # A property may speak of inputs that the step does not read.
            inputs = dict((*(hop.edge.inputs if hop.edge else ()), *decisions.inputs))
            script.append(decisions._replace(inputs=tuple(inputs.items())))
            state ^= made.delta
        return script, state

    def _step(self, state: int, hop: Hop, is_wanted: Callable[[int, Any], bool]) -> Made:
        space = self._space

        def fitness(made: Made) -> tuple[bool, ...]:
            edge, wanted = space.stepper.edge(made), hop.edge
            return (
                is_wanted(state ^ made.delta, made.inputs),
                space.allows(state, edge),
                wanted is not None and set(edge.inputs) <= set(wanted.inputs),
                wanted is not None and edge.movers == wanted.movers,
                len(made.moves) == 1,
            )

        steps = list(space.stepper.made(state))
        fitting = [made for made in steps if self._canonical(state ^ made.delta) == hop.state]
        if not fitting:
            raise LostTrailError
        return max(fitting, key=fitness)


class LostTrailError(Exception):
    """The model's behaviour depends on the numbers of its fresh elements."""


def _broken_invariant(script: list[Decisions], breach: Breach) -> Explanation:
    *earlier, last = script
    ending = [last._replace(inputs=breach.inputs)]
    if breach.is_about_next_step:
        ending = [last, Decisions((), breach.inputs)]
    return Explanation("invariant", breach.report, Trail((*earlier, *ending), len(script)))


def _steps(count: int) -> str:
    return f"{count:,} step{'s' * (count != 1)}"
