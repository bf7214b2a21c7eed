"""A real disk that can be filled: a small tmpfs in the namespace of one process of the test."""

import errno
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.programs import require_for

_MOUNT = 'mount -t tmpfs -o size=24m,mode=700 small "$0" && exec "$@"'


def on_small_disk(folder):
    """The start of a command whose rest sees such a disk at `folder`."""
    return ["unshare", "--map-root-user", "--mount", "sh", "-c", _MOUNT, str(folder)]


def require_small_disks():
    folder = tempfile.gettempdir()
    works = shutil.which("unshare") and subprocess.call([*on_small_disk(folder), "true"]) == 0
    require_for("Tests of a full disk", works, "They need Linux with user namespaces.")


def as_seen_by(process, folder):
    return Path(f"/proc/{process.pid}/root{folder}")


@contextmanager
def filled(folder):
    ballast = folder / "ballast"
    with ballast.open("wb", buffering=0) as file, pytest.raises(OSError) as full:
        for _ in range(10_000):
            file.write(bytes(4096))
    try:
        assert full.value.errno == errno.ENOSPC
        yield
    finally:
        ballast.unlink()
