"""Answers the debugger's questions about stored runs, and exports them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from pydantic_core import to_json

from lipari.debugging.comparing import compare, diverge
from lipari.debugging.debugger import Debugger
from lipari.debugging.steering import preview
from lipari.debugging.views import QuestionError
from lipari.recording.exporting import Export
from lipari.recording.playback import Playback
from lipari.recording.timeline import timeline_piece
from lipari.recording.views import Window
from lipari.values.errors import ModelError
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.records import find_run, require_step
from lipari_backend.schemas import debugging as asked
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import RunRow
from lipari_backend.workers.confinement import watched
from lipari_backend.workers.jobs import Ask, ExportPiece
from lipari_backend.workers.viewer import play_back

# Work on many steps is done in slices, so that it can be given up, and shares its worker.
_SLICE_SECONDS: Final = 0.3


class Inquirer:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings = settings
        self._database = database
        self._warm: dict[str, Debugger] = {}
        self._others: dict[str, Playback] = {}

    def answer(self, job: Ask) -> bytes:
        inquiry, row = job.inquiry, self._find(job.run_id)
        is_inside = isinstance(inquiry, asked.AskTrace | asked.AskWhyNot)
        is_inside |= getattr(inquiry, "event", None) is not None
        require_step(row, inquiry.step - (is_inside and row.ending is not None))
        with self._debugging(row.id) as debugger:
            return to_json(self._reply(debugger, inquiry, row))

    def export(self, job: ExportPiece) -> bytes:
        self._find(job.run_id)
        with self._debugging(job.run_id) as debugger:
            export = Export(debugger.playback, job.form, job.last_step, job.seed, job.ending)
            return to_json(export.piece(job.bookmark, _SLICE_SECONDS))

    def _find(self, run_id: str) -> RunRow:
        with self._database.reading() as session:
            return find_run(session, run_id)

    def _playback(self, run_id: str) -> Playback:
        return play_back(self._database, run_id, self._settings.engine_limits)

    @contextmanager
    def _debugging(self, run_id: str) -> Iterator[Debugger]:
        debugger = self._warm.get(run_id) or Debugger(self._playback(run_id))
        self._warm = {run_id: debugger}
        try:
            with watched(self._settings, lambda: debugger.playback.cursor.number):
                yield debugger
        except QuestionError:
            raise
        except Exception as error:
            # It may have been left between two steps.
            self._warm, self._others = {}, {}
            if isinstance(error, ModelError):
                raise RefusalError("limit", str(error)) from error
            raise

    def _other(self, run_id: str) -> Playback:
        self._others = {run_id: self._others.get(run_id) or self._playback(run_id)}
        return self._others[run_id]

    def _reply(self, debugger: Debugger, inquiry: asked.Inquiry, row: RunRow) -> asked.Reply:
        step, last, playback = inquiry.step, row.step, debugger.playback
        match inquiry:
            case asked.AskTrace():
                return debugger.trace(step)
            case asked.AskMoment():
                return debugger.moment(step, inquiry.event)
            case asked.AskValues():
                return debugger.evaluate(step, inquiry.terms, inquiry.event)
            case asked.AskSeries():
                return debugger.series(inquiry.terms, inquiry.first, step, inquiry.points)
            case asked.AskWhy():
                return debugger.why(step, inquiry.location)
            case asked.AskWhyNot():
                return debugger.why_not(step, inquiry.file, inquiry.line)
            case asked.AskSearch(breakpoints=breakpoints, counts=counts):
                end = 0 if inquiry.backwards else last + (row.ending is not None)
                return debugger.find(breakpoints, step, inquiry.event, end, counts, _SLICE_SECONDS)
            case asked.AskDoubts():
                return debugger.doubts(step, inquiry.breakpoints)
            case asked.AskPreview():
                return preview(playback, step, inquiry.plan)
            case asked.AskComparison(other_run=other, other_step=other_step):
                require_step(self._find(other), other_step)
                rows = Window(inquiry.offset, inquiry.count)
                return compare(self._other(other), other_step, playback, step, rows)
            case asked.AskTimeline(first=first):
                piece = timeline_piece(playback, min(first, step + 1), step, _SLICE_SECONDS)
                if piece is None:
                    raise QuestionError("Only a run of a model in Timed ASM has a timeline.")
                return piece
            case asked.AskDivergence(other_run=other):
                other_last = self._find(other).step
                return diverge(self._other(other), other_last, playback, last, step, _SLICE_SECONDS)
