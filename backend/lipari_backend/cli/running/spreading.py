"""Spreads seeds over processes, which inherit the loaded model."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from time import monotonic
from typing import Any, Final, TypeAlias

from lipari.seeds.views import Tally
from lipari_backend.cli.memory import has_been_too_large, memory_watched
from lipari_backend.local.errors import UsageError

Trying: TypeAlias = Callable[[range, Callable[[], bool]], Tally]

_SECONDS_BETWEEN_REPORTS: Final = 0.1


def spread(trying: Trying, seeds: range, processes: int) -> Iterator[Tally]:
    """Tallies as they come, which between them have each seed once."""
    if not hasattr(os, "fork"):
        yield from _in_slices(trying, seeds)
        return
    working: dict[Any, tuple[BaseProcess, range]] = {}

    def start(share: range) -> None:
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_work, args=(trying, share, theirs, [ours, *working]))
        process.start()
        working[ours] = process, share
        theirs.close()

    try:
        for index in range(min(processes, len(seeds))):
            start(seeds[index::processes])
        while working:
            pipe: Any = wait(working)[0]
            process, rest = working[pipe]
            try:
                news = pipe.recv()
            except EOFError:
                process.join()
                del working[pipe]
                if process.exitcode:
                    message = f"The process with seed {rest[0]} died, perhaps for want of memory."
                    raise UsageError(message) from None
                if rest:
                    start(rest)
                continue
            if isinstance(news, UsageError):
                raise news
            working[pipe] = process, rest[news.runs :]
            yield news
    finally:
        for process, _ in working.values():
            process.kill()
            process.join()


def _in_slices(trying: Trying, seeds: range) -> Iterator[Tally]:
    def is_enough() -> bool:
        return monotonic() > due or has_been_too_large()

    while seeds:
        due = monotonic() + _SECONDS_BETWEEN_REPORTS
        with memory_watched():
            tally = trying(seeds, is_enough)
        yield tally
        seeds = seeds[tally.runs :]


def _work(trying: Trying, seeds: range, pipe: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # So that sending fails, and this process ends, if the command has been killed.
    for each in inherited:
        each.close()
    with suppress(BrokenPipeError):
        try:
            for tally in _in_slices(trying, seeds):
                pipe.send(tally)
                # The peak never falls again, so a new process has to take over.
                if has_been_too_large():
                    return
        except UsageError as error:
            pipe.send(error)
