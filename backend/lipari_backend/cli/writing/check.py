"""`lipari check`."""

import sys
from collections import Counter

from lipari.advice.advising import advised
from lipari.loading import load
from lipari_backend.cli.problems import print_problems
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.wording import counted


def check(files: list[str], offline: bool, locked: bool) -> int:
    limits = engine_limits()
    found: Counter[str] = Counter()
    for file in files:
        loader = DiskLoader(limits, offline=offline, locked=locked)
        reading = advised(load(file_name(file), loader, limits))
        if not reading.has_errors:
            loader.keep()
        print_problems(reading, sys.stdout)
        found.update(each.severity for each in reading.diagnostics)
    counts = [counted(found[kind], kind) for kind in ("error", "warning", "hint") if found[kind]]
    print(f"Checked {counted(len(files), 'file')}: {', '.join(counts) or 'no problems'}.")
    return BAD_CALL if found["error"] else ALL_WELL
