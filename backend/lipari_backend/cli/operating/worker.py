"""`lipari worker`."""

import asyncio
import gc
import os
import signal
import sys
from pathlib import Path
from typing import Final

from lipari_backend.cli.operating.installation import explaining, read_settings, require_redis
from lipari_backend.cli.operating.migrate import bring_up_to_date
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.cores import cores
from lipari_backend.local.errors import UsageError
from lipari_backend.operations.logs import set_up_logging
from lipari_backend.settings import Settings

# A process also waits for the database, and one slow step should not hold up all the others.
_PROCESSES_PER_CORE: Final = 2


def worker(processes: int | None, data: Path | None) -> int:
    settings = read_settings(data=data)
    if not settings.redis_url:
        raise UsageError("a worker needs LIPARI_DATABASE_URL and LIPARI_REDIS_URL.")
    set_up_logging(settings, "worker")
    require_redis(settings)
    with explaining(f"A worker cannot keep its cache in {settings.data}"):
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    owner_id = bring_up_to_date(settings)
    processes = processes or _PROCESSES_PER_CORE * cores()
    was_asked_to_stop = asyncio.run(_work(settings, owner_id, processes))
    sys.stderr.flush()
    # Leaving in the usual way would wait for Celery's threads, which may be waiting for Redis.
    os._exit(ALL_WELL if was_asked_to_stop else BAD_CALL)


async def _work(settings: Settings, owner_id: str, processes: int) -> bool:
    from lipari_backend.cluster.node import work
    from lipari_backend.cluster.protocol import Names

    # Or each full collection would hold up all jobs while it walks through the libraries.
    gc.freeze()
    stop = asyncio.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(each, stop.set)
    return await work(settings, Names(owner_id), processes, stop)
