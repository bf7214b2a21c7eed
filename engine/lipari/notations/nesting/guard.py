"""Stops a reading at the first long text in which a probe finds nesting past the limit."""

from collections.abc import Callable
from typing import Final

from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source
from lipari.core.specification import Specification
from lipari.notations.recognition import Notation, by_extension, names_configuration

Reader = Callable[[Source, Notation, Loader, Limits], Reading]

# A shorter text is read soon enough.
LONG_TEXT: Final = 100_000


def guarded(
    read: Reader, source: Source, notation: Notation, loader: Loader, limits: Limits
) -> Reading:
    guard = _Guard(notation, loader, limits)
    try:
        guard.probe(source)
        return read(source, notation, guard, limits)
    except _TooDeepError as error:
        sources = {each.name: each for each in (source, error.source)}
        return Reading(Specification(source.name), (error.diagnostic,), sources)


def refused_files(reading: Reading) -> set[str]:
    """The long texts in it that are nested too deeply."""
    deep = {each.span.file for each in reading.diagnostics if each.code == "nested-too-deeply"}
    return {file for file in deep & reading.sources.keys() if _is_long(reading.sources[file])}


def _is_long(source: Source) -> bool:
    return len(source.text) >= LONG_TEXT


class _TooDeepError(Exception):
    def __init__(self, source: Source, diagnostic: Diagnostic) -> None:
        self.source, self.diagnostic = source, diagnostic


class _Guard:
    """A loader, so that it also sees the files that the first one brings in."""

    def __init__(self, notation: Notation, loader: Loader, limits: Limits) -> None:
        self._notation, self._loader, self._limits = notation, loader, limits

    def resolve(self, reference: str, origin: str) -> str:
        return self._loader.resolve(reference, origin)

    def read(self, name: str) -> str:
        text = self._loader.read(name)
        if by_extension(name) is self._notation or names_configuration(name):
            self.probe(Source(name, text))
        return text

    def probe(self, source: Source) -> None:
        if _is_long(source) and len(source.text) <= self._limits.source_bytes:
            # Imported late, since it knows every notation.
            from lipari.notations.nesting.probing import deep_nesting

            if found := deep_nesting(source, self._notation, self._limits):
                raise _TooDeepError(source, found)
