"""Tells of the errors and warnings in a model's text."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TextIO

from lipari.core.diagnostics import render
from lipari.core.reading import Reading
from lipari.loading import LoadError
from lipari_backend.cli.status import BAD_CALL

Options = ParamSpec("Options")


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
