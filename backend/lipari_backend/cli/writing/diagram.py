"""`lipari diagram`."""

import sys

from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.formats import Format, exported
from lipari.diagrams.model import Model
from lipari.diagrams.picture import Diagram, DiagramError, DiagramStyle
from lipari_backend.cli.memory import memory_watched
from lipari_backend.cli.problems import reporting_load_errors
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError


@reporting_load_errors
def diagram(
    file: str,
    form: Format,
    only: list[str],
    list_only: bool,
    compact: bool,
    fold: list[str],
    unfold: list[str],
    steps: int,
    seed: int,
    offline: bool,
    locked: bool,
) -> int:
    limits = engine_limits()
    disk = DiskLoader(limits, offline=offline, locked=locked)
    try:
        catalogue = Catalogue(Model(file_name(file), disk, limits))
        disk.keep()
        if list_only:
            _print_list(catalogue)
            return ALL_WELL
        style = DiagramStyle(compact, dict.fromkeys(fold, True) | dict.fromkeys(unfold, False))
        _check_names(catalogue, only, style)
        diagrams = [
            _sequence(catalogue.model, steps, seed)
            if name == "sequence"
            else catalogue.diagram(name, style)
            for name in only or [choice.id for choice in catalogue.suggested]
        ]
    except DiagramError as error:
        raise UsageError(str(error)) from None
    disk.keep()
    if not diagrams:
        message = (
            f"{file} has no control states, blocks or modules. --list shows what else there is."
        )
        print(message, file=sys.stderr)
    sys.stdout.write(exported(diagrams, form))
    return ALL_WELL


def _print_list(catalogue: Catalogue) -> None:
    rows = [
        (c.id, c.title + " (only if asked for)" * (not c.is_suggested))
        for c in catalogue.choices.values()
    ]
    rows.append(("sequence", "The messages of a run (only if asked for)"))
    width = max(len(name) for name, _ in rows)
    for name, title in rows:
        print(f"{name:{width}}  {title}")


def _check_names(catalogue: Catalogue, only: list[str], style: DiagramStyle) -> None:
    file = catalogue.model.file
    for name in only:
        if name != "sequence" and name not in catalogue.choices:
            raise UsageError(f"{file} has no diagram `{name}`. --list shows those that it has.")
    for name in style.folded:
        if not any(name in reach.specification.rules for reach in catalogue.model.reaches):
            raise UsageError(f"{file} has no rule `{name}` to fold or unfold.")


def _sequence(model: Model, steps: int, seed: int) -> Diagram:
    from lipari.diagrams.live.simulation import simulated

    with memory_watched():
        run, last = simulated(model.file, model.loader, model.limits, steps=steps, seed=seed)
    sequence = run.sequence(last, last + 1)
    if sequence.has_earlier:
        print(f"Only the last {len(sequence.diagram.edges):,} messages are drawn.", file=sys.stderr)
    return sequence.diagram
