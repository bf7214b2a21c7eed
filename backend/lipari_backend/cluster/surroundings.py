"""What differs between a server on its own and one of a cluster. Only the latter imports Redis."""

from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from dataclasses import dataclass, field

from lipari_backend.cluster.bus import Bus
from lipari_backend.settings import Settings
from lipari_backend.workers.jobs import Workers
from lipari_backend.workers.pool import LocalWorkers


@dataclass(frozen=True)
class Surroundings:
    workers: Workers
    link: Callable[[Bus], AbstractAsyncContextManager[object]] = nullcontext
    """Joins the other servers, while it is entered."""
    checks: Mapping[str, Callable[[], Awaitable[object]]] = field(default_factory=dict)


@asynccontextmanager
async def surroundings_of(settings: Settings, owner_id: str) -> AsyncIterator[Surroundings]:
    workers: Workers
    if not settings.redis_url:
        workers = LocalWorkers(settings)
        try:
            yield Surroundings(workers)
        finally:
            await workers.close()
        return

    from lipari_backend.cluster.protocol import Names
    from lipari_backend.cluster.redis_link import linked, redis_at
    from lipari_backend.cluster.remote_workers import RemoteWorkers

    url, names, workers_bus = settings.redis_url.get_secret_value(), Names(owner_id), Bus()
    async with redis_at(url) as redis:
        workers = RemoteWorkers(settings, redis, names, workers_bus)
        try:
            async with linked(workers_bus, redis, names.workers):
                yield Surroundings(
                    workers, lambda bus: linked(bus, redis, names.servers), {"redis": redis.ping}
                )
        finally:
            await workers.close()
