"""The runs that a worker keeps warm. Small ones share it, and a large one has it to itself."""

from typing import Generic, TypeVar

from lipari_backend.settings import Settings
from lipari_backend.workers.confinement import memory_in_use
from lipari_backend.workers.wire import MOST_WARM_RUNS, Size, size_at

T = TypeVar("T")


class Shelf(Generic[T]):
    def __init__(self, settings: Settings) -> None:
        self._limit = settings.max_worker_bytes
        self._kept: dict[str, T] = {}

    def take(self, run_id: str) -> T | None:
        """Call it before any work on a run, so that the others never count much for its limit."""
        found = self._kept.pop(run_id, None)
        if self._kept and size_at(memory_in_use(), self._limit) is not Size.SMALL:
            self._kept.clear()
        return found

    def put(self, run_id: str, warm: T) -> None:
        self._kept[run_id] = warm
        if len(self._kept) > MOST_WARM_RUNS:
            del self._kept[next(iter(self._kept))]
