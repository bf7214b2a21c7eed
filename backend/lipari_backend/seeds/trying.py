"""In a worker: one batch of seeds."""

import json
from time import monotonic
from typing import Final

from lipari.loading import Files, LoadError
from lipari.recording.frozen import FreezingLoader
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.seeds.trying import try_seeds
from lipari.values.errors import ModelError
from lipari_backend.refusals import RefusalError
from lipari_backend.seeds.schemas import Tried, TrySeeds
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import digest_of
from lipari_backend.workers.confinement import memory_in_use, watched
from lipari_backend.workers.loader import ProjectLoader, StoredFiles
from lipari_backend.workers.problems import does_not_load

_BATCH_SECONDS: Final = 0.8
# Of the time that a query may take. Opening the run has twice as long, since it is also stored.
_SHARE_OF_ONE_RUN: Final = 0.25


def try_batch(settings: Settings, database: Database, job: TrySeeds) -> Tried:
    stored = StoredFiles(database, job.project_id)
    limits, note = settings.engine_limits, settings.describe("worker_bytes")
    project = ProjectLoader(settings, database, job.person_id, stored.text, stored.paths)
    loader = FreezingLoader(project)
    files, began = Files(loader, limits), monotonic()
    try:
        reading = files.runnable(job.path)
    except LoadError as error:
        raise does_not_load(error, job.path) from error
    names, edition = sorted(loader.texts), digest_of(json.dumps(sorted(loader.texts.items())))
    # A model that takes long to load gets a batch that is worth it.
    due = monotonic() + max(_BATCH_SECONDS, min(monotonic() - began, 5))
    run: Run | None = None
    earlier_steps = 0

    def new_run(seed: int) -> Run:
        nonlocal run, earlier_steps
        earlier_steps += run.steps + 1 if run else 0
        run = Run(reading, files, SeededOracle(seed), limits, memory_note=note, earlier=run)
        return run

    def is_enough() -> bool:
        # What one run has left behind must not count against the next.
        return monotonic() > due or memory_in_use() > settings.max_worker_bytes / 2

    seeds = range(job.seeds.first, job.seeds.first + job.seeds.count)
    seconds = settings.max_query_seconds * _SHARE_OF_ONE_RUN
    try:
        with watched(settings, lambda: earlier_steps + (run.steps if run else 0)):
            tally = try_seeds(new_run, seeds, job.steps, is_enough, seconds)
    except ModelError as error:
        raise RefusalError("limit", str(error)) from error
    return Tried(tally=tally, edition=edition, files=names, pins=project.keep())
