"""The search in several processes, each of which owns the states with certain hashes.

All must pack states alike, so a process that meets a new value asks the leader, whose log of values
every one of them follows.
"""

import marshal
import multiprocessing
import os
import signal
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from multiprocessing.connection import Connection, wait
from typing import Any, Final

from lipari.core.source import Span
from lipari.explorer.monitor import Monitor, Stopped
from lipari.explorer.packing import SCATTER, Packing
from lipari.explorer.search import Shard, Tally, tally
from lipari.explorer.space import Space
from lipari.recording.codec import decode, encode
from lipari.runtime.locations import Key
from lipari.runtime.store import ABSENT

_SECONDS_BETWEEN_PULSES: Final = 0.05


def _written(entries: Sequence[tuple[Key, Any]]) -> str:
    return encode([(key,) if value is ABSENT else (key, value) for key, value in entries])


def _follow(packing: Packing, written: str) -> None:
    for key, *value in decode(written):
        packing.add(key, value[0] if value else ABSENT)


class Team:
    @classmethod
    def of(cls, shard: Shard, size: int, monitor: Monitor) -> "Team | None":
        """None where processes cannot be forked: they must inherit the compiled model."""
        return cls(shard, size, monitor) if hasattr(os, "fork") else None

    def __init__(self, shard: Shard, size: int, monitor: Monitor) -> None:
        self._monitor, self._packing = monitor, shard.space.machine.packing
        self._pipes: list[Connection] = []
        self._processes = []
        context = multiprocessing.get_context("fork")
        shard.close()
        for index in range(size):
            ours, theirs = context.Pipe()
            self._pipes.append(ours)
            member = _Member(shard.space, theirs, index, size)
            arguments = (shard.levels(), self._pipes)
            process = context.Process(target=member.serve, args=arguments, daemon=True)
            process.start()
            theirs.close()
            self._processes.append(process)
            monitor.processes += filter(None, [process.pid])
        self._told = dict.fromkeys(self._pipes, len(self._packing.log))
        self._descends = False

    def _news(self, pipe: Connection) -> str:
        log, told = self._packing.log, self._told[pipe]
        self._told[pipe] = len(log)
        return _written(log[told:])

    def _ask(self, order: str, arguments: Sequence[Any] | None = None) -> list[Any]:
        """Has each member call its method `order`, with its own of the `arguments`."""
        try:
            for index, pipe in enumerate(self._pipes):
                pipe.send((self._news(pipe), order, arguments[index] if arguments else ()))
            answers: dict[Any, Any] = {}
            while len(answers) < len(self._pipes):
                self._monitor.pulse()
                ready: list[Any] = wait(self._pipes, _SECONDS_BETWEEN_PULSES)
                for pipe in ready:
                    is_answer, message = pipe.recv()
                    if is_answer:
                        answers[pipe] = message
                    else:
                        _follow(self._packing, message)
                        pipe.send(self._news(pipe))
        except (EOFError, OSError):
            raise Stopped("one of its processes has died, perhaps for want of memory") from None
        return [answers[pipe] for pipe in self._pipes]

    def round(self, room: int | None, *, checks: bool) -> Tally:
        descends, self._descends = self._descends, False
        parcels = zip(*self._ask("expand", [(descends,)] * len(self._pipes)), strict=True)
        tallies: list[Tally] = self._ask("admit", [(each, room, checks) for each in parcels])
        return Tally(
            sum(each.admitted for each in tallies),
            sum(each.expanded for each in tallies),
            next(filter(None, (each.here for each in tallies)), None),
            next(filter(None, (each.further for each in tallies)), None),
            any(each.overflows for each in tallies),
        )

    def descend(self) -> None:
        # It goes out with the next round, which saves waiting for everyone once more.
        self._descends = True

    def levels(self) -> list[list[int]]:
        shares = [marshal.loads(each) for each in self._ask("levels")]
        return [list(chain(*level)) for level in zip(*shares, strict=True)]

    def fired(self) -> set[Span]:
        return set().union(*self._ask("fired"))

    def close(self) -> None:
        self._monitor.processes = []
        for process in self._processes:
            process.kill()
            process.join()
        for pipe in self._pipes:
            pipe.close()


class _Member:
    _shard: Shard

    def __init__(self, space: Space, pipe: Connection, index: int, size: int) -> None:
        self._space, self._pipe, self._index, self._size = space, pipe, index, size
        self._packing = space.machine.packing

    def serve(self, levels: list[list[int]], inherited: list[Connection]) -> None:
        # Ctrl-C and the bounds are the leader's business, and a closed pipe tells of its end.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        self._space.machine.monitor.silence()
        for pipe in inherited:
            pipe.close()
        self._packing.admit = self._ask_for_code
        self._shard = Shard(self._space, [self._dealt(level)[self._index] for level in levels])
        with suppress(EOFError, OSError, MemoryError):
            while True:
                news, order, arguments = self._pipe.recv()
                _follow(self._packing, news)
                self._pipe.send((True, getattr(self, order)(*arguments)))

    def _ask_for_code(self, key: Key, value: Any) -> None:
        self._pipe.send((False, _written([(key, value)])))
        _follow(self._packing, self._pipe.recv())

    def _dealt(self, states: Iterable[int]) -> list[list[int]]:
        hands: list[list[int]] = [[] for _ in range(self._size)]
        # The lowest bits are left to spread each hand over its own hash table.
        width = SCATTER // self._size + 1
        for state in states:
            hands[(state & SCATTER) // width].append(state)
        return hands

    def expand(self, descends: bool) -> list[bytes]:
        if descends:
            self._shard.descend()
        found, self._expanded, self._discovery = self._shard.expand()
        hands = self._dealt(found)
        self._own, hands[self._index] = hands[self._index], []
        return [marshal.dumps(hand) for hand in hands]

    def admit(self, parcels: Sequence[bytes], room: int | None, checks: bool) -> Tally:
        found = self._shard.unseen(chain(*map(marshal.loads, parcels)))
        found.update(self._own)
        self._space.machine.monitor.states += len(found)
        arrival = self._shard.admit(found, room, checks=checks)
        return tally(self._expanded, self._discovery, *arrival)

    def levels(self) -> bytes:
        return marshal.dumps(self._shard.levels())

    def fired(self) -> set[Span]:
        return self._shard.fired()
