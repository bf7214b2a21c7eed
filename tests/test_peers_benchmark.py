"""The benchmark against other tools, with a script in the place of the peer."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODEL = 'CoreASM One use Standard init Go rule Go = { print "checksum 7" program(self) := undef }'


@pytest.mark.parametrize(
    ("peer_says", "status", "expected"),
    [
        (None, 0, "CoreASM is skipped: PEER_COREASM not set."),
        ("checksum 7", 1, "MISSED: at least 1"),
        ("checksum 8", 2, "The answers for startup.casm differ"),
        ("no luck", 2, "CoreASM gives no answer for startup.casm:\nno luck"),
    ],
)
def test_a_peer_is_skipped_or_must_agree(tmp_path, peer_says, status, expected):
    (tmp_path / "coreasm/bench").mkdir(parents=True)
    (tmp_path / "coreasm/bench/startup.casm").write_text(MODEL)
    # It does nothing but print, so it needs less processor time than Lipari.
    peer = shlex.join([sys.executable, "-S", "-c", f"print({peer_says!r})"]) if peer_says else ""
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.peers", str(tmp_path), "--repeats", "1", "--cpu"],
        cwd=ROOT,
        env={**os.environ, "PEER_COREASM": peer},
        capture_output=True,
        text=True,
        check=False,
    )
    assert expected in done.stdout + done.stderr
    assert done.returncode == status
