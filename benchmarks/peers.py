"""Lipari beside CoreASM, Asmeta's simulator, TLC and plain Python, on the corpus's workloads.

A peer is skipped unless the environment says how to run it:

  PEER_COREASM          the command of Carma
  PEER_ASMETA           the command of AsmetaS
  PEER_ASMETA_LIBRARY   the path of Asmeta's StandardLibrary.asm
  PEER_TLC              the command of TLC
  PEER_PLUSCAL          the command of the PlusCal translator, pcal.trans

Exits with 1 if a target is missed, and with 2 if an answer is missing or differs.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.comparison.processes import LIPARI, Cost, cost_of, cost_of_each
from benchmarks.comparison.suites import SUITES, BenchmarkError, PlusCal, Suite
from benchmarks.harness import Results

ROOT = Path(__file__).resolve().parents[1]
CORPUS = ROOT.parent / "shared/corpus"

OURS, OUR_WORK, TWO, PLAIN = "Lipari", "Lipari's work", "Lipari in two processes", "plain Python"
PAIR = "Lipari twice at once"
PAGE = "Lipari's page"

# Less than this is lost in the noise of starting a run on a server.
_LEAST_WORK_IN_PAGE = 0.08


class Medians(NamedTuple):
    seconds: float
    megabytes: float


class Page(subprocess.Popen[str]):
    def __init__(self) -> None:
        command = [sys.executable, "-m", "benchmarks.comparison.page"]
        super().__init__(
            command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def cost(self, file: Path, steps: int | None) -> Cost:
        print(json.dumps([str(file), steps]), file=self.stdin, flush=True)
        answer = self.stdout and self.stdout.readline()
        if not answer:
            raise BenchmarkError(f"The page has failed to run {file.name}.")
        output, seconds = json.loads(answer)
        return Cost(output, seconds, seconds, 0)


class Comparison:
    def __init__(
        self, suite: Suite, results: Results, page: Page | None, repeats: int, *, by_cpu: bool
    ) -> None:
        self._suite, self._results, self._repeats, self._by_cpu = suite, results, repeats, by_cpu
        self._page = page

    def report(self, workloads: list[Path]) -> None:
        suite = self._suite
        if suite.startup is None:
            raise BenchmarkError(f"The workloads of {suite.name} have no start-up file.")
        if suite.missing:
            print(f"\n {suite.peer} is skipped: {' and '.join(suite.missing)} not set.")
        start = self._measure(suite.startup, self._wholes(suite.startup))
        self._report_wholes(start, 1)
        for file in workloads:
            figures = self._measure(file, self._wholes(file) | self._extras(file, suite.startup))
            self._report_wholes(figures, suite.whole_target)
            self._report_work(figures, start)

    def _wholes(self, file: Path) -> dict[str, Callable[[], Cost]]:
        suite = self._suite
        ours = {OURS: partial(cost_of, [*LIPARI, *suite.lipari_arguments(file)])}
        if suite.simulates and self._page:
            ours[PAGE] = partial(self._page.cost, file, suite.steps(file))
        return {**ours} if suite.missing else {**ours, suite.peer: partial(suite.run_peer, file)}

    def _extras(self, file: Path, startup: Path) -> dict[str, Callable[[], Cost]]:
        suite, extras = self._suite, {}
        if suite.simulates:
            arguments = [json.dumps(suite.lipari_arguments(each)) for each in (startup, file)]
            extras[OUR_WORK] = partial(self._stopwatch, *arguments)
            if (ROOT / f"benchmarks/plain/{suite.name}/{file.stem}.py").exists():
                module = f"benchmarks.plain.{suite.name}.{file.stem}"
                extras[PLAIN] = partial(self._stopwatch, module)
        if isinstance(suite, PlusCal) and (os.cpu_count() or 1) > 1:
            extras[TWO] = partial(cost_of, [*LIPARI, *suite.lipari_arguments(file, workers=2)])
            extras[PAIR] = partial(cost_of_each, [*LIPARI, *suite.lipari_arguments(file)], 2)
        return {**extras}

    def _stopwatch(self, *subject: str) -> Cost:
        clock = "process_time" if self._by_cpu else "perf_counter"
        command = [sys.executable, "-m", "benchmarks.comparison.stopwatch", clock, *subject]
        cost = cost_of(command, ROOT)
        _, found, rest = cost.output.rpartition("stopwatch ")
        if not found:
            raise BenchmarkError(f"The stopwatch has failed:\n{cost.output[-2000:]}")
        seconds = float(rest.split()[0])
        return cost._replace(seconds=seconds, cpu_seconds=seconds)

    def _measure(self, file: Path, runs: Mapping[str, Callable[[], Cost]]) -> dict[str, Medians]:
        """All take turns, so that a slow minute of the machine falls on them alike."""
        suite, costs = self._suite, defaultdict(list)
        answers: dict[str, set[int]] = defaultdict(set)
        # Start-up is short, and is subtracted from all the rest.
        for _ in range(self._repeats * (3 if file == suite.startup else 1)):
            for who, run in runs.items():
                costs[who].append(cost := run())
                answers[who].add(suite.answer(who, file, cost))
        answer, *others = set().union(*answers.values())
        if others:
            raise BenchmarkError(f"The answers for {file.name} differ: {dict(answers)}")
        print(f"\n {suite.name}/{file.stem}: every run answers {answer:,}")
        return {
            who: Medians(
                median(each.cpu_seconds if self._by_cpu else each.seconds for each in all_costs),
                median(each.peak_bytes for each in all_costs) / 1e6,
            )
            for who, all_costs in costs.items()
        }

    def _report_wholes(self, figures: Mapping[str, Medians], target: int) -> None:
        add, peer = self._results.add, self._suite.peer
        for who in filter(figures.__contains__, (OURS, peer)):
            add(f"{who}: the whole process", figures[who].seconds * 1000, "ms")
            add(f"{who}: peak memory", figures[who].megabytes, "MB")
        if PAGE in figures:
            speed = figures[OURS].seconds / figures[PAGE].seconds
            add("The page, as fast as the terminal: the whole", speed, "x", at_least=0.5)
        if peer in figures:
            ours, theirs = figures[OURS], figures[peer]
            gain, share = theirs.seconds / ours.seconds, ours.megabytes / theirs.megabytes
            add(f"The whole process, as fast as {peer}", gain, "x", at_least=target)
            add(f"Peak memory, to that of {peer}", share, "x", at_most=1)

    def _report_work(self, figures: Mapping[str, Medians], start: Mapping[str, Medians]) -> None:
        add, peer = self._results.add, self._suite.peer
        work = {who: figures[who].seconds - start[who].seconds for who in start}
        work |= {OURS: figures[OUR_WORK].seconds} if OUR_WORK in figures else {}
        work |= {PLAIN: figures[PLAIN].seconds} if PLAIN in figures else {}
        for who, seconds in work.items():
            add(f"{who}: the work alone", seconds * 1000, "ms")
        if PAGE in work and work[OURS] >= _LEAST_WORK_IN_PAGE:
            speed = work[OURS] / work[PAGE]
            add("The page, as fast as the terminal: the work alone", speed, "x", at_least=0.5)
        if min(seconds for who, seconds in work.items() if who != PAGE) <= 0:
            print("  The work is too short to be told from start-up.")
            return
        if peer in work:
            gain = work[peer] / work[OURS]
            add(f"The work alone, as fast as {peer}", gain, "x", at_least=self._suite.work_target)
        if PLAIN in work:
            add(
                f"The work alone, to the time of {PLAIN}", work[OURS] / work[PLAIN], "x", at_most=10
            )
        if TWO in figures:
            self._report_two(figures[TWO].seconds, figures[OURS].seconds, start[OURS].seconds)
            ceiling = 2 * figures[OURS].seconds / figures[PAIR].seconds
            add("Two separate searches at once, as fast as one: the most", ceiling, "x")

    def _report_two(self, two: float, one: float, start: float) -> None:
        add = self._results.add
        add(f"{TWO}: the whole", two * 1000, "ms")
        if self._by_cpu:
            add("Two processes: their CPU time, to that of one", two / one, "x")
        else:
            add("Two processes, as fast as one: the whole", one / two, "x", at_least=1.6)
            gain = (one - start) / (two - start)
            add("Two processes, as fast as one: the work alone", gain, "x", at_least=1.6)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("corpus", nargs="?", type=Path, default=CORPUS, help="holds coreasm/bench and the like")
    add("--only", nargs="+", default=[""], metavar="PART", help="of a name such as asmeta/life")
    add("--repeats", type=int, default=3, metavar="N", help="runs for each median (3)")
    add("--cpu", action="store_true", help="by CPU time, for a machine that is not idle")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.corpus == CORPUS and not CORPUS.exists():
        parser.exit(0, f"\nThe peers are not measured: there are no workloads in {CORPUS}.\n")
    return options


def _compare(options: argparse.Namespace, scratch: Path) -> Results:
    clock = "CPU time" if options.cpu else "the clock"
    results = Results(f"Beside the peers: medians of {options.repeats}, by {clock}")

    def is_wanted(suite: Suite, file: Path | None) -> bool:
        name = f"{suite.name}/{file.stem}".lower() if file else None
        return name is not None and any(part.lower() in name for part in options.only)

    chosen = []
    for suite in (kind(options.corpus, scratch) for kind in SUITES):
        workloads = [file for file in suite.workloads if is_wanted(suite, file)]
        if workloads or is_wanted(suite, suite.startup):
            chosen.append((suite, workloads))
    if not chosen:
        raise BenchmarkError(f"There is no such workload in {options.corpus}.")
    with nullcontext() if options.cpu else Page() as page:
        for suite, workloads in chosen:
            Comparison(suite, results, page, options.repeats, by_cpu=options.cpu).report(workloads)
    return results


def main() -> None:
    options = _options()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            results = _compare(options, Path(scratch))
    except (BenchmarkError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    results.finish()


if __name__ == "__main__":
    main()
