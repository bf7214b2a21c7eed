"""What is wrong with a model's text."""

from dataclasses import dataclass
from typing import Literal

from lipari.core.reading import Reading


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What `lipari check` would report. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    severity: Literal["error", "warning", "hint"]
    code: str
    message: str

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}"
        return f"{place}: {self.severity}: {self.message} [{self.code}]"


class LoadError(Exception):
    """A model cannot be read, or has errors. Its text shows them as `lipari check` does."""

    def __init__(self, message: str, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.problems = problems


def problems_of(reading: Reading) -> tuple[Problem, ...]:
    found = []
    for each in reading.diagnostics:
        source = reading.sources.get(each.span.file)
        line, column = source.position(each.span.start) if source else (1, 1)
        found.append(
            Problem(
                file=each.span.file,
                line=line,
                column=column,
                severity=each.severity,
                code=each.code,
                message=each.message,
            )
        )
    return tuple(found)
