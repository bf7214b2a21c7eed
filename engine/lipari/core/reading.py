"""What comes of reading a file, whether or not it is correct."""

from collections.abc import Mapping
from dataclasses import dataclass

from lipari.core.diagnostics import Diagnostic
from lipari.core.source import Source
from lipari.core.specification import Specification


@dataclass(frozen=True, eq=False)
class Reading:
    specification: Specification
    """With errors, the declarations that could be read: good for an outline, never for a run."""
    diagnostics: tuple[Diagnostic, ...]
    sources: Mapping[str, Source]
    fetched: tuple[Specification, ...] = ()
    """Once it is checked, the files that it plainly fetches, at any depth."""

    @property
    def has_errors(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)
