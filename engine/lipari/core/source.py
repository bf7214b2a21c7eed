"""Source files, places in them, and the loader through which the engine gets them."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Final, NamedTuple, Protocol


class Span(NamedTuple):
    """The code points from `start` up to `end` in the text of `file`."""

    file: str
    start: int
    end: int


quick_span: Final[Callable[[tuple[str, int, int]], Span]] = partial(tuple.__new__, Span)
"""For parsers, which make one for each node: it takes half the time of `Span(…)`."""


class Position(NamedTuple):
    """Both count from 1, the column in code points."""

    line: int
    column: int


@dataclass(frozen=True)
class Source:
    name: str
    text: str
    """Its line ends are LF."""

    @cached_property
    def _line_starts(self) -> list[int]:
        starts = [0]
        for line in self.text.split("\n")[:-1]:
            starts.append(starts[-1] + len(line) + 1)
        return starts

    def position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset)
        return Position(line, offset - self._line_starts[line - 1] + 1)

    def offset(self, line: int, column: int) -> int:
        starts = self._line_starts
        return min(starts[min(max(line, 1), len(starts)) - 1] + column - 1, len(self.text))

    def line(self, number: int) -> str:
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


class SourceUnavailableError(Exception):
    """A loader cannot give a file. The message is a sentence for the user that names it."""


class UnreadableSourceError(SourceUnavailableError):
    """Something is there, so even a file that is optional must not be passed over."""


class Loader(Protocol):
    """The engine's only way to reach anything outside itself."""

    def resolve(self, reference: str, origin: str) -> str:
        """The name of what the file named `origin` calls `reference`: a path or a URL."""

    def read(self, name: str) -> str:
        """The text, with LF line ends. Both methods raise `SourceUnavailableError`."""


def is_foreign(file: str, main: str) -> bool:
    """It was fetched from an address, so the author of `main` cannot change it."""
    return "://" in file and "://" not in main
