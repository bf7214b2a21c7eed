"""How a worker's answers are framed on its line. What goes to it is lines of JSON.

Its first answer comes unasked, and is its process id.
"""

from enum import IntEnum
from struct import Struct
from typing import Final

# The length of the JSON that follows, whether it is a refusal, and the worker's `Size`.
HEADER: Final = Struct("!Q?B")
MOST_WARM_RUNS: Final = 50


class Size(IntEnum):
    SMALL = 0
    """It keeps earlier runs warm beside its latest."""
    GROWN = 1
    LARGE = 2
    """It should not be given another run."""


def size_at(memory: int, limit: int) -> Size:
    return Size((memory > limit / 10) + (memory > limit / 2))
