"""`lipari lsp`."""

import gc
import logging
import sys

from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.environment import engine_limits
from lipari_backend.lsp.server import create_server


def lsp(stdio: bool) -> int:
    server = create_server(engine_limits())
    # pygls would log a refused rename, which the editor has shown, as an error with a traceback.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # Whatever else writes to standard output must not get between the messages.
    messages, sys.stdout = sys.stdout, sys.stderr
    gc.freeze()
    # Garbage waits for a pause in the typing, unless there is this much of it.
    gc.set_threshold(1_000_000)
    server.start_io(sys.stdin.buffer, messages.buffer)
    return ALL_WELL
