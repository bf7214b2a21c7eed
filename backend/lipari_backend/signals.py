"""Tells open connections that something has changed. They read what it is from the database."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, TypeAlias

from lipari_backend.schemas.project_socket import Listing

# With a project's id: `project` is its name, list of files and rights, `texts` what its files
# hold, and a `Listing` one of its lists. `run` goes with a run's id, and `person` with that of
# someone who has lost a cookie, a token or a team.
Topic: TypeAlias = tuple[Literal["project", "texts", "run", "person"] | Listing, str]


class Signals:
    """Signals carry nothing and merge, so a slow listener costs no memory and misses no change."""

    def __init__(self) -> None:
        self._listeners: dict[Topic, set[asyncio.Event]] = {}

    def notify(self, *topics: Topic) -> None:
        for topic in topics:
            for changed in self._listeners.get(topic, ()):
                changed.set()

    @contextmanager
    def listen(self, *topics: Topic) -> Iterator[asyncio.Event]:
        changed = asyncio.Event()
        for topic in topics:
            self._listeners.setdefault(topic, set()).add(changed)
        try:
            yield changed
        finally:
            for topic in topics:
                self._listeners[topic].remove(changed)
                if not self._listeners[topic]:
                    del self._listeners[topic]
