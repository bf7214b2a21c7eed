"""The page's types are committed, so that it builds without Python. They must not go stale."""

import os
import subprocess
import sys

from tests.browser.tools import FRONTEND, require_node_modules


def test_the_committed_types_are_those_of_the_servers_schema():
    require_node_modules()
    check = subprocess.run(
        ["node", FRONTEND / "scripts/generate-api.js", "--check"],
        env={**os.environ, "LIPARI_PYTHON": sys.executable},
        capture_output=True,
        text=True,
    )
    assert check.returncode == 0, check.stderr
