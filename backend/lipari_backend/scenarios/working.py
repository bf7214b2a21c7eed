"""In a worker: plays scenarios, and writes them."""

import posixpath
from collections.abc import Callable
from time import monotonic
from typing import Final

from pydantic_core import to_json

from lipari.core.source import Loader
from lipari.loading import Files, LoadError
from lipari.notations.avalla.reading import Scenario
from lipari.recording import places
from lipari.recording.frozen import FreezingLoader
from lipari.recording.writer import Writer
from lipari.runtime.steps import Step
from lipari.scenarios.generating import Effort, generate
from lipari.scenarios.playing import Player, load_scenario, refusal
from lipari.scenarios.results import Generated, ScenarioResult
from lipari.scenarios.transcribing import transcribe_stored, way_to
from lipari.values.errors import ModelError
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.output import pack_output
from lipari_backend.runs.records import as_json, claim_number, find_run, require_step
from lipari_backend.runs.segments import segment_row, stored_size
from lipari_backend.runs.sources import note_read
from lipari_backend.scenarios import schemas
from lipari_backend.schemas.runs import Origin
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.confinement import watched
from lipari_backend.workers.jobs import WithPins
from lipari_backend.workers.loader import ProjectLoader, StoredFiles
from lipari_backend.workers.problems import does_not_load
from lipari_backend.workers.viewer import play_back

# Shares of the time that a query may take. The rest is for loading, and for the answer.
_PLAYING_SHARE: Final = 0.6
_SEARCHING_SHARE: Final = 0.15


class ScenarioWorker:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings, self._database, self._limits = settings, database, settings.engine_limits
        self._opened: ProjectLoader | None = None

    def answer(self, job: schemas.ScenarioJob) -> WithPins:
        answer = self._answer(job).decode()
        return WithPins(pins=self._opened.keep() if self._opened else {}, answer=answer)

    def _answer(self, job: schemas.ScenarioJob) -> bytes:
        try:
            match job:
                case schemas.PlayScenario():
                    return self._result(job).model_dump_json().encode()
                case schemas.RecordScenario():
                    self._record(job)
                    return b"null"
                case schemas.Transcribe():
                    return self._transcribe(job).model_dump_json().encode()
                case schemas.GenerateScenarios():
                    return to_json(self._generate(job))
        except LoadError as error:
            raise does_not_load(error, error.reading.specification.file) from error
        except ModelError as error:
            raise RefusalError("limit", str(error)) from error

    def _loader(self, owner: str, person_id: str, *, is_run: bool = False) -> ProjectLoader:
        """Of the files of a project, or of those that a run has frozen."""
        stored = StoredFiles(self._database, owner, is_run)
        self._opened = ProjectLoader(
            self._settings, self._database, person_id, stored.text, stored.paths
        )
        return self._opened

    def _play(
        self, player: Player, on_step: Callable[[Step], None] | None = None
    ) -> ScenarioResult:
        settings = self._settings
        deadline = monotonic() + settings.max_query_seconds * _PLAYING_SHARE

        def after(step: Step) -> None:
            if on_step is not None:
                on_step(step)
            if monotonic() > deadline:
                raise ModelError(
                    f"This scenario takes too long: {settings.describe('query_seconds')}."
                )

        player.on_step = after
        with watched(settings, lambda: player.run.steps):
            return player.play()

    def _result(self, job: schemas.PlayScenario) -> schemas.Played:
        loader = FreezingLoader(self._loader(job.project_id, job.person_id))
        scenario = load_scenario(job.path, loader, self._limits)
        if refused := refusal(scenario):
            return schemas.Played(result=refused, coverage=[], texts=loader.texts)
        player = Player(scenario, loader, self._limits)
        result = self._play(player)
        return schemas.Played(result=result, coverage=player.coverage.report(), texts=loader.texts)

    def _loaded(self, path: str, loader: Loader) -> Scenario:
        scenario = load_scenario(path, loader, self._limits)
        if refusal(scenario):
            raise LoadError(scenario.as_reading())
        return scenario

    def _record(self, job: schemas.RecordScenario) -> None:
        with self._database.reading() as session:
            row = find_run(session, job.run_id)
        path = row.path
        project = self._loader(row.id, row.starter_id, is_run=True)
        loader = FreezingLoader(project)
        player = Player(self._loaded(path, loader), loader, self._limits)
        project.registry.is_overheard = True
        run, writer = player.run, Writer(player.run, loader)
        result = self._play(player, lambda step: writer.add(step, player.oracle.draws))
        if not run.state and result.failures:
            raise RefusalError(
                "invalid", f"It fails before it has a state: {result.failures[0].message}"
            )
        batch = writer.flush()
        segments = [segment_row(job.run_id, each) for each in batch.segments]
        with self._database.writing() as session:
            row = find_run(session, job.run_id)
            session.add_all([*segments, *pack_output(row.id, 0, batch.output)])
            row.path, row.name = run.linker.main.file, posixpath.basename(path)
            row.step, row.output_count = writer.last_step, len(batch.output)
            row.origin = Origin(description=f"Played from {path}", step=row.step).model_dump()
            row.ending = as_json(run.outcome and places.ending(run.outcome, run.linker.sources))
            row.size = stored_size(segments)
            row.size += note_read(session, row, batch.sources)
            claim_number(session, row)

    def _transcribe(self, job: schemas.Transcribe) -> schemas.ScenarioText:
        with self._database.reading() as session:
            row = find_run(session, job.run_id)
        last, path = row.step if job.request.step is None else job.request.step, job.request.path
        require_step(row, last)
        playback, is_whole = (
            play_back(self._database, row.id, self._limits),
            job.request.step is None,
        )
        with watched(self._settings, lambda: playback.cursor.number):
            text = transcribe_stored(playback, last, self._limits, path=path, with_failure=is_whole)
        return schemas.ScenarioText(text=text)

    def _generate(self, job: schemas.GenerateScenarios) -> Generated:
        files = Files(self._loader(job.project_id, job.person_id), self._limits)
        effort = Effort(seconds=self._settings.max_query_seconds * _SEARCHING_SHARE)
        model, way = files.runnable(job.path), way_to(job.path, job.request.folder)
        with watched(self._settings, lambda: 0, lambda: effort.seconds):
            return generate(model, files, self._limits, effort, way)
