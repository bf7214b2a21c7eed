"""Programs from outside Python that some tests need."""

import os
import shutil
import warnings
from pathlib import Path

import pytest

# Debian keeps servers off the PATH of ordinary users, and PostgreSQL's off everyone's.
_FOLDERS = ["/usr/sbin", *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)]


def require_for(tests, present, advice):
    """Skips with a warning, but never in CI, where a skip would pass unseen."""
    if present:
        return
    if os.environ.get("CI") == "true":
        pytest.fail(advice)
    warnings.warn(f"{tests} are skipped. {advice}", stacklevel=2)
    pytest.skip(advice)


def server_program(name):
    path = os.pathsep.join([os.environ["PATH"], *map(str, _FOLDERS)])
    found = shutil.which(name, path=path)
    advice = f"There is no {name}: `apt-get install postgresql redis-server nginx-light`."
    require_for("Tests of PostgreSQL and of a cluster", found, advice)
    return found
