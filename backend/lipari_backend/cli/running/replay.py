"""`lipari replay`."""

import sys
from pathlib import Path
from typing import cast

from lipari.debugging.verifying import verify
from lipari.loading import LoadError
from lipari.recording.exporting import Export
from lipari.recording.places import finding
from lipari.recording.playback import Playback
from lipari.recording.record_file import Record, read_record
from lipari.recording.segments import RecordError
from lipari.recording.views import Ending, ExportFormat, Finding
from lipari.runtime.timed.layout import LEGEND
from lipari_backend.cli.report import AT_LIMIT, Reporter
from lipari_backend.cli.running.timed import replayed_fields
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError


def replay(record: Path, as_json: bool, export: str | None) -> int:
    """A record that is not whole shows its good steps, and has the status of a bad file."""
    try:
        with record.open("rb") as file:
            stored = read_record(file, str(record))
        playback = Playback(stored.sources, stored.segments, engine_limits())
        last, problem = verify(playback, stored.last_step)
        problems = [*stored.problems, *filter(None, [problem])]
        ending = stored.ending if last == stored.last_step else None
        if export == "avalla":
            sys.stdout.write(_as_scenario(playback, last, record, is_whole=ending is not None))
            status = ALL_WELL
        elif export:
            form = cast("ExportFormat", export)
            sys.stdout.writelines(Export(playback, form, last, stored.seed, ending))
            status = ALL_WELL
        else:
            good = Ending("limit", False, Finding("These are the steps that are good.", ()))
            status = _report(
                playback, last, stored, ending or (good if problems else AT_LIMIT), as_json
            )
    except OSError as error:
        if isinstance(error, BrokenPipeError):
            raise
        raise UsageError(f"{record} cannot be read: {error.strerror}.") from None
    except RecordError as error:
        raise UsageError(str(error)) from None
    for each in problems:
        print(f"lipari: {each}", file=sys.stderr)
    return BAD_CALL if problems else status


def _as_scenario(playback: Playback, last: int, record: Path, *, is_whole: bool) -> str:
    from lipari.scenarios.transcribing import transcribe_stored

    limits = engine_limits()
    try:
        return transcribe_stored(playback, last, limits, path=record.name, with_failure=is_whole)
    except LoadError as error:
        raise UsageError(f"The model in {record} no longer loads: {error}") from None


def _report(playback: Playback, last: int, stored: Record, ending: Ending, as_json: bool) -> int:
    cursor, sources = playback.cursor, playback.sources
    reporter = Reporter(as_json, stored.seed, sources)
    for number in range(last + 1):
        cursor.go_to(number)
        if step := cursor.step:
            reporter.step(number, step.output, (finding(each, sources) for each in step.reports()))
    if LEGEND in cursor.state:
        reporter.timing = replayed_fields(playback, last, stored.seed)
    return reporter.end(ending, last, cursor.state, cursor.segments[-1].universes)
