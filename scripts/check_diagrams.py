"""Holds real runs against the diagrams: each update of a control location must be an edge.

Takes folders of models. One with a `cases.jsonl` stands for the models that its cases run.
"""

import json
import sys
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from lipari.core.limits import Limits
from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.live.simulation import simulated
from lipari.diagrams.model import Model
from lipari.loading import Configured, LoadError
from lipari_backend.local.disk import DiskLoader

SEEDS = (1, 2)
USUAL_STEPS = 100
SUFFIXES = (".lip", ".casm", ".asm", ".tasm", ".tla")


class Trial(NamedTuple):
    steps: int = USUAL_STEPS
    config: Path | None = None


def models_in(folder: Path) -> dict[Path, Trial]:
    listing = folder / "cases.jsonl"
    if not listing.exists():
        files = (each for each in folder.rglob("*") if each.suffix in SUFFIXES)
        return dict.fromkeys(sorted(files), Trial())
    cases = map(json.loads, listing.read_text("utf-8").splitlines())
    return {
        folder / "files" / case["file"]: Trial(
            case.get("steps", USUAL_STEPS),
            folder / "files" / case["config"] if "config" in case else None,
        )
        for case in cases
        if case["kind"] in ("run", "explore")
    }


def check(file: Path, trial: Trial, totals: Counter[str], every_location: bool) -> list[str]:
    """The faults. Raises `LoadError`."""
    limits = Limits()
    disk = DiskLoader(limits)
    loader = Configured(disk, str(trial.config)) if trial.config else disk
    catalogue = Catalogue(Model(str(file), loader, limits))
    if not catalogue.model.main.specification.agents:
        totals["unrunnable"] += 1
        return []
    diagrams = [catalogue.diagram(choice.id) for choice in catalogue.suggested]
    found = [each for each in diagrams if each.kind == "control"]
    checked = [each.id for each in found]
    if every_location:
        checked = [each.id for each in catalogue.choices.values() if each.kind == "control"]
    faults = []
    for seed in SEEDS if checked else ():
        run, last = simulated(str(file), loader, limits, steps=trial.steps, seed=seed)
        for name in checked:
            updates, strays = run.strays(name, last)
            totals["updates"] += updates
            faults += [f"{file}: {name} has no edge for {stray}" for stray in strays]
    targets = [way.target for each in found for way in each.transitions if not way.stays]
    totals.update(models=1, found=int(bool(found)), locations=len(found), targets=len(targets))
    totals["unknown"] += targets.count("unknown")
    return list(dict.fromkeys(faults))


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="+")
    parser.add_argument(
        "--every-location", action="store_true", help="also those that a user would have to pick"
    )
    options = parser.parse_args()
    failed = 0
    for folder in options.folders:
        totals: Counter[str] = Counter()
        for file, trial in models_in(folder).items():
            try:
                faults = check(file, trial, totals, options.every_location)
            except LoadError:
                totals["unrunnable"] += 1
                continue
            failed += bool(faults)
            sys.stdout.writelines(f"{fault}\n" for fault in faults)
        print(
            f"{folder}: a control location in {totals['found']} of {totals['models']} models "
            f"({totals['locations']} locations); {totals['unknown']} of {totals['targets']} "
            f"targets unknown; {totals['updates']:,} updates held against the edges; "
            f"{totals['unrunnable']} files do not run."
        )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
