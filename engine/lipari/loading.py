"""From a file's name to a specification that has been checked, and the files that it fetches."""

import re
from collections.abc import Mapping
from dataclasses import replace

from lipari.analysis.entries import check_entries
from lipari.analysis.reach import Reach
from lipari.core import terms
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Loader, SourceUnavailableError, Span
from lipari.core.specification import Specification
from lipari.notations.reader import read

# A text without these words is spared two walks through its whole tree at each keystroke.
_MODULAR = re.compile("fetch|request|accept")


class LoadError(Exception):
    def __init__(self, reading: Reading) -> None:
        first = next(each for each in reading.diagnostics if each.severity == "error")
        super().__init__(first.message)
        self.reading = reading


def load(file: str, loader: Loader, limits: Limits) -> Reading:
    """Also checks the files that it plainly fetches."""
    return Files(loader, limits).checked(file)


class Configured:
    """A loader for which `config` is the `.cfg` file beside every model.

    The choice is then a link like any other, so that a loader around this one can freeze it.
    """

    def __init__(self, loader: Loader, config: str) -> None:
        self._loader, self._config = loader, config

    def resolve(self, reference: str, origin: str) -> str:
        if not reference.endswith(".cfg"):
            return self._loader.resolve(reference, origin)
        # A model may well have no file beside it, but one that was asked for must be there.
        self._loader.read(self._config)
        return self._config

    def read(self, name: str) -> str:
        return self._loader.read(name)


class Overlay:
    """A loader that has other texts for some files."""

    def __init__(self, loader: Loader, texts: Mapping[str, str]) -> None:
        self._loader, self._texts = loader, texts

    def resolve(self, reference: str, origin: str) -> str:
        return self._loader.resolve(reference, origin)

    def read(self, name: str) -> str:
        return self._texts[name] if name in self._texts else self._loader.read(name)


class Files:
    """The specifications of one run, each read once. `config` names a PlusCal model's `.cfg`."""

    def __init__(self, loader: Loader, limits: Limits, config: str | None = None) -> None:
        self._loader = loader if config is None else Configured(loader, config)
        self._limits = limits
        self._readings: dict[str, Reading] = {}

    def resolve(self, reference: str, origin: str) -> str:
        return self._loader.resolve(reference, origin)

    def text(self, file: str) -> str:
        return self._loader.read(file)

    def load(self, file: str) -> Reading:
        if file not in self._readings:
            # A file that cannot be had is the fault of the `fetch from`, and reported there.
            self._loader.read(file)
        return self._read(file)

    def _read(self, file: str) -> Reading:
        if file not in self._readings:
            self._readings[file] = read(file, self._loader, self._limits)
        return self._readings[file]

    def runnable(self, file: str) -> Reading:
        reading = self.checked(file)
        if not reading.has_errors and not reading.specification.agents:
            message = "There is nothing to run here: the file has no rule `Main`, and no agent."
            nothing = Diagnostic("nothing-to-run", message, Span(file, 0, 0))
            reading = replace(reading, diagnostics=(*reading.diagnostics, nothing))
        if reading.has_errors:
            raise LoadError(reading)
        return reading

    def checked(self, file: str) -> Reading:
        readings = [self._read(file)]
        diagnostics: list[Diagnostic] = []
        # For each file from elsewhere, the user's own `fetch from` that leads to it.
        reached_from: dict[Reading, Span] = {}
        for reading in readings:
            found = list(reading.diagnostics)
            fetched: dict[str, Specification] = {}
            has_modules = any(_MODULAR.search(each.text) for each in reading.sources.values())
            for address, span in _literal_fetches(reading.specification) if has_modules else ():
                module = self._module_at(address, span, found)
                if module is not None and module not in readings:
                    readings.append(module)
                    if "://" in module.specification.file and "://" not in file:
                        reached_from[module] = reached_from.get(reading, span)
                if module is not None and not module.has_errors:
                    fetched[address] = module.specification
            if has_modules and not reading.has_errors:
                found += check_entries(reading.specification, fetched)
            own = reached_from.get(reading)
            diagnostics += found if own is None else _errors_moved_to(own, found)
        if "://" not in file:
            # Warnings about somebody else's text are not the user's to mend.
            diagnostics = [
                d for d in diagnostics if d.severity == "error" or "://" not in d.span.file
            ]
        sources = {name: source for each in readings for name, source in each.sources.items()}
        main, *others = (each.specification for each in readings)
        return Reading(main, tuple(dict.fromkeys(diagnostics)), sources, tuple(others))

    def _module_at(self, address: str, span: Span, diagnostics: list[Diagnostic]) -> Reading | None:
        try:
            file = self.resolve(address, span.file)
            module = self.load(file)
        except SourceUnavailableError as error:
            diagnostics.append(Diagnostic("module-unavailable", str(error), span))
            return None
        if not module.has_errors and module.specification.exported_module is None:
            message = f"{file} has no top-level `module` to fetch."
            diagnostics.append(Diagnostic("no-module", message, span))
            return None
        return module


def _errors_moved_to(span: Span, found: list[Diagnostic]) -> list[Diagnostic]:
    return [
        replace(each, span=span, notes=(Note("It is here, in a fetched file.", each.span),))
        for each in found
        if each.severity == "error"
    ]


def _literal_fetches(specification: Specification) -> list[tuple[str, Span]]:
    found = []
    for node in Reach(specification).every(terms.Fetch):
        match node:
            case terms.Fetch(address=terms.Literal(value=str(address), span=span)):
                found.append((address, span))
    return found
