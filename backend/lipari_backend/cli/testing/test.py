"""`lipari test`."""

import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from time import monotonic
from typing import Final

from lipari.core.source import Source
from lipari.scenarios.coverage import merged
from lipari.scenarios.playing import Player, load_scenario, refusal
from lipari.scenarios.results import CoveragePoint, ScenarioResult, Verdict
from lipari_backend.cli.memory import memory_watched
from lipari_backend.cli.status import ALL_WELL, BAD_CALL, MODEL_FAILED
from lipari_backend.cli.testing.scenario_report import failure_text, print_coverage, write_junit
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted
from lipari_registry.references import OWN_FOLDER

_STATUSES: Final[Mapping[Verdict, int]] = {
    "passed": ALL_WELL,
    "failed": MODEL_FAILED,
    "broken": BAD_CALL,
}


def test(
    paths: list[str],
    seed: int,
    junit: Path | None,
    lists_uncovered: bool,
    offline: bool,
    locked: bool,
) -> int:
    limits = engine_limits()
    timed: list[tuple[ScenarioResult, float]] = []
    points: list[CoveragePoint] = []
    sources: dict[str, Source] = {}
    for file in dict.fromkeys([file for path in paths for file in _scenarios_at(path)]):
        start, loader = monotonic(), DiskLoader(limits, offline=offline, locked=locked)
        scenario = load_scenario(file, loader, limits)
        sources |= scenario.sources
        if (result := refusal(scenario)) is None:
            player = Player(scenario, loader, limits, seed)
            with memory_watched():
                result = player.play()
            loader.keep()
            points += player.coverage.report()
            sources |= player.run.linker.sources
        timed.append((result, monotonic() - start))
        _print_result(result, sources)
    verdicts = Counter(result.verdict for result, _ in timed)
    counts = ", ".join(f"{verdicts[each]} {each}" for each in _STATUSES if verdicts[each])
    print(f"\n{counted(len(timed), 'scenario')}: {counts}.")
    print_coverage(merged(points), lists_uncovered=lists_uncovered)
    if junit is not None:
        write_junit(junit, timed, sources)
    return max(_STATUSES[verdict] for verdict in verdicts)


def _scenarios_at(path: str) -> Iterator[str]:
    if not Path(path).is_dir():
        yield file_name(path)
        return
    # A forced pull keeps the files that it has replaced in Lipari's own folder.
    files = (each for each in Path(path).rglob("*") if OWN_FOLDER not in each.parts)
    found = sorted(each for each in files if each.suffix.lower() == ".avalla")
    if not found:
        raise UsageError(f"There is no .avalla file in {path}.")
    yield from (file_name(str(each)) for each in found)


def _print_result(result: ScenarioResult, sources: Mapping[str, Source]) -> None:
    size = f" ({counted(result.steps, 'step')}, {counted(result.checks, 'check')})"
    word = result.verdict if result.verdict == "passed" else result.verdict.upper()
    print(f"{word}  {result.file}{size * (result.verdict != 'broken')}")
    for failure in result.failures:
        print(failure_text(result, failure, sources), end="\n\n")
    sys.stdout.flush()
