"""Starts worker processes: on Linux as copies of a template, which has done the slow importing."""

import asyncio
import socket
import sys
from asyncio import StreamReader, StreamWriter
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from lipari_backend.settings import Settings

# Windows has no fork, and the libraries of macOS do not survive one.
FORKS = sys.platform == "linux"


class Launcher:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._children: list[Process] = []
        self._template: socket.socket | None = None
        self._door = asyncio.Lock()

    async def launch(self, duty: str) -> tuple[StreamReader, StreamWriter]:
        """The line to a new worker, which leaves when it finds it shut."""
        if not FORKS:
            process = await self._spawn(duty)
            assert process.stdin and process.stdout
            return process.stdout, process.stdin
        ours, theirs = socket.socketpair()
        try:
            with theirs:
                await self._order_copy(duty, theirs)
            return await asyncio.open_connection(sock=ours)
        except BaseException:
            ours.close()
            raise

    async def _order_copy(self, duty: str, line: socket.socket) -> None:
        async with self._door:
            if self._template:
                with suppress(ConnectionError):
                    socket.send_fds(self._template, [duty.encode()], [line.fileno()])
                    return
                self._template.close()
                self._template = None
            ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
            with theirs, ours:
                await self._spawn("template", theirs.fileno())
                self._template = ours.dup()
            self._template.setblocking(False)
            socket.send_fds(self._template, [duty.encode()], [line.fileno()])

    async def _spawn(self, role: str, *descriptors: int) -> Process:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "lipari_backend.workers.main", role),
            *map(str, descriptors),
            stdin=PIPE,
            stdout=PIPE,
            pass_fds=descriptors,
            # Ctrl-C at the terminal is for the server, which then stops its workers in good order.
            # Not a session of its own: Linux shares the cores out among those, whatever is nice.
            process_group=None if sys.platform == "win32" else 0,
        )
        self._children = [process, *(each for each in self._children if each.returncode is None)]
        assert process.stdin
        process.stdin.write(self._settings.for_worker().encode() + b"\n")
        return process

    async def close(self) -> None:
        if self._template:
            self._template.close()
        for process in self._children:
            with suppress(ProcessLookupError):
                process.kill()
            await process.communicate(b"")
