"""The analyses of a timed model: gaps and overlaps, best and worst time, and peaks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Final

from lipari.core.limits import Limits
from lipari.core.nodes import Term
from lipari.core.reading import Reading
from lipari.explorer import views
from lipari.explorer.exploring import Explored
from lipari.explorer.machine import FaultError, Machine
from lipari.explorer.monitor import Monitor, Stopped
from lipari.explorer.questions import TaskError, condition_in
from lipari.explorer.timed.graph import Arc, Graph
from lipari.explorer.timed.guards import check_machines
from lipari.explorer.timed.latency import Latency, Way
from lipari.explorer.timed.schedules import Stretch, TooFineError, scheduled
from lipari.explorer.timed.steps import TimedStepper
from lipari.explorer.timed.views import Extreme, Peak, TimingQuestion, TimingResult
from lipari.explorer.trails import Trail
from lipari.recording import places
from lipari.runtime.linker import Library
from lipari.runtime.reports import Report
from lipari.runtime.timed.layout import in_units
from lipari.values.atoms import FALSE, TRUE, Number
from lipari.values.text import brief

# A model that counts without end would else fill all memory before it told of its rules.
USUAL_MOST_STATES: Final = 100_000


def analyse(
    reading: Reading, library: Library, limits: Limits, asked: TimingQuestion, monitor: Monitor
) -> Explored:
    """Raises `TaskError`."""
    if reading.specification.timing is None:
        file = reading.specification.file
        raise TaskError(f"Only a model in Timed ASM has times to analyze, and {file} is none.")
    monitor.bounds = replace(monitor.bounds, states=monitor.bounds.states or USUAL_MOST_STATES)
    return _Analysis(Machine(reading, library, limits, monitor), asked, limits, reading).carry_out()


def _stretch(asked: TimingQuestion) -> str:
    start = f"`{asked.start}`" if asked.start else "the start"
    return f"from {start} until " + (f"`{asked.end}`" if asked.end else "the run halts")


class _Analysis:
    def __init__(
        self, machine: Machine, asked: TimingQuestion, limits: Limits, reading: Reading
    ) -> None:
        self._machine, self._asked, self._monitor = machine, asked, machine.monitor
        texts = filter(None, (asked.start, asked.end))
        self._conditions = {
            text: condition_in(text, reading.specification, limits) for text in texts
        }
        self._stepper = TimedStepper(machine, lambda key: False, [*self._conditions.values()])
        # The size that a resource would need says more than that its own is too small.
        self._stepper.checks_sizes = False
        self._result = TimingResult((), _stretch(asked))
        self._trails: list[Trail] = []
        self._traces: list[views.TraceSummary] = []

    def carry_out(self) -> Explored:
        verdict: views.Verdict = "incomplete"
        try:
            self._check_rules()
            verdict, report = self._check_runs()
        except Stopped as stopped:
            report = Report(f"The analysis was cut short: {stopped}.")
        except MemoryError:
            report = Report("The analysis was cut short: it ran out of memory.")
        sources, progress = self._machine.linker.sources, self._monitor.progress
        counts = progress.distinct_states, progress.depth, progress.seconds
        finding, traces = places.finding(report, sources), tuple(self._traces)
        result = views.Exploration(verdict, finding, *counts, traces, (), None, (), None)
        return Explored(replace(result, timing=self._result), self._trails, sources)

    def _check_rules(self) -> None:
        machine = self._machine
        for each in check_machines(
            machine.specification, machine.linker.sources, self._monitor.pulse
        ):
            self._result = replace(self._result, machines=(*self._result.machines, each))

    def _check_runs(self) -> tuple[views.Verdict, Report]:
        try:
            graph = Graph(self._stepper, self._machine.initial_states()[0])
        except FaultError as fault:
            return fault.verdict, fault.report
        if failure := graph.build() or graph.timelock():
            self._shown(failure.trail, "A run that fails")
            return failure.verdict, failure.report
        self._monitor.depth = len(graph.path_to(len(graph.states) - 1))
        self._monitor.phase, grid = "properties", self._stepper.grid
        peaks = self._peaks(graph)
        best, worst = self._times(graph)
        self._result = replace(
            self._result,
            best=best,
            worst=worst,
            peaks=peaks,
            grid=self._units(grid) if grid else None,
        )
        for peak in peaks:
            if peak.amount > peak.size:
                message = (
                    f"`{peak.resource}` can be exhausted: it would need a size of {peak.amount}."
                )
                return "exhausted", Report(f"{message} The times are for resources that suffice.")
        if grid:
            multiples = f"durations that are multiples of {self._units(grid)}"
            return "ok", Report(f"`now` is read, so times and peaks hold for {multiples}.")
        return "ok", Report("Times and peaks are exact, over all runs.")

    def _units(self, ticks: int) -> Number:
        return in_units(ticks, self._stepper.mover.timing.scale)

    def _shown(self, trail: Trail, name: str, stretch: Stretch | None = None) -> int | None:
        try:
            self._trails.append(scheduled(trail, self._stepper, stretch))
        except TooFineError:
            return None
        self._traces.append(views.TraceSummary(trail.states, trail.loop, name))
        return len(self._trails) - 1

    def _peaks(self, graph: Graph) -> tuple[Peak, ...]:
        arcs = [arc for each in graph.arcs for arc in each]
        resources = self._stepper.mover.timing.resources
        return tuple(self._peak(graph, arcs, index) for index in range(len(resources)))

    def _peak(self, graph: Graph, arcs: Sequence[Arc], index: int) -> Peak:
        resource = self._stepper.mover.timing.resources[index]
        arc = max(arcs, key=lambda each: each.tick.use[index])
        amount, trace = arc.tick.use[index], None
        if amount:
            trail = graph.trail([*graph.path_to(arc.source), arc])
            trace = self._shown(trail, f"Peak of {resource.name}")
        return Peak(resource.name, self._units(amount), self._units(resource.size), trace)

    def _test(self, graph: Graph, text: str | None) -> Callable[[int], bool] | None:
        if not text:
            return None
        machine, term = self._machine, self._conditions[text]

        @cache
        def holds(node: int) -> bool:
            machine.load(graph.states[node])
            return self._truth(term, text)

        return holds

    def _truth(self, term: Term, text: str) -> bool:
        try:
            values = set(self._machine.outcomes(lambda: self._machine.value(term)))
        except FaultError as fault:
            raise TaskError(
                f"`{text}` has no value in some state: {fault.report.message}"
            ) from None
        if values not in ({TRUE}, {FALSE}):
            found = " or ".join(sorted(map(brief, values)))
            raise TaskError(f"`{text}` is no condition: it can be {found}.")
        return TRUE in values

    def _times(self, graph: Graph) -> tuple[Extreme, Extreme]:
        asked = self._asked
        latency = Latency(graph, self._test(graph, asked.start), self._test(graph, asked.end))
        if not latency.starts:
            never = Extreme(None, False, f"`{asked.start}` is never true", None)
            return never, never
        best = self._extreme(graph, latency, longest=False)
        way = latency.escape()
        if way is None:
            return best, self._extreme(graph, latency, longest=True)
        remark = f"a run can {'halt first' if way.loop is None else 'go on for ever'}"
        return best, Extreme(None, False, remark, self._way(graph, way, "No bound", None))

    def _extreme(self, graph: Graph, latency: Latency, *, longest: bool) -> Extreme:
        found = latency.extreme(longest=longest)
        if found is None:
            return Extreme(None, False, "no run gets there", None)
        bound, way = found
        time, is_reached = self._units(abs(bound >> 1)), bool(bound & 1)
        remark = None if is_reached else "runs come as close to it as one likes, but not to it"
        name = f"{'Worst' if longest else 'Best'} time"
        return Extreme(
            time, is_reached, remark, self._way(graph, way, name, Stretch(way.start, longest))
        )

    def _way(self, graph: Graph, way: Way, name: str, stretch: Stretch | None) -> int | None:
        trail = graph.trail(way.arcs)
        if way.loop is not None:
            trail = trail._replace(states=trail.states - 1, loop=way.loop)
        return self._shown(trail, name, stretch)
