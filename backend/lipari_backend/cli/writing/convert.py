"""`lipari convert`."""

import sys
from pathlib import PurePath

from lipari.conversion.writing import as_lipari
from lipari.loading import Files
from lipari.notations.recognition import PLUSCAL, by_extension
from lipari_backend.cli.problems import print_problems, reporting_load_errors
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError


@reporting_load_errors
def convert(file: str, config: str | None, offline: bool, locked: bool) -> int:
    if by_extension(file) is not PLUSCAL:
        raise UsageError(f"convert reads PlusCal from a .tla file, and {file} is none.")
    limits = engine_limits()
    disk = DiskLoader(limits, offline=offline, locked=locked)
    files = Files(disk, limits, config and file_name(config))
    reading = files.runnable(file_name(file))
    disk.keep()
    print_problems(reading, sys.stderr, hints=False)
    names = ", ".join(PurePath(name).name for name in reading.sources)
    text = as_lipari(reading.specification, f"A control-state ASM, converted from {names}.")
    # A `.lip` file is UTF-8, whatever the terminal's encoding is.
    sys.stdout.buffer.write(text.encode(errors="replace"))
    return ALL_WELL
