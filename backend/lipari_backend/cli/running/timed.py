"""What `lipari run` and `lipari replay` do only for a model in Timed ASM."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from lipari.recording import places
from lipari.recording.views import Ending
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.runtime.steps import Step
from lipari.runtime.timed.layout import DRAWS, Usage
from lipari.runtime.timed.run import TimedRun

if TYPE_CHECKING:
    from lipari.recording.playback import Playback


class TimedReport:
    def __init__(self, run: Run, draws: tuple[str, str] | None) -> None:
        assert isinstance(run, TimedRun)
        self._run = run
        self._usage = run.usage = Usage()
        if draws:
            run.presets[DRAWS] = draws

    def settle(self, ending: Ending, record: Callable[[Step | None], None] | None) -> Ending:
        """The picks that follow the last step still belong to its instant, and may end the run."""
        run = self._run
        has_failed = run.outcome is not None and run.outcome.end != "invariant"
        if has_failed or not run.has_started or not run.ends_here() or run.outcome:
            return ending
        step = run.step()
        if record is not None:
            record(step)
        return places.ending(run.outcome, run.linker.sources) if run.outcome else ending

    def fields(self) -> dict[str, object]:
        return self._usage.report(self._run.state)


def replayed_fields(playback: "Playback", last: int, seed: int) -> dict[str, object]:
    cursor, usage = playback.cursor, Usage()
    for step in cursor.walk(1, last):
        usage.add(dict(step.after))
    cursor.go_to(last)
    if cursor.epilogue:
        usage.add(dict(cursor.epilogue.after or cursor.epilogue.before))
    else:
        run = playback.reenactment.branch(SeededOracle(seed, cursor.segments[-1].draws))
        assert isinstance(run, TimedRun)
        run.usage = usage
        run.ends_here()
    return usage.report(cursor.state)
