"""A run that is kept in memory, to draw it or to hold it against a diagram."""

from lipari.core.limits import Limits
from lipari.core.source import Loader
from lipari.diagrams.live.watching import RunDiagrams
from lipari.loading import Files
from lipari.recording.frozen import FreezingLoader
from lipari.recording.playback import Playback
from lipari.recording.segments import SegmentList
from lipari.recording.writer import Writer
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run


def simulated(
    file: str, loader: Loader, limits: Limits, *, steps: int, seed: int
) -> tuple[RunDiagrams, int]:
    """With the number of steps that it made. Inputs are drawn at random. Raises `LoadError`."""
    frozen, oracle = FreezingLoader(loader), SeededOracle(seed)
    files = Files(frozen, limits)
    run = Run(files.runnable(file), files, oracle, limits)
    writer = Writer(run, frozen)
    while run.outcome is None and (run.steps < steps or not run.has_started):
        writer.add(run.step() or run.failed_step(), oracle.draws)
    batch = writer.flush()
    playback = Playback(batch.sources, SegmentList(batch.segments), limits)
    return RunDiagrams(playback, limits), writer.last_step
