"""A step in time: the free machines pick, and the tasks that end first complete.

Which tasks those are is for the caller to say. A run knows when each is due; the explorer tries
every order that the intervals allow.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Final

from lipari.runtime.locations import Key
from lipari.runtime.moves import Move
from lipari.runtime.reports import Remark, Report
from lipari.runtime.scheduler import StepClashError
from lipari.runtime.timed.layout import BOARD, TIME, Task, in_units, members_of
from lipari.runtime.timed.picking import MainMachine, Pick, TimedMover
from lipari.runtime.updates import Clash
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

_MOST_KEPT: Final = 4_096


class ExhaustedError(ModelError):
    def __init__(self, report: Report) -> None:
        super().__init__(report.message)
        self.report = report


class _Teams(dict[int, tuple[MainMachine, ...]]):
    def __init__(self, machines: Sequence[MainMachine]) -> None:
        self._machines = machines

    def __missing__(self, bits: int) -> tuple[MainMachine, ...]:
        if len(self) > _MOST_KEPT:
            self.clear()
        team = self[bits] = tuple(self._machines[index] for index in members_of(bits))
        return team


class Clock:
    """A board here is a `Board` as a plain tuple. `notes` are the step's hidden changes so far."""

    def __init__(self, mover: TimedMover) -> None:
        self.mover, self._state = mover, mover.evaluation.store.state
        self.teams = _Teams(mover.machines)
        """The machines in each set of bits."""
        self._sizes = [each.size for each in mover.timing.resources]
        self._readers: dict[Key, int] = {}
        for machine in mover.machines:
            for name in machine.reads if machine.may_wait else ():
                self._readers[name] = self._readers.get(name, 0) | machine.bit

    def started(self, picks: Iterable[tuple[MainMachine, Pick]], notes: dict[Key, Any]) -> Any:
        """The board once each free machine has picked."""
        state = self._state
        _, timed, waiting, ready, woken, signalled, holding = state[BOARD]
        for machine, (_, task, _, _, waits) in picks:
            if task is None:
                continue
            bit = machine.bit
            if state.get(machine.task_key) != task:
                notes[machine.task_key] = task
            if task[2]:
                holding |= bit
            if not waits:
                timed |= bit
            elif signalled & bit:
                ready, woken = ready | bit, woken | bit
            else:
                waiting |= bit
        return 0, timed, waiting, ready, woken, 0, holding

    def task(self, machine: MainMachine, notes: Mapping[Key, Any]) -> Any:
        return notes.get(machine.task_key) or self._state[machine.task_key]

    def holders(self, board: Any, due: int, advances: bool) -> int:
        """A task that ends at the instant at which it starts holds nothing."""
        _, timed, _, ready, _, _, holding = board
        certain: int = holding if advances or not due | ready else holding & timed & ~due
        return certain

    def in_use(self, holders: int, notes: Mapping[Key, Any]) -> tuple[int, ...]:
        held = [self.task(machine, notes)[2] for machine in self.teams[holders]]
        if len(held) == 1:
            return tuple(held[0])
        return tuple(map(sum, zip(*held, strict=True))) if held else (0,) * len(self._sizes)

    def require_room(self, amounts: Sequence[int], holders: int, notes: Mapping[Key, Any]) -> None:
        for index, size in enumerate(self._sizes):
            if amounts[index] > size:
                raise ExhaustedError(self._exhaustion(index, amounts[index], holders, notes))

    def _exhaustion(self, index: int, total: int, holders: int, notes: Mapping[Key, Any]) -> Report:
        mover = self.mover
        resource, scale = mover.timing.resources[index], mover.timing.scale
        parts, remarks = [], []
        for machine in self.teams[holders]:
            task = Task(*self.task(machine, notes))
            if task.amounts[index]:
                rule, amount = mover.rules[task.rule], in_units(task.amounts[index], scale)
                parts.append(f"{machine.name} holds {amount} in {rule.label}")
                remarks.append(Remark(f"{machine.name} holds {amount}", mover.site_of(rule)))
        when = "" if mover.asks == "nothing" else f" at time {in_units(self._state[TIME], scale)}"
        message = (
            f"`{resource.name}` is exhausted{when}: {in_units(total, scale)} is needed, and its "
            f"size is {in_units(resource.size, scale)}. {', '.join(parts)}."
        )
        return Report(message, tuple(remarks))

    def complete(
        self, board: Any, due: int, advances: bool, moves: dict[Value, Move], notes: dict[Key, Any]
    ) -> dict[Key, Value]:
        """Gives what changes in the environment, and puts the updates into `moves`."""
        _, timed, waiting, ready, woken, _, holding = board
        done, signals = due | ready, 0
        changes: dict[Key, Value] = {}
        writers: dict[Key, Move] = {}
        for machine in self.teams[done]:
            task = notes.get(machine.task_key) or self._state[machine.task_key]
            if task[3]:
                move = moves[machine.agent] = self._applying(machine, task, moves, writers)
                changes.update(move.changes)
                signals |= self._readers_of(move.changes) & ~machine.bit
        if advances:
            woken = 0
        wakes = waiting & (signals | ~woken) if done else 0
        rest = waiting & ~wakes, wakes, woken | wakes, signals & done, holding & ~done
        notes[BOARD] = done, timed & ~done, *rest
        return changes

    def _applying(
        self, machine: MainMachine, task: Any, moves: dict[Value, Move], writers: dict[Key, Move]
    ) -> Move:
        move, state = self.mover.idle_move(machine.agent), self._state
        if machine.agent in moves:
            move.answers = moves[machine.agent].answers
        move.updates = self.mover.updates_of(task)
        for key, update in move.updates.items():
            other = writers.setdefault(key, move)
            if other is not move and other.updates[key][1] != update[1]:
                raise StepClashError(Clash(other.updates[key], update), (other.agent, move.agent))
            if state.get(key) != update[1]:
                move.changes[key], move.matters = update[1], True
        return move

    def _readers_of(self, keys: Iterable[Key]) -> int:
        readers = 0
        for key in keys:
            readers |= self._readers.get(key, 0)
        return readers

    def after_edit(self, keys: Iterable[Key]) -> Any:
        """The board after a change from outside, which is a signal like any other."""
        free, timed, waiting, ready, woken, signalled, holding = self._state[BOARD]
        signals = self._readers_of(keys)
        wakes = waiting & signals
        rest = ready | wakes, woken | wakes, signalled | (free & signals), holding
        return free, timed, waiting & ~wakes, *rest
