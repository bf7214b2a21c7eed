"""States that any process of a team may expand, so that none has to wait for a slower one.

Equal shares do not take equal times: cores differ in speed, and are taken away for other work.
"""

import marshal
import socket
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Final

# Later formats look for objects that occur twice, which takes longer than writing them.
_PLAIN_FORMAT: Final = 2
_FEWEST_IN_A_BATCH: Final = 24
_LONGEST_BATCH: Final = 2**16


def written(states: list[int]) -> bytes:
    return marshal.dumps(states, _PLAIN_FORMAT)


class Pool:
    """Made before the fork. A datagram reaches one reader, and whole, so no lock is needed."""

    def __init__(self) -> None:
        self._inlet, self._outlet = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._inlet.setblocking(False)
        self._outlet.setblocking(False)

    def exchanged(self, states: list[int]) -> Iterator[int]:
        """Half of the states, and then whatever is left of the other halves of all."""
        kept, offered = states[: len(states) // 2], states[len(states) // 2 :]
        # Ever smaller batches, so that all finish at about the same time.
        while len(offered) >= _FEWEST_IN_A_BATCH:
            count = max(len(offered) // 3, _FEWEST_IN_A_BATCH)
            batch, offered = offered[:count], offered[count:]
            if not self._offer(written(batch)):
                kept += batch
        return chain(kept, offered, chain.from_iterable(self._batches()))

    def _offer(self, batch: bytes) -> bool:
        with suppress(OSError):
            return len(batch) <= _LONGEST_BATCH and self._inlet.send(batch) > 0
        return False

    def _batches(self) -> Iterator[list[int]]:
        with suppress(BlockingIOError):
            while True:
                yield marshal.loads(self._outlet.recv(_LONGEST_BATCH))

    def close(self) -> None:
        self._inlet.close()
        self._outlet.close()
