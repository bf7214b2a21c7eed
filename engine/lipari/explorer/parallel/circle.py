"""Copies of this process that work in step with it.

They are forked, since they must inherit the compiled model. Forking directly also starts them
sooner than `multiprocessing` can be imported, and works inside a process that is itself a daemon.
"""

import fcntl
import os
import pickle
import select
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from time import monotonic
from typing import Any, Final, NoReturn

from lipari.explorer.monitor import Monitor, Stopped

_MILLISECONDS_BETWEEN_PULSES: Final = 50
_SECONDS_AWAKE: Final = 0.002
_PIPE_BYTES: Final = 2**18
_LENGTH_BYTES: Final = 8


class _Line:
    """Both ends may speak at once, so each goes on listening while it has something left to say."""

    def __init__(self, incoming: int, outgoing: int, monitor: Monitor) -> None:
        self._incoming, self._outgoing, self._monitor = incoming, outgoing, monitor
        self._unsent = bytearray()
        os.set_blocking(outgoing, False)
        # With room for a whole message, its sender need not wait to be woken in the middle.
        if sys.platform == "linux":
            with suppress(OSError):
                fcntl.fcntl(outgoing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def send(self, message: object) -> None:
        """What the pipe has no room for goes out in `receive` or `flush`."""
        written = pickle.dumps(message)
        self._unsent += len(written).to_bytes(_LENGTH_BYTES) + written
        self._write()

    def receive(self) -> Any:
        return pickle.loads(self._read(int.from_bytes(self._read(_LENGTH_BYTES))))

    def flush(self) -> None:
        while self._unsent:
            self._wait(listens=False)

    def _write(self) -> None:
        try:
            del self._unsent[: os.write(self._outgoing, self._unsent)]
        except BlockingIOError:
            pass
        except OSError:
            _report_death()

    def _read(self, count: int) -> bytes:
        pieces = []
        while count:
            if self._wait(listens=True):
                pieces.append(os.read(self._incoming, min(count, _PIPE_BYTES)) or _report_death())
                count -= len(pieces[-1])
        return b"".join(pieces)

    def _wait(self, *, listens: bool) -> bool:
        """Whether there is something to read."""
        poll = select.poll()
        if listens:
            poll.register(self._incoming, select.POLLIN)
        if self._unsent:
            poll.register(self._outgoing, select.POLLOUT)
        # Most waits are shorter than it takes to wake a core that has gone to sleep.
        bedtime = monotonic() + _SECONDS_AWAKE
        while not (events := poll.poll(0)) and monotonic() < bedtime:
            os.sched_yield()
        ready = dict(events or poll.poll(_MILLISECONDS_BETWEEN_PULSES))
        self._monitor.pulse()
        if self._outgoing in ready:
            self._write()
        return self._incoming in ready

    def close(self) -> None:
        os.close(self._incoming)
        os.close(self._outgoing)


def _report_death() -> NoReturn:
    raise Stopped("one of its processes has died, perhaps for want of memory") from None


class Circle:
    """The process that makes it has the `index` 0, and passes on what the others say."""

    def __init__(self, size: int, monitor: Monitor) -> None:
        self.size, self.index, self._monitor = size, 0, monitor
        self._lines: list[_Line] = []
        self._processes: list[int] = []
        self._lifeline = os.pipe()

    def start(self, work: Callable[[], None]) -> None:
        """Each copy does `work`, and never returns. Raises `OSError`."""
        for index in range(1, self.size):
            up, down = os.pipe(), os.pipe()
            self._lines.append(_Line(up[0], down[1], self._monitor))
            with closing(_Line(down[0], up[1], self._monitor)) as theirs:
                process = os.fork()
                if not process:
                    self._live(index, theirs, work)
            self._processes.append(process)
        self._monitor.count_in(self._processes)

    def _live(self, index: int, own: _Line, work: Callable[[], None]) -> NoReturn:
        try:
            # Ctrl-C and the bounds are the first one's business.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            self._monitor.silence()
            for line in self._lines:
                line.close()
            self.index, self._lines = index, [own]
            os.close(self._lifeline[1])
            threading.Thread(target=self._end_with_the_first, daemon=True).start()
            with suppress(Stopped, MemoryError):
                work()
        except Exception:
            sys.excepthook(*sys.exc_info())
        finally:
            os._exit(0)

    def _end_with_the_first(self) -> None:
        """Even if that is killed while this one is in a step that never ends."""
        os.read(self._lifeline[0], 1)
        os._exit(0)

    def exchange(self, parcels: Sequence[Any]) -> Sequence[Any]:
        """Gives a parcel to each, and waits for one from each. Both are in order of `index`."""
        return self._exchange_with_first(parcels) if self.index else self._pass_on(parcels)

    def _exchange_with_first(self, parcels: Sequence[Any]) -> Sequence[Any]:
        (line,) = self._lines
        line.send([None if index == self.index else each for index, each in enumerate(parcels)])
        received = [line.receive(), *(line.receive() if self.size > 2 else [None])]
        line.flush()
        received[self.index] = parcels[self.index]
        return received

    def _pass_on(self, parcels: Sequence[Any]) -> Sequence[Any]:
        # Its own go out at once. Of two processes, the slower then never has to wait.
        for line, parcel in zip(self._lines, parcels[1:], strict=True):
            line.send(parcel)
        own, *others = zip(*[line.receive() for line in self._lines], strict=True)
        for line, theirs in zip(self._lines, others, strict=True):
            if self.size > 2:
                line.send(theirs)
            line.flush()
        return [parcels[0], *own]

    def gather(self, news: object) -> Sequence[Any]:
        """Each learns the news of all."""
        return self.exchange([news] * self.size)

    def close(self) -> None:
        if self._lifeline[0] < 0:
            return
        self._monitor.count_in([])
        for process in self._processes:
            # A program that ignores the ends of its children has no zombies to wait for.
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)
        for line in self._lines:
            line.close()
        for end in self._lifeline:
            os.close(end)
        self._lifeline = (-1, -1)
