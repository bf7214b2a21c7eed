"""A counterexample as the record file of an ordinary run."""

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.explorer.trails import Trail
from lipari.recording import places
from lipari.recording.frozen import FreezingLoader
from lipari.recording.record_file import body_lines, ending_line, heading_line
from lipari.recording.writer import Writer
from lipari.runtime.linker import Library
from lipari.runtime.run import Run


def record_of(
    reading: Reading, library: Library, loader: FreezingLoader, limits: Limits, trail: Trail
) -> str:
    oracle = trail.oracle()
    run = Run(reading, library, oracle, limits)
    writer = Writer(run, loader)
    for step in trail.played(run):
        writer.add(step or run.failed_step(), oracle.draws)
    batch = writer.flush()
    ending = places.ending(run.outcome, run.linker.sources) if run.outcome else None
    heading = heading_line(reading.specification.file, oracle.seed)
    return "".join([heading, *body_lines(batch.sources, batch.segments), ending_line(ending)])
