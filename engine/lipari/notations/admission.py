"""Whether a file that another includes or imports may join the specification."""

from lipari.core.codes import Code
from lipari.core.limits import Limits
from lipari.core.source import Source
from lipari.notations.recognition import Notation, misfit
from lipari.notations.size import size_of, too_deep, too_large


class Admission:
    """Counts the bytes of one specification. `links` names the lines that bring files in."""

    def __init__(self, notation: Notation, limits: Limits, links: str) -> None:
        self._notation, self._limits, self._links = notation, limits, links
        self._bytes = 0

    def count(self, source: Source) -> None:
        self._bytes += size_of(source.text)

    def objection(self, source: Source, depth: int) -> tuple[Code, str] | None:
        limits = self._limits
        if wrong := misfit(source, self._notation):
            return wrong
        if self._bytes + size_of(source.text) > limits.source_bytes:
            return "file-too-large", too_large(f"With {source.name}, this specification", limits)
        if depth > limits.nesting:
            return "nested-too-deeply", too_deep(limits, f"{self._links} are")
        return None
