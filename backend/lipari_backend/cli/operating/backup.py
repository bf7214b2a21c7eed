"""`lipari backup`."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from lipari_backend.cli.operating.installation import (
    describe_rows,
    explaining,
    opened,
    place_of,
    read_settings,
)
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.errors import UsageError
from lipari_backend.operations.backing_up import back_up


def backup(file: str, data: Path | None) -> int:
    settings = read_settings(data=data)
    with (
        explaining(f"{place_of(settings)} cannot be backed up to {file}"),
        opened(settings) as engine,
        _standard_output() if file == "-" else _new_file(Path(file)) as sink,
    ):
        holdings = back_up(engine, sink)
    print(f"Backed up {describe_rows(holdings)}.", file=sys.stderr)
    return ALL_WELL


@contextmanager
def _standard_output() -> Iterator[IO[bytes]]:
    if sys.stdout.isatty():
        raise UsageError("A backup is not for a terminal. Name a file, or redirect the output.")
    yield sys.stdout.buffer
    sys.stdout.buffer.flush()


@contextmanager
def _new_file(path: Path) -> Iterator[IO[bytes]]:
    """It has its name only once it is whole and on the disk, and only its owner can read it."""
    if os.path.lexists(path):
        raise UsageError(f"{path} is there already, and a backup never replaces a file.")
    handle, draft = tempfile.mkstemp(prefix=f".{path.name}.", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as sink:
            yield sink
            sink.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    if sys.platform != "win32":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
