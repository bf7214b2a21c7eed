"""How a run ended, for people and for programs."""

import json
import sys
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Final

from lipari.core.diagnostics import excerpt
from lipari.core.source import Source, Span
from lipari.recording.views import Ending, Finding, Place
from lipari.runtime.locations import State
from lipari.runtime.visible import as_json, visible
from lipari.values.text import brief
from lipari_backend.cli.status import ALL_WELL, MODEL_FAILED
from lipari_backend.local.wording import counted, placed_message

AT_LIMIT: Final = Ending("limit", False, Finding("The run has made the steps asked for.", ()))
INTERRUPTED: Final = Ending("limit", False, Finding("The run was stopped.", ()))

_MOST_LOCATIONS: Final = 30
_MOST_WARNINGS: Final = 3


@dataclass
class Reporter:
    """Tells of a run as it goes and at its end, whether it is being made or played again."""

    as_json: bool
    seed: int
    sources: Mapping[str, Source]

    def __post_init__(self) -> None:
        self._output: list[str] = []
        self._warned = 0
        self.timing: dict[str, Any] = {}
        """`time` and `resources`, for a timed run."""

    def step(self, number: int, output: Iterable[str], warnings: Iterable[Finding]) -> None:
        for text in output:
            (self._output.append if self.as_json else print)(text)
        for warning in warnings:
            self._warned += 1
            if self._warned <= _MOST_WARNINGS:
                self._describe(f"warning in step {number}", warning)
            elif self._warned == _MOST_WARNINGS + 1:
                print("Further clashes between agents are not shown.", file=sys.stderr)

    def end(self, ending: Ending, steps: int, state: State, universes: Container[str]) -> int:
        """Gives the exit status."""
        if self.as_json:
            self._print_json(ending, steps, state, universes)
        sys.stdout.flush()
        if ending.failed or ending == INTERRUPTED or not self.as_json:
            when = f", at time {self.timing['time']}" if self.timing else ""
            heading = f"{ending.end} after {counted(steps, 'step')}{when} (seed {self.seed})"
            self._describe(heading, ending.finding)
        if not self.as_json:
            _print_state(state)
            for name, levels in self.timing.get("resources", {}).items():
                print(f"  {name} peaks at {max([0, *(n for _, n in levels)])}", file=sys.stderr)
        return MODEL_FAILED if ending.failed else ALL_WELL

    def _describe(self, heading: str, finding: Finding) -> None:
        print(*described(heading, finding, self.sources), sep="\n", file=sys.stderr)

    def _print_json(
        self, ending: Ending, steps: int, state: State, universes: Container[str]
    ) -> None:
        report: dict[str, object] = {
            "end": ending.end,
            "steps": steps,
            "seed": self.seed,
            "output": self._output,
            "state": {str(place): as_json(value) for place, value in visible(state, universes)},
            **self.timing,
        }
        if ending.failed:
            report["message"] = placed_message(ending.finding)
        sys.set_int_max_str_digits(0)
        print(json.dumps(report))


def described(heading: str, finding: Finding, sources: Mapping[str, Source]) -> Iterator[str]:
    yield f"{heading}: {finding.message}"
    for remark in finding.remarks:
        if remark.place and remark.place.file in sources:
            yield marked(remark.message, remark.place, sources)


def marked(heading: str, place: Place | None, sources: Mapping[str, Source]) -> str:
    if place is None or place.file not in sources:
        return heading
    offset = sources[place.file].offset
    start, end = offset(place.line, place.column), offset(place.end_line, place.end_column)
    return excerpt(heading, Span(place.file, start, end), sources)


def _print_state(state: State) -> None:
    places = [(p, v) for p, v in visible(state, ()) if not p.is_roster]
    for place, value in places[:_MOST_LOCATIONS]:
        print(f"  {place} = {brief(value)}", file=sys.stderr)
    if len(places) > _MOST_LOCATIONS:
        more = counted(len(places) - _MOST_LOCATIONS, "more location")
        print(f"  and {more}; --json prints them all", file=sys.stderr)
