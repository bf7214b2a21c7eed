"""The explorer's speed and memory, on a folder of PlusCal models that each have a `.cfg`.

    python benchmarks/explorer.py [FOLDER] [--only NAME] [--states N]

`Startup.tla` in that folder is a model with next to no states: what it takes is subtracted.
"""

import argparse
import json
from pathlib import Path
from typing import NamedTuple

from benchmarks.comparison.processes import LIPARI, cost_of
from benchmarks.harness import Results

CORPUS = Path(__file__).parents[2] / "shared/corpus/pluscal/bench"


class Cost(NamedTuple):
    states: int
    cpu_seconds: float
    peak_bytes: int


def explored(model: Path, most_states: int | None = None) -> Cost:
    """In a process of its own, so that the peak of memory is this search's."""
    command = [*LIPARI, "explore", str(model), "--json"]
    command += ["--config", str(model.with_suffix(".cfg")), "--workers", "1"]
    command += ["--max-states", str(most_states)] if most_states else []
    cost = cost_of(command)
    report, _ = json.JSONDecoder().raw_decode(cost.output)
    if report["verdict"] != "ok" and not (most_states and report["verdict"] == "incomplete"):
        raise RuntimeError(f"{model.name}: {report['message']}")
    return Cost(report["distinct_states"], cost.cpu_seconds, cost.peak_bytes)


def measure(results: Results, model: Path, start: Cost, most_states: int | None) -> None:
    def rate(cost: Cost) -> float:
        return cost.states / max(cost.cpu_seconds - start.cpu_seconds, 0.001)

    name, whole = model.stem, explored(model, most_states)
    tenth = explored(model, whole.states // 10)
    results.add(f"{name}: distinct states", whole.states)
    results.add(f"{name}: one process, by CPU time", rate(whole), "per s", at_least=20_000)
    size = (whole.peak_bytes - start.peak_bytes) / whole.states
    results.add(f"{name}: memory for a state", size, "bytes", at_most=300)
    gain = rate(whole) / rate(tenth)
    results.add(f"{name}: the rate, against that on a tenth of the states", gain, "x", at_least=0.9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=CORPUS)
    parser.add_argument("--only", default="", help="models whose name contains this")
    parser.add_argument("--states", type=int, help="stop each search at this many")
    options = parser.parse_args()
    startup = options.folder / "Startup.tla"
    if not startup.exists():
        if options.folder != CORPUS:
            parser.error(f"there is no {startup}")
        print(f"\nThe explorer is not measured: there are no workloads in {CORPUS}.")
        return
    results, start = Results("The explorer"), explored(startup)
    for model in sorted(options.folder.glob(f"*{options.only}*.tla".replace("**", "*"))):
        if model != startup:
            measure(results, model, start, options.states)
    results.finish()


if __name__ == "__main__":
    main()
