"""Explores small specifications in this process."""

from dataclasses import dataclass, replace

from lipari.explorer.exploring import Explored, explore
from lipari.explorer.monitor import Monitor
from lipari.explorer.views import Bounds, Task
from lipari.loading import Files
from lipari.runtime.run import Run
from tests.support.models import DEFAULT_LIMITS, loader_for, reported_state


@dataclass
class Outcome:
    """Also has the fields of the exploration's result."""

    explored: Explored
    reading: object
    files: Files

    def __getattr__(self, name):
        return getattr(self.explored.result, name)

    @property
    def message(self):
        return self.finding.message

    @property
    def statuses(self):
        return [each.status for each in self.properties]

    def played(self, index=0):
        """The counterexample as an ordinary run, and all the states that it went through."""
        trail = self.explored.trails[index]
        run = Run(self.reading, self.files, trail.oracle(), DEFAULT_LIMITS)
        return run, [reported_state(run) for step in trail.played(run) if step]

    def values(self, location, index=0):
        states = self.played(index)[1][: self.traces[index].states]
        return [state.get(location) for state in states]


def explored(
    text, *, file="main.lip", others=None, amend=None, reach=None, project_on=(), **options
):
    """`amend` gives fields to replace in the specification. Other options are bounds."""
    files = Files(loader_for(text, file, others), DEFAULT_LIMITS)
    reading = files.runnable(file)
    if amend:
        specification = reading.specification
        reading = replace(reading, specification=replace(specification, **amend(specification)))
    watcher, workers = options.pop("watcher", None), options.pop("workers", 1)
    task = Task(Bounds(**options), reach, project_on)
    monitor = Monitor(task.bounds, watcher)
    return Outcome(explore(reading, files, DEFAULT_LIMITS, task, monitor, workers), reading, files)
