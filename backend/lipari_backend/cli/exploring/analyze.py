"""`lipari analyze`."""

import json
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from lipari.core.source import Source
from lipari.explorer import exploring, views
from lipari.explorer.records import record_of
from lipari.explorer.timed.views import Extreme, TimingQuestion, TimingResult
from lipari.loading import Files
from lipari.recording.frozen import FreezingLoader
from lipari_backend.cli.exploring.explore import monitored
from lipari_backend.cli.memory import memory_limit
from lipari_backend.cli.problems import print_problems, reporting_load_errors
from lipari_backend.cli.report import described
from lipari_backend.cli.saving import saving
from lipari_backend.cli.status import ALL_WELL, MODEL_FAILED
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted, placed_message


@reporting_load_errors
def analyze(
    file: str,
    start: str | None,
    end: str | None,
    as_json: bool,
    records: Path | None,
    max_states: int | None,
    max_seconds: int | None,
) -> int:
    limits = engine_limits()
    loader = FreezingLoader(DiskLoader(limits))
    files = Files(loader, limits)
    reading = files.runnable(file_name(file))
    print_problems(reading, sys.stderr, hints=False)
    megabytes = memory_limit() // 10**6
    bounds = views.Bounds(None, max_states, max_seconds, megabytes)
    try:
        with monitored(bounds) as monitor:
            task = views.Task(bounds, timing=TimingQuestion(start, end))
            result, trails, sources = exploring.explore(reading, files, limits, task, monitor)
    except exploring.TaskError as error:
        raise UsageError(str(error)) from None
    kept: dict[int | None, str] = {}
    for index, trail in enumerate(trails if records else ()):
        text = record_of(reading, files, loader, limits, trail)
        kept[index] = _keep(records or Path(), result.traces[index].name or "run", text)
    assert result.timing is not None
    if as_json:
        print(json.dumps(_for_programs(result, result.timing, kept)))
    else:
        print(*_for_people(result, result.timing, kept, sources), sep="\n")
    return ALL_WELL if result.verdict == "ok" else MODEL_FAILED


def _keep(folder: Path, name: str, record: str) -> str:
    path = folder / (re.sub(r"\W+", "-", name[0].lower() + name[1:]) + ".rec")
    with saving(path):
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(record, "ascii", newline="\n")
    return str(path)


def _for_programs(
    result: views.Exploration, timing: TimingResult, kept: Mapping[int | None, str]
) -> dict[str, Any]:
    report = asdict(timing)
    for part in filter(None, (report["best"], report["worst"], *report["peaks"])):
        part["record"] = kept.get(part.pop("trace"))
    heading = {"verdict": result.verdict, "message": placed_message(result.finding)}
    return {**heading, "distinct_states": result.distinct_states, **report}


def _for_people(
    result: views.Exploration,
    timing: TimingResult,
    kept: Mapping[int | None, str],
    sources: Mapping[str, Source],
) -> Iterator[str]:
    def with_run(text: str, trace: int | None) -> str:
        return f"{text} ({kept[trace]})" if trace in kept else text

    yield "Rules"
    for each in timing.machines:
        if not each.flaws:
            yield f"  {each.machine}: complete and consistent"
        for flaw in each.flaws:
            lines = " and ".join(str(place.line) for place in flaw.places)
            where = f"line{'s' * (len(flaw.places) > 1)} {lines}"
            yield f"  {each.machine}: {flaw.kind}, {where}: {flaw.message}"
        if each.has_more_gaps:
            yield f"  {each.machine}: there are more gaps than these"
    if timing.best and timing.worst:
        yield f"Time {timing.stretch}"
        yield with_run(f"  best: {_time(timing.best, 'none')}", timing.best.trace)
        yield with_run(f"  worst: {_time(timing.worst, 'no bound')}", timing.worst.trace)
    if timing.peaks:
        yield "Peaks"
    for peak in timing.peaks:
        yield with_run(f"  {peak.resource}: {peak.amount} of {peak.size}", peak.trace)
    yield ""
    heading = f"{result.verdict} after {counted(result.distinct_states, 'state')}"
    yield from described(heading, result.finding, sources)
    if kept and timing.best is None:
        yield f"The run is in {kept[0]}."


def _time(extreme: Extreme, otherwise: str) -> str:
    time = otherwise if extreme.time is None else extreme.time
    return f"{time}; {extreme.remark}" if extreme.remark else str(time)
