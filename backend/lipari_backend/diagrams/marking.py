"""In a worker: what a step of a stored run shows on a diagram."""

from dataclasses import replace
from typing import Final

from pydantic import TypeAdapter

from lipari.diagrams.formats import exported
from lipari.diagrams.live.watching import RunDiagrams
from lipari.diagrams.picture import DiagramError, DiagramMarks, Sequence
from lipari.loading import LoadError
from lipari_backend.diagrams.schemas import Mark
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.records import find_run, require_step
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.viewer import play_back

# A long run is counted a piece at a time, so that the step itself shows at once.
_READING_SECONDS: Final = 0.15
_MARKS: Final = TypeAdapter(DiagramMarks)
_SEQUENCE: Final = TypeAdapter(Sequence)


class Marker:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._limits, self._database = settings.engine_limits, database
        self._warm: dict[str, RunDiagrams] = {}

    def mark(self, job: Mark) -> bytes:
        with self._database.reading() as session:
            require_step(find_run(session, job.run_id), job.step)
        # It is kept only if all goes well, since a failure may leave it half way through a segment.
        run = self._warm.get(job.run_id) or self._open(job.run_id)
        self._warm.clear()
        answer = self._answer(run, job)
        self._warm[job.run_id] = run
        return answer

    def _open(self, run_id: str) -> RunDiagrams:
        return RunDiagrams(play_back(self._database, run_id, self._limits), self._limits)

    def _answer(self, run: RunDiagrams, job: Mark) -> bytes:
        if job.most_steps is not None:
            try:
                sequence = run.sequence(job.step, job.most_steps, _READING_SECONDS)
            except LoadError as error:
                message = f"This run's text no longer loads: {error}"
                raise RefusalError("unavailable", message) from None
            text = exported([sequence.diagram], job.form) if job.form else None
            return _SEQUENCE.dump_json(replace(sequence, text=text))
        try:
            marks = run.marks(job.shown.diagram or "", job.step, job.shown.style, _READING_SECONDS)
        except (DiagramError, LoadError):
            # The diagram is of a text that this run has not read.
            marks = DiagramMarks(job.step, {}, (), (), {}, is_counted=True)
        return _MARKS.dump_json(marks)
