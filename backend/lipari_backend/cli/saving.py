"""Tells why a file that a command makes could not be written."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lipari_backend.local.errors import UsageError


@contextmanager
def saving(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"{path} cannot be written: {error.strerror}.") from None
