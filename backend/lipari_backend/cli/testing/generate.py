"""`lipari generate`."""

import os
from pathlib import Path

from lipari.loading import Files
from lipari.scenarios import generating
from lipari_backend.cli.problems import reporting_load_errors
from lipari_backend.cli.saving import saving
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.cli.testing.scenario_report import print_coverage
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted
from lipari_registry.references import is_url


@reporting_load_errors
def generate(
    file: str, folder: Path | None, runs: int, steps: int, seed: int, offline: bool, locked: bool
) -> int:
    limits = engine_limits()
    disk = DiskLoader(limits, offline=offline, locked=locked)
    files = Files(disk, limits)
    model = files.runnable(file_name(file))
    folder = folder or (Path() if is_url(file) else Path(file).parent) / "generated"
    path = file if is_url(file) else Path(os.path.relpath(file, folder)).as_posix()
    made = generating.generate(
        model, files, limits, generating.Effort(runs, steps, seed=seed), path
    )
    disk.keep()
    texts = {folder / f"{each.name}.avalla": each.text for each in made.scenarios}
    if taken := next((target for target in texts if target.exists()), None):
        raise UsageError(f"{taken} is there already. Remove it, or name another folder with --out.")
    for target, text in texts.items():
        with saving(target):
            folder.mkdir(parents=True, exist_ok=True)
            target.write_text(text, "utf-8")
        print(f"Wrote {target}.")
    print(f"{counted(len(texts), 'scenario')} from {counted(made.runs, 'random run')}.")
    print_coverage(made.coverage, lists_uncovered=True)
    for fault in made.faults:
        print(f"A random run failed, and no scenario goes that far: {fault}")
    return ALL_WELL
