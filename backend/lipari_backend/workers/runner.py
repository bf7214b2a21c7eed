"""Moves runs and stores their steps. The database is the truth; the warm run is only a cache."""

from contextlib import AbstractContextManager
from dataclasses import asdict
from typing import NamedTuple

from lipari.debugging import steering
from lipari.debugging.breakpoints import LiveBreakpoints
from lipari.debugging.views import Hit
from lipari.loading import LoadError
from lipari.recording.recorded_run import AnswerError, RecordedRun
from lipari.recording.views import Ending, Finding
from lipari.values.errors import ModelError
from lipari_backend.operations.quotas import Allowance
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.output import pack_output
from lipari_backend.runs.records import (
    as_json,
    claim_number,
    end_run,
    fetch_run,
    find_run,
    move_run,
)
from lipari_backend.runs.segments import StoredSegments, segment_row, stored_size
from lipari_backend.runs.sources import note_read
from lipari_backend.schemas.debugging import NewValue
from lipari_backend.schemas.runs import Lookout
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import RunRow
from lipari_backend.workers.confinement import watched
from lipari_backend.workers.inheriting import inherit
from lipari_backend.workers.jobs import Advance, Position, Progress, Start, Steer
from lipari_backend.workers.loader import ProjectLoader, StoredFiles
from lipari_backend.workers.problems import does_not_load
from lipari_backend.workers.shelf import Shelf


class _Version(NamedTuple):
    run_id: str
    revision: int


class _Warm(NamedTuple):
    revision: int
    run: RecordedRun
    loader: ProjectLoader | None


class Runner:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings = settings
        self._database = database
        self._allowance = Allowance(settings, database)
        self._warm = Shelf[_Warm](settings)
        self._loader: ProjectLoader | None = None
        self._watch: tuple[_Version, LiveBreakpoints] | None = None

    def start(self, job: Start) -> Progress:
        row = fetch_run(self._database, job.run_id)
        self._take_warm(row)
        try:
            run = self._load(row, draws_inputs=job.drawn_steps is not None, draws=job.draws)
            if job.drawn_steps:
                with self._watching(run):
                    run.advance(job.drawn_steps, self._settings.max_query_seconds / 2)
            run.ask_for_inputs()
        except ModelError as error:
            raise RefusalError("limit", str(error)) from error
        return self._store(row, run, answers=[])

    def advance(self, job: Advance) -> Progress:
        row = fetch_run(self._database, job.run_id)
        if row.ending is not None:
            return Progress(steps=0, has_ended=True, is_asking=False)
        if job.at and job.at.revision != row.revision:
            return Progress(
                steps=max(0, row.step - job.at.step),
                has_ended=False,
                is_asking=row.question is not None,
                is_at_breakpoint=row.hit is not None,
                counts=tuple(job.lookout.counts),
                at=Position(revision=row.revision, step=row.step),
            )
        if job.answer is not None and row.question is None:
            raise RefusalError("bad-answer", "The run is not waiting for an answer.")
        self._allowance.require_room(row)
        run = None
        try:
            run = self._take_warm(row) or self._resume(row)
            answers = row.answers
            if job.answer is not None:
                self._answer(row, run, job.answer)
                answers = [*answers, job.answer]
            steps = min(job.steps, self._settings.max_run_steps - row.step)
            with self._watching(run):
                watch = self._take_watch(row, run, job.lookout)
                run.advance(steps, job.seconds, watch)
            progress = self._store(row, run, answers, watch.hit if watch else None)
            if watch is None:
                return progress
            if progress.at and not progress.has_ended:
                self._watch = _Version(row.id, progress.at.revision), watch
            return progress.model_copy(update={"counts": tuple(watch.counts)})
        except ModelError as error:
            message = str(error)
        except MemoryError:
            message = f"The run needs too much memory: {self._settings.describe('worker_bytes')}."
        # A limit struck outside the model's code, so the steps of this slice cannot be trusted.
        placed = run.ending if run and run.ending and run.ending.end == "error" else None
        run = None
        with self._database.writing() as session:
            end_run(session, row.id, placed or Ending("error", True, Finding(message, ())))
        return Progress(steps=0, has_ended=True, is_asking=False)

    def steer(self, job: Steer) -> Progress:
        row = fetch_run(self._database, job.run_id)
        if row.number is None:
            row = inherit(self._database, row)
        if row.ending is not None or row.step != job.step:
            raise RefusalError("conflict", f"The run is no longer paused at step {job.step:,}.")
        self._allowance.require_room(row)
        try:
            run = self._take_warm(row) or self._load(row)
            with self._watching(run):
                if isinstance(job.change, NewValue):
                    steering.edit(run, job.change.location, job.change.value)
                else:
                    steering.follow(run, job.change)
        except ModelError as error:
            raise RefusalError("limit", str(error)) from error
        return self._store(row, run, answers=[])

    def _take_watch(self, row: RunRow, run: RecordedRun, wanted: Lookout) -> LiveBreakpoints | None:
        """The last slice's is of use only if it has seen every step since."""
        kept, self._watch = self._watch, None
        if not wanted.breakpoints:
            return None
        if kept and kept[0] == (row.id, row.revision) and kept[1].follows(run, wanted.breakpoints):
            kept[1].start(wanted.counts)
            return kept[1]
        return LiveBreakpoints(run, wanted.breakpoints, wanted.counts)

    def _watching(self, run: RecordedRun) -> AbstractContextManager[None]:
        return watched(self._settings, lambda: run.step)

    def _take_warm(self, row: RunRow) -> RecordedRun | None:
        """It is warm again only once it is stored, so it is never ahead of the database."""
        warm, self._loader = self._warm.take(row.id), None
        if warm is None or warm.revision != row.revision:
            return None
        self._loader = warm.loader
        return warm.run

    def _keep_warm(self, run_id: str, revision: int, run: RecordedRun) -> None:
        self._warm.put(run_id, _Warm(revision, run, self._loader))

    def _load(
        self, row: RunRow, *, draws_inputs: bool = False, draws: tuple[str, str] | None = None
    ) -> RecordedRun:
        settings, stored = self._settings, StoredFiles(self._database, row.id, is_run=True)
        sizes: dict[str, int] = {}

        def stored_text(name: str) -> str | None:
            text = stored.text(name)
            sizes[name] = len(text or "")
            return text

        def seconds_for_loading() -> float:
            """Starting is loading and a step in one. The largest file may take a check's time."""
            share = min(sum(sizes.values()) / settings.max_source_bytes, 1)
            # A slow download must reach its own limit, which is reported at its `fetch from`.
            return share * settings.max_query_seconds + settings.max_fetch_seconds * bool(
                loader.resolver
            )

        loader = self._loader = ProjectLoader(
            settings, self._database, row.starter_id, stored_text, stored.paths
        )
        limits, note = settings.engine_limits, settings.describe("worker_bytes")
        try:
            if row.number is None and row.origin is None:
                with watched(settings, lambda: 0, seconds_for_loading):
                    return RecordedRun.start(
                        row.path,
                        loader,
                        seed=row.seed,
                        limits=limits,
                        memory_note=note,
                        draws_inputs=draws_inputs,
                        interval_draws=draws,
                    )
            return RecordedRun.resume(
                row.path,
                loader,
                StoredSegments(self._database, row.id),
                last_step=row.step,
                seed=row.seed,
                limits=limits,
                memory_note=note,
            )
        except LoadError as error:
            raise does_not_load(error, row.path) from error
        finally:
            # From here on an error is the run's ending, which the whole project can read.
            loader.registry.is_overheard = True

    def _resume(self, row: RunRow) -> RecordedRun:
        """Also brings the run back to the question that it was asking."""
        run = self._load(row)
        if row.question is not None:
            with self._watching(run):
                run.advance(1, 0)
                for answer in row.answers:
                    run.answer(answer)
                    run.advance(1, 0)
        return run

    def _answer(self, row: RunRow, run: RecordedRun, text: str) -> None:
        try:
            with self._watching(run):
                run.answer(text)
        except (AnswerError, ModelError) as error:
            self._keep_warm(row.id, row.revision, run)
            raise RefusalError("bad-answer", str(error)) from error

    def _store(
        self, before: RunRow, run: RecordedRun, answers: list[str], hit: Hit | None = None
    ) -> Progress:
        batch = run.flush()
        segments = [segment_row(before.id, segment) for segment in batch.segments]
        output = pack_output(before.id, before.output_count, batch.output)
        size = before.size + stored_size(segments) + sum(len(each.lines) for each in output)
        # A run's number and its frozen texts belong to the whole project.
        is_only_steps = before.number is not None and not batch.sources
        with self._database.writing(locks_its_rows=is_only_steps) as session:
            if not is_only_steps:
                row = find_run(session, before.id, locking=True)
                size += note_read(session, row, batch.sources)
                if row.number is None:
                    claim_number(session, row)
            ending = run.ending or self._ending_for_size(run.step, size)
            question = None if ending else run.question
            changes = {
                "step": run.step,
                "size": size,
                "output_count": before.output_count + len(batch.output),
                "ending": as_json(ending),
                "question": as_json(question),
                # A new segment means that the step which the answers were for is done.
                "answers": [] if batch.segments else answers,
                "hit": hit and asdict(hit),
            }
            move_run(session, before, changes)
            session.add_all([*segments, *output])
        at = Position(revision=before.revision + 1, step=run.step)
        if ending is None:
            self._keep_warm(before.id, at.revision, run)
        return Progress(
            steps=at.step - before.step,
            has_ended=ending is not None,
            is_asking=question is not None,
            pins=self._loader.keep() if self._loader else {},
            is_at_breakpoint=hit is not None,
            at=at,
        )

    def _ending_for_size(self, step: int, size: int) -> Ending | None:
        if step >= self._settings.max_run_steps:
            limit = self._settings.describe("run_steps")
        elif size >= self._settings.max_run_bytes:
            limit = self._settings.describe("run_bytes")
        else:
            return None
        return Ending("limit", False, Finding(f"The run is as long as can be kept: {limit}.", ()))
