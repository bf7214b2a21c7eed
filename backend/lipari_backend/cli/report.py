"""How a run ended, for people and for programs."""

import json
import sys
from collections.abc import Mapping

from lipari.core.diagnostics import excerpt
from lipari.core.source import Source
from lipari.runtime.reports import Outcome, Report
from lipari.runtime.run import Run
from lipari.runtime.visible import as_json, visible
from lipari.values.text import brief
from lipari_backend.cli.check import counted

_MOST_LOCATIONS_SHOWN = 30


def described(heading: str, report: Report, sources: Mapping[str, Source]) -> str:
    places = [excerpt(remark.message, remark.site.span, sources) for remark in report.remarks]
    return "\n".join([f"{heading}: {report.message}", *places])


def _universes(run: Run) -> set[str]:
    return {name for each in run.linker.specifications() for name in each.universes}


def print_json(run: Run, outcome: Outcome, seed: int, output: list[str]) -> None:
    state = {str(place): as_json(value) for place, value in visible(run.state, _universes(run))}
    report: dict[str, object] = {
        "end": outcome.end,
        "steps": run.steps,
        "seed": seed,
        "output": output,
        "state": state,
    }
    if outcome.failed:
        report["message"] = _with_place(outcome.report, run.linker.sources)
    sys.set_int_max_str_digits(0)
    print(json.dumps(report))


def _with_place(report: Report, sources: Mapping[str, Source]) -> str:
    for remark in report.remarks[:1]:
        file, start, _ = remark.site.span
        if file in sources:
            line, column = sources[file].position(start)
            return f"{file}:{line}:{column}: {report.message}"
    return report.message


def print_state(run: Run) -> None:
    places = [
        (place, value)
        for place, value in visible(run.state, ())
        if place.owner or place.function not in ("Agents", "program")
    ]
    for place, value in places[:_MOST_LOCATIONS_SHOWN]:
        print(f"  {place} = {brief(value)}", file=sys.stderr)
    if len(places) > _MOST_LOCATIONS_SHOWN:
        more = counted(len(places) - _MOST_LOCATIONS_SHOWN, "more location")
        print(f"  and {more}; --json prints them all", file=sys.stderr)


def print_ending(run: Run, outcome: Outcome, seed: int) -> None:
    heading = f"{outcome.end} after {counted(run.steps, 'step')} (seed {seed})"
    print(described(heading, outcome.report, run.linker.sources), file=sys.stderr)
