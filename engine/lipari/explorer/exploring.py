"""One exploration, from a loaded model to its verdict."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Source
from lipari.explorer import views
from lipari.explorer.answers import Decisions
from lipari.explorer.coverage import never_fired
from lipari.explorer.likeness import Likeness
from lipari.explorer.machine import FaultError, Machine
from lipari.explorer.monitor import Monitor, Stopped
from lipari.explorer.projection import changing_locations, named_by, project
from lipari.explorer.questions import QUESTION_FILE, TaskError, goal_of
from lipari.explorer.search import Search
from lipari.explorer.space import Discovery, Space
from lipari.explorer.temporal.checking import Checked, PropertyChecker, unchecked
from lipari.explorer.trails import Explanation, LostTrailError, Tracker, Trail
from lipari.recording import places
from lipari.recording.views import Remark
from lipari.runtime.linker import Library
from lipari.runtime.locations import is_named
from lipari.runtime.reports import Report
from lipari.runtime.run import Run

__all__ = ["Explored", "TaskError", "explore"]


class Explored(NamedTuple):
    result: views.Exploration
    trails: Sequence[Trail]
    """One for each of the result's `traces`."""
    sources: Mapping[str, Source]


def explore(
    reading: Reading,
    library: Library,
    limits: Limits,
    task: views.Task,
    monitor: Monitor,
    workers: int = 1,
) -> Explored:
    """`monitor` has the task's bounds. Raises `TaskError`."""
    if task.timing is not None:
        from lipari.explorer.timed.analysis import analyse

        return analyse(reading, library, limits, task.timing, monitor)
    return _Exploration(reading, library, limits, task, monitor).carry_out(workers)


class _Exploration:
    def __init__(
        self, reading: Reading, library: Library, limits: Limits, task: views.Task, monitor: Monitor
    ) -> None:
        self._reading, self._library, self._limits = reading, library, limits
        self._task, self._monitor = task, monitor
        specification = reading.specification
        goal = None if task.reach is None else goal_of(task.reach, reading, limits)
        self._machine = Machine(reading, library, limits, monitor)
        self._machine.linker.sources[QUESTION_FILE] = Source(QUESTION_FILE, task.reach or "")
        self._is_shown = named_by(task.project_on)
        self._space = Space(self._machine, goal, self._is_shown)
        self._properties = () if goal else specification.properties
        # A question or a graph may tell apart what the specification's own claims do not.
        if (specification.symmetry or specification.view) and not (goal or task.project_on):
            self._space.likeness = Likeness(self._machine)
        self._initial: list[tuple[int, Decisions]] = []
        self._tracker = Tracker(self._space, self._initial)
        self._levels: list[list[int]] | None = None
        self._found: Explanation | None = None
        self._cut_short: str | None = None
        self._checked: list[Checked] = []
        self._never_fired: tuple[Remark, ...] | None = None
        self._graph: views.StateGraph | None = None

    def carry_out(self, workers: int) -> Explored:
        search = Search(self._space, self._monitor, workers)
        try:
            self._visit(search)
            self._look_closer(search)
        except Stopped as stopped:
            self._cut_short = str(stopped)
        except MemoryError:
            self._cut_short = "it ran out of memory"
        except LostTrailError:
            self._cut_short = (
                "the model depends on the numbers of its fresh elements, so what was found in it "
                "cannot be made into a run"
            )
        finally:
            search.searcher.close()
        return self._explored()

    def _visit(self, search: Search) -> None:
        try:
            self._initial += self._machine.initial_states()
        except FaultError as fault:
            self._found = Explanation(fault.verdict, fault.report, Trail((fault.decisions,), 0))
            return
        canonical = self._space.renamer.canonical
        for state, decisions in self._initial:
            if self._space.is_wrong_at_start(state, decisions.inputs):
                self._found = self._tracker.explain(Discovery("invariant", canonical(state)), [])
                return
        try:
            search.run({canonical(state) for state, _ in self._initial})
        except Stopped:
            # It was only making sure that no other failure is a step nearer.
            if search.discovery is None or self._monitor.processes:
                raise
        self._cut_short = search.cut_short

    def _look_closer(self, search: Search) -> None:
        monitor, searcher = self._monitor, search.searcher
        if self._found:
            return
        is_complete = not (search.discovery or search.cut_short)
        if is_complete:
            fired, sources = searcher.fired(), self._machine.linker.sources
            main = self._machine.linker.main.specification
            self._never_fired = tuple(
                Remark(remark.message, places.place(remark.site, sources))
                for specification in self._machine.linker.specifications()
                for remark in never_fired(specification, fired, main.file)
            )
        monitor.phase = "trace"
        is_needed = search.discovery or self._task.project_on or (is_complete and self._properties)
        levels = searcher.levels() if is_needed else []
        searcher.close()
        if search.discovery:
            found = self._tracker.explain(search.discovery, levels[: search.discovery_depth])
            self._found = self._in_a_run(found) if found.verdict == "deadlock" else found
            self._consider_time()
        elif is_complete and self._properties:
            monitor.phase = "properties"
            checker = PropertyChecker(self._space, levels, self._tracker)
            for each in self._properties:
                self._checked.append(checker.check(each))
        if self._task.project_on:
            self._require_known_locations()
            monitor.phase = "graph"
            expanded = len(levels) if is_complete else max(len(levels) - 2, 0)
            self._graph = project(self._space, levels, expanded, self._is_shown)
        if is_complete:
            self._consider_time()

    def _consider_time(self) -> None:
        if self._reading.specification.timing is not None:
            from lipari.explorer.timed.verdicts import in_time

            found, self._found, checks = self._found, None, self._task.reach is None
            self._monitor.phase = "properties"
            stepper = self._space.stepper
            self._found = in_time(stepper, self._initial[0], found, seeks_timelock=checks)

    def _require_known_locations(self) -> None:
        keys = self._machine.packing.slots
        for name in self._task.project_on:
            if not any(is_named(key, name) for key in keys):
                raise TaskError(f"No state that was visited has a location `{name}`.")

    def _in_a_run(self, found: Explanation) -> Explanation:
        """A run tells who waits for what."""
        run = Run(self._reading, self._library, found.trail.oracle(), self._limits)
        list(found.trail.played(run))
        is_told = run.outcome is not None and run.outcome.end == "deadlock"
        return found._replace(report=run.outcome.report) if run.outcome and is_told else found

    def _verdict(self, checked: list[Checked]) -> tuple[views.Verdict, Report]:
        if self._found:
            return self._found.verdict, self._found.report
        for each in checked:
            if each.failure:
                return each.failure.verdict, each.failure.report
        if self._cut_short:
            return "incomplete", Report(f"The search was cut short: {self._cut_short}.")
        if left := [each for each in checked if each.status == "unchecked"]:
            return "incomplete", left[0].unchecked_report()
        if self._task.reach is not None:
            return "unreachable", Report("The condition holds in no reachable state.")
        return "ok", Report("Every reachable state was visited, and nothing goes wrong.")

    def _explored(self) -> Explored:
        sources = self._machine.linker.sources
        why = "a failure was found first" if self._found else "the search was cut short"
        rest = self._properties[len(self._checked) :]
        checked = self._checked + [unchecked(each, sources, why) for each in rest]
        verdict, report = self._verdict(checked)
        trails = [self._found.trail] if self._found else []
        results = []
        for each in checked:
            trace = len(trails) if each.failure else None
            trails += [each.failure.trail] if each.failure else []
            place = places.place(each.site, sources)
            results.append(views.PropertyResult(each.name, each.status, each.reason, place, trace))
        progress = self._monitor.progress
        result = views.Exploration(
            verdict,
            places.finding(report, sources),
            progress.distinct_states,
            progress.depth,
            progress.seconds,
            tuple(views.TraceSummary(trail.states, trail.loop) for trail in trails),
            tuple(results),
            self._never_fired,
            changing_locations(self._machine),
            self._graph,
        )
        return Explored(result, trails, sources)
