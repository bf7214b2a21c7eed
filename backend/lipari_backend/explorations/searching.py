"""A worker's side of an exploration."""

from dataclasses import asdict
from functools import partial
from typing import Any, Final

from lipari.explorer import views
from lipari.explorer.exploring import TaskError, explore
from lipari.explorer.monitor import Monitor, Stopped
from lipari.explorer.records import record_of
from lipari.explorer.timed.views import TimingQuestion
from lipari.loading import Configured, Files, LoadError
from lipari.recording.frozen import FreezingLoader
from lipari_backend.cores import cores
from lipari_backend.explorations.records import PINNED, note
from lipari_backend.explorations.schemas import Explore, NewExploration
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.explorations import ExplorationRow
from lipari_backend.storage.tables import digest_of
from lipari_backend.ticking import ticking
from lipari_backend.workers.jobs import WithPins
from lipari_backend.workers.loader import ProjectLoader, StoredFiles
from lipari_backend.workers.problems import does_not_load
from lipari_registry.lock import Pin
from lipari_registry.references import LOCK_FILE

_SECONDS_BETWEEN_NOTES: Final = 0.25


def carry_out(settings: Settings, database: Database, job: Explore) -> WithPins:
    with database.reading() as session:
        row = session.get(ExplorationRow, job.exploration_id)
    return WithPins(pins=_Search(settings, database, row).carry_out() if row else {})


class _Search:
    def __init__(self, settings: Settings, database: Database, row: ExplorationRow) -> None:
        self._settings, self._database, self._row = settings, database, row
        self._asked = NewExploration.model_validate(row.asked)
        self._stored = StoredFiles(database, row.project_id)
        self._digests: dict[str, str] = {}
        self._noted = 0.0

    def carry_out(self) -> dict[str, Pin]:
        """Gives the pins that the project's lock lacks."""
        asked, row, limits = self._asked, self._row, self._settings.engine_limits
        bounds = views.Bounds(asked.max_depth, asked.max_states, asked.max_seconds, self._memory())
        monitor = Monitor(bounds, self._watch)
        if not self._note(progress=asdict(monitor.progress)):
            return {}
        project = ProjectLoader(
            self._settings, self._database, row.person_id, self._text, self._stored.paths
        )
        loader = FreezingLoader(
            Configured(project, row.config_path) if row.config_path else project
        )
        files = Files(loader, limits)
        timing = TimingQuestion(asked.timing.start, asked.timing.end) if asked.timing else None
        task = views.Task(bounds, asked.reach, tuple(asked.project_on), timing)
        try:
            reading = files.runnable(row.path)
            # From here on an error may end up in a run, which the whole project can read.
            project.registry.is_overheard = True
            processes = self._settings.max_exploration_processes or cores()
            with ticking(monitor.pulse):
                result, trails, _ = explore(reading, files, limits, task, monitor, processes)
        except LoadError as error:
            raise does_not_load(error, row.path, "be explored") from error
        except TaskError as error:
            raise RefusalError("invalid", str(error)) from error
        finally:
            used = project.resolver.used if project.resolver else {}
            self._digests |= {PINNED + address: pin.sha256 for address, pin in used.items()}
            self._note(digests=self._digests, modules=sorted(project.registry.served))
        records = list(map(partial(record_of, reading, files, loader, limits), trails))
        self._note(result=asdict(result), records=records)
        return project.keep()

    def _memory(self) -> int:
        most = self._settings.max_worker_bytes // 1_000_000
        return min(self._asked.max_megabytes or most, most)

    def _text(self, path: str) -> str | None:
        text = self._stored.text(path)
        if text is not None and path != LOCK_FILE:
            self._digests[path] = digest_of(text)
        return text

    def _note(self, **values: Any) -> bool:
        with self._database.writing() as session:
            return note(session, self._row.id, values)

    def _watch(self, progress: views.SearchProgress) -> None:
        is_late = progress.seconds > self._settings.max_exploration_seconds
        if is_late and progress.phase != "trace":
            raise Stopped(self._settings.describe("exploration_seconds"))
        if progress.seconds - self._noted >= _SECONDS_BETWEEN_NOTES:
            self._noted = progress.seconds
            if not self._note(progress=asdict(progress)):
                raise Stopped("it was cancelled")
