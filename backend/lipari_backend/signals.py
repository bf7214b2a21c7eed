"""Tells open connections that something has changed. They read what it is from the database."""

import asyncio
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Final, Literal, TypeAlias

from lipari_backend.cluster.bus import Bus
from lipari_backend.schemas.project_socket import Listing

# With a project's id: `project` is its name, list of files and rights, `texts` whether its files
# hold what its runs have frozen, and a `Listing` one of its lists. `run` goes with a run's id, and
# `person` with that of someone who has lost a cookie, a token or a team.
Topic: TypeAlias = tuple[Literal["project", "texts", "run", "person"] | Listing, str]

_SECONDS_BETWEEN_POLLS: Final = 10


class Signals:
    """Signals carry nothing and merge, so a slow listener costs no memory and misses no change.

    They reach the listeners of every server. If some may have been lost, all listeners are woken.
    """

    def __init__(self, bus: Bus | None = None) -> None:
        bus = bus or Bus()
        self._listeners: dict[Topic, set[asyncio.Event]] = {}
        self._send = bus.topic("signals", tuple[Topic, ...], self._wake)
        self._next_poll_at = 0.0
        bus.on_gap.append(lambda: self._wake(self._listeners))
        bus.on_silence.append(self._poll)

    def notify(self, *topics: Topic) -> None:
        self._wake(topics)
        self._send(topics)

    def _wake(self, topics: Iterable[Topic]) -> None:
        for topic in topics:
            for changed in self._listeners.get(topic, ()):
                changed.set()

    def _poll(self) -> None:
        """A lost right must close its connections even while the servers are out of touch."""
        if time.monotonic() >= self._next_poll_at:
            self._next_poll_at = time.monotonic() + _SECONDS_BETWEEN_POLLS
            self._wake(topic for topic in self._listeners if topic[0] in ("project", "person"))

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
