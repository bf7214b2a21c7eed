"""States that any process of a team may expand, so that none has to wait for a slower one.

Equal shares do not take equal times: cores differ in speed, and are taken away for other work.
"""

import marshal
import mmap
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from struct import Struct
from typing import Final

# Later formats look for objects that occur twice, which takes longer than writing them.
_PLAIN_FORMAT: Final = 2
_FEWEST_IN_A_BATCH: Final = 24
_BYTES_FOR_EACH: Final = 2**19
_TICKET: Final = Struct("=QQ")
"""Where a batch starts and ends."""


def written(states: list[int]) -> bytes:
    return marshal.dumps(states, _PLAIN_FORMAT)


class Pool:
    """Made before the fork. Batches lie in shared memory, and a ticket for each in a pipe.

    A ticket reaches one reader, and whole, so no lock is needed.
    """

    def __init__(self, size: int) -> None:
        self._memory = mmap.mmap(-1, size * _BYTES_FOR_EACH)
        self._outlet, self._inlet = os.pipe()
        os.set_blocking(self._outlet, False)
        os.set_blocking(self._inlet, False)

    def exchanged(self, index: int, states: list[int]) -> Iterator[int]:
        """Half of the states, and then whatever is left of the other halves of all.

        All that the process with this `index` has offered before must have been expanded.
        """
        kept, offered = states[: len(states) // 2], states[len(states) // 2 :]
        start, limit = index * _BYTES_FOR_EACH, (index + 1) * _BYTES_FOR_EACH
        # Ever smaller batches, so that all finish at about the same time.
        while len(offered) >= _FEWEST_IN_A_BATCH:
            count = max(len(offered) // 3, _FEWEST_IN_A_BATCH)
            batch = written(offered[:count])
            if start + len(batch) <= limit and self._offer(start, batch):
                start += len(batch)
            else:
                kept += offered[:count]
            offered = offered[count:]
        return chain(kept, offered, chain.from_iterable(self._batches()))

    def _offer(self, start: int, batch: bytes) -> bool:
        self._memory[start : start + len(batch)] = batch
        with suppress(BlockingIOError):
            return os.write(self._inlet, _TICKET.pack(start, start + len(batch))) > 0
        return False

    def _batches(self) -> Iterator[list[int]]:
        with suppress(BlockingIOError):
            while True:
                start, end = _TICKET.unpack(os.read(self._outlet, _TICKET.size))
                yield marshal.loads(self._memory[start:end])

    def close(self) -> None:
        if not self._memory.closed:
            self._memory.close()
            os.close(self._inlet)
            os.close(self._outlet)
