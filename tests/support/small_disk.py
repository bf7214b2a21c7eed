"""A real disk that can be filled: a small tmpfs in the namespace of one process of the test."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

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
    """As its owner, the only user whom that namespace knows."""
    options = {"user": folder.stat().st_uid, "cwd": "/", "capture_output": True}
    ballast = folder / "ballast"
    fill = ["dd", "if=/dev/zero", f"of={ballast}", "bs=4096", "count=10000"]
    done = subprocess.run(fill, env={"PATH": os.environ["PATH"]}, **options)
    try:
        assert b"No space left" in done.stderr
        yield
    finally:
        subprocess.run(["rm", ballast], check=True, **options)
