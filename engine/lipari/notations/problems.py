"""Collects the diagnostics of one reading."""

from collections import Counter
from collections.abc import Iterable
from typing import Final, Literal, TypeAlias

from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.source import Span
from lipari.core.spelling import suggestion

Severity: TypeAlias = Literal["error", "warning", "hint"]

MOST_OF_A_SEVERITY: Final = 100


class Problems:
    """Bounded, so that a file of nonsense costs no more than a file of sense."""

    def __init__(self) -> None:
        self.found: list[Diagnostic] = []
        self._counts: Counter[Severity] = Counter()
        self._suggestions = 0

    @property
    def count(self) -> int:
        """With those that there was no room for."""
        return self._counts.total()

    @property
    def full(self) -> bool:
        return self._counts["error"] >= MOST_OF_A_SEVERITY

    @property
    def has_errors(self) -> bool:
        return self._counts["error"] > 0

    def report(
        self,
        code: Code,
        message: str,
        span: Span,
        severity: Severity = "error",
        note: Note | None = None,
    ) -> None:
        self.add(Diagnostic(code, message, span, severity, (note,) if note else ()))

    def add(self, diagnostic: Diagnostic) -> None:
        self._counts[diagnostic.severity] += 1
        count = self._counts[diagnostic.severity]
        if count <= MOST_OF_A_SEVERITY:
            self.found.append(diagnostic)
        if count == MOST_OF_A_SEVERITY and diagnostic.severity == "error":
            code: Code = "too-many-errors"
            message = f"Only the first {MOST_OF_A_SEVERITY} errors are shown."
            self.found.append(Diagnostic(code, message, diagnostic.span))

    def suggestion(self, name: str, known: Iterable[str]) -> str:
        self._suggestions += 1
        return suggestion(name, known) if self._suggestions <= MOST_OF_A_SEVERITY else ""

    def in_source_order(self, files: Iterable[str]) -> tuple[Diagnostic, ...]:
        rank = {file: index for index, file in enumerate(files)}
        return tuple(sorted(self.found, key=lambda d: (rank.get(d.span.file, 0), d.span.start)))


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"
