"""A process that does no job, and only makes copies of itself. They share its memory."""

import os
import signal
import socket
from contextlib import suppress
from typing import Final

_LONGEST_DUTY: Final = 100


def copy_on_order(descriptor: int) -> tuple[str, int] | None:
    """Returns in each copy, with its duty and its line. The template, when the server goes."""
    signal.signal(signal.SIGCHLD, _bury)
    with socket.socket(fileno=descriptor) as orders:
        while True:
            duty, lines, _, _ = socket.recv_fds(orders, _LONGEST_DUTY, 1)
            if not duty:
                return None
            for line in lines:
                # If the system has no room for a copy, the server sees one that has died.
                with suppress(OSError):
                    if os.fork() == 0:
                        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                        return duty.decode(), line
                os.close(line)


def _bury(_signal: int, _frame: object) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
