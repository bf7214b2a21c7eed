"""Views of stored steps."""

from collections.abc import Iterator, Mapping

from lipari.core.limits import Limits
from lipari.recording.playback import Playback
from lipari.recording.segments import RecordError
from lipari.recording.views import StepView, Window
from lipari_backend.runs.records import find_run, require_step
from lipari_backend.runs.segments import StoredSegments
from lipari_backend.runs.sources import frozen_text, names_read
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.jobs import View
from lipari_backend.workers.shelf import Shelf


class Viewer:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._limits = settings.engine_limits
        self._database = database
        self._warm = Shelf[Playback](settings)

    def view(self, job: View) -> StepView:
        # It is kept only if all goes well, since a failure may leave it between two steps.
        playback = self._warm.take(job.run_id) or play_back(
            self._database, job.run_id, self._limits
        )
        asked = job.query
        try:
            view = playback.view(
                job.step,
                Window(asked.locations_offset, asked.locations_count, asked.locations_containing),
                Window(asked.updates_offset, asked.updates_count, asked.updates_containing),
                Window(asked.agents_offset, asked.agents_count, asked.agents_containing),
            )
        except RecordError:
            with self._database.reading() as session:
                require_step(find_run(session, job.run_id), job.step)
            raise
        self._warm.put(job.run_id, playback)
        return view


def play_back(database: Database, run_id: str, limits: Limits) -> Playback:
    return Playback(FrozenSources(database, run_id), StoredSegments(database, run_id), limits)


class FrozenSources(Mapping[str, str]):
    """Read on demand, because a run that goes on may fetch more."""

    def __init__(self, database: Database, run_id: str) -> None:
        self._database = database
        self._run_id = run_id
        self._texts: dict[str, str] = {}

    def __getitem__(self, name: str) -> str:
        if name not in self._texts:
            text = frozen_text(self._database, self._run_id, name)
            if text is None:
                raise KeyError(name)
            self._texts[name] = text
        return self._texts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(names_read(self._database, self._run_id))

    def __len__(self) -> int:
        return sum(1 for _ in self)
