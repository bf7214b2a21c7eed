"""What comes of trying seeds: plain data."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final

from lipari.recording.views import End, Finding

USUAL_STEPS: Final = 1_000


@dataclass(frozen=True)
class FailedRun:
    seed: int
    steps: int
    end: End
    finding: Finding

    @property
    def cause(self) -> str:
        """The same for runs that fail in the same way at the same place, whatever the values."""
        place = next((each.place for each in self.finding.remarks if each.place), None)
        where = f"{place.file}:{place.line}:{place.column}" if place else self.finding.message
        return f"{self.end} {where}"


@dataclass
class Tally:
    ends: Counter[End] = field(default_factory=Counter)
    failures: list[FailedRun] = field(default_factory=list)
    cut_short: int = 0
    """How many of those that ended as `limit` ran out of time before they had made their steps."""

    @property
    def runs(self) -> int:
        return self.ends.total()

    def add(self, other: "Tally") -> None:
        self.ends += other.ends
        self.failures += other.failures
        self.cut_short += other.cut_short


def by_cause(failures: Iterable[FailedRun]) -> list[list[FailedRun]]:
    """The shortest run comes first, in each group and among the groups."""
    groups: dict[str, list[FailedRun]] = {}
    for failure in sorted(failures, key=lambda each: (each.steps, each.seed)):
        groups.setdefault(failure.cause, []).append(failure)
    return list(groups.values())
