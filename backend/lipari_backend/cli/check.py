"""`lipari check`."""

import os
import sys
from collections import Counter
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TextIO

from lipari.core.diagnostics import render
from lipari.core.reading import Reading
from lipari.loading import LoadError, load
from lipari_backend.cli.disk import DiskLoader
from lipari_backend.cli.environment import engine_limits
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_registry.references import is_url

Options = ParamSpec("Options")


def check(files: list[str], offline: bool, locked: bool) -> int:
    # Imported late, since `lipari run` shares this module.
    from lipari.advice.advising import advised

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


def file_name(given: str) -> str:
    """The one name of a file, however it is reached."""
    return given if is_url(given) else os.path.normpath(given)


def reporting_load_errors(command: Callable[Options, int]) -> Callable[Options, int]:
    """For a command that needs a sound model. Not in `main`, which starts without the engine."""

    @wraps(command)
    def reporting(*arguments: Options.args, **options: Options.kwargs) -> int:
        try:
            return command(*arguments, **options)
        except LoadError as error:
            print_problems(error.reading, sys.stderr, hints=False)
            return BAD_CALL

    return reporting


def print_problems(reading: Reading, stream: TextIO, *, hints: bool = True) -> None:
    for diagnostic in reading.diagnostics:
        if hints or diagnostic.severity != "hint":
            print(render(diagnostic, reading.sources), end="\n\n", file=stream)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
