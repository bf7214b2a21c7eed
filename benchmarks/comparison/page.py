"""Workloads as the page runs them: in a server's worker, recorded, stored and streamed.

It reads `[file, steps]` and answers `[output, seconds]`, a line of JSON each. It is a process of
its own, since a child's peak memory is never reported as less than its parent's.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from tests.support.client import Client
from tests.support.server import Server


def _timed(client: Client, file: Path, steps: int | None) -> tuple[str, float]:
    """From asking for a run until its last frame is there. Without `steps` it ends by itself."""
    project = client.project({file.name: file.read_text()})
    before = time.perf_counter()
    run = project.start(file.name, seed=1)
    if steps is None:
        run.finish()
    else:
        run.step(steps)
    seconds = time.perf_counter() - before
    said = [line["text"] for line in run.output()["lines"]]
    rows = run.view(locations_containing="checksum")["locations"]
    said += [f"{row['location']} {row['value']}" for row in rows]
    return "\n".join(said), seconds


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        Client(server) as client,
    ):
        client.sign_in()
        for file, steps in map(json.loads, sys.stdin):
            print(json.dumps(_timed(client, Path(file), steps)), flush=True)


if __name__ == "__main__":
    main()
