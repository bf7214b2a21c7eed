"""Gives a new run the steps of another run, or of a record file."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from io import BytesIO
from itertools import islice
from typing import Final

from sqlalchemy import delete, select, update

from lipari.debugging.verifying import verify
from lipari.recording.history import history_until, output_of
from lipari.recording.playback import Playback
from lipari.recording.record_file import Record, read_record
from lipari.recording.segments import DAMAGE, RecordError, Segment
from lipari.recording.views import OutputLine
from lipari.values.errors import ModelError
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.output import output_until, pack_output
from lipari_backend.runs.records import as_json, claim_number, find_run
from lipari_backend.runs.segments import StoredSegments, segment_row, stored_size
from lipari_backend.runs.sources import note_read
from lipari_backend.schemas.runs import LARGEST_NUMBER, Origin
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import FileRow, RecordUploadRow, RunRow, RunSourceRow
from lipari_backend.workers.confinement import watched
from lipari_backend.workers.jobs import OpenRecord

# Few enough that other writers never wait long.
_SEGMENTS_AT_A_TIME: Final = 100


def inherit(database: Database, fork: RunRow) -> RunRow:
    origin = Origin.model_validate(fork.origin)
    assert origin.run is not None
    history = history_until(StoredSegments(database, origin.run), origin.step)
    size = _store_segments(database, fork.id, history)
    with database.writing() as session:
        # Had it been deleted meanwhile, the copy would have a gap.
        find_run(session, origin.run)
        row = find_run(session, fork.id)
        output, row.output_count = output_until(session, origin.run, origin.step, row.id)
        session.add_all(output)
        row.step, row.size = origin.step, size + sum(len(each.lines) for each in output)
    return row


def _store_segments(database: Database, run_id: str, segments: Iterable[Segment]) -> int:
    size, rows = 0, (segment_row(run_id, each) for each in segments)
    while batch := list(islice(rows, _SEGMENTS_AT_A_TIME)):
        size += stored_size(batch)
        with database.writing() as session:
            session.add_all(batch)
    return size


def open_record(settings: Settings, database: Database, job: OpenRecord) -> None:
    with database.reading() as session:
        content = session.get_one(RecordUploadRow, job.run_id).content
    try:
        record = read_record(BytesIO(content), job.file_name)
        _require_within_limits(settings, record)
        last, segments = _good_steps(settings, record)
        lines = list(_printed(segments))
    except (RecordError, ModelError) as error:
        raise RefusalError("invalid", str(error)) from error
    except (*DAMAGE, RecursionError) as error:
        raise RefusalError("invalid", f"{job.file_name} is damaged.") from error
    size = _store_segments(database, job.run_id, segments)
    origin = Origin(description=f"Opened from {job.file_name}", step=last, problems=record.problems)
    with database.writing() as session:
        row = find_run(session, job.run_id)
        row.path, row.seed = record.file, record.seed % (LARGEST_NUMBER + 1)
        row.step, row.output_count, row.origin = last, len(lines), origin.model_dump()
        row.ending = as_json(record.ending if last == record.last_step else None)
        row.size = size + note_read(session, row, record.sources)
        session.add_all(pack_output(row.id, 0, lines))
        # A source with the name of one of the project's files is an older text, if they differ.
        paths = select(FileRow.path).filter_by(project_id=row.project_id)
        at_home = update(RunSourceRow).filter_by(run_id=row.id).where(RunSourceRow.name.in_(paths))
        session.execute(at_home.values(is_fetched=False))
        session.execute(delete(RecordUploadRow).filter_by(run_id=row.id))
        claim_number(session, row)


def _require_within_limits(settings: Settings, record: Record) -> None:
    if record.last_step > settings.max_run_steps:
        raise RefusalError("limit", f"That run is too long: {settings.describe('run_steps')}.")
    if len(record.sources) > settings.max_project_files:
        limit = settings.describe("project_files")
        raise RefusalError("limit", f"That run has too many sources: {limit}.")
    # JSON can spell half a character, which neither the database nor the page can take.
    texts = [record.file, record.sources, record.ending and asdict(record.ending)]
    json.dumps(texts, ensure_ascii=False).encode()


def _good_steps(settings: Settings, record: Record) -> tuple[int, list[Segment]]:
    playback = Playback(record.sources, record.segments, settings.engine_limits)
    with watched(settings, lambda: playback.cursor.number):
        playback.view(0)
        last, problem = verify(playback, record.last_step, settings.max_query_seconds / 3)
    record.problems += filter(None, [problem])
    is_whole = last == record.last_step
    return last, list(record.segments if is_whole else history_until(record.segments, last))


def _printed(segments: list[Segment]) -> Iterator[OutputLine]:
    for segment in segments:
        yield from output_of(segment)
