"""One time limit for a whole exchange over the network.

A socket's timeout starts afresh with every byte, and a name lookup has none. So the work runs in
a thread, and the caller, who waits for it, cuts its connections when the time is up.
"""

import socket
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

Outcome = TypeVar("Outcome")


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._lock = threading.Lock()
        self._over = False
        self._connections: list[socket.socket] = []

    def run(self, work: Callable[[], Outcome]) -> Outcome:
        """What `work` gives or raises, or else `TimeoutError`."""
        outcome: Future[Outcome] = Future()

        def settle() -> None:
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=settle, name="fetch", daemon=True).start()
        try:
            return outcome.result(self._seconds)
        finally:
            self._end()

    def check(self) -> None:
        """Stops work that nobody waits for any more."""
        if self._over:
            raise TimeoutError

    def watch(self, connection: socket.socket) -> None:
        with self._lock:
            if self._over:
                _cut(connection)
            else:
                # A duplicate, because starting TLS detaches the original.
                self._connections.append(connection.dup())

    def _end(self) -> None:
        with self._lock:
            self._over = True
        for connection in self._connections:
            with connection:
                _cut(connection)


def _cut(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
