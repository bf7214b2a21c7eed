"""What a timed run keeps in its state. It is enough to show a stored run without its model."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple

from lipari.runtime.locations import Key
from lipari.values.atoms import Number, number

LEGEND: Final = "$legend"  # a `Legend`, which never changes
TIME: Final = "$time"  # the clock, in ticks
BOARD: Final = "$board"  # a `Board`
USE: Final = "$use"  # [instant, the amount of each resource in use from then on]
STALL: Final = "$stall"  # how many steps have been made since time last passed
LANDMARK: Final = "$landmark"  # an earlier state of this instant, with no choice made since
DRAWS: Final = "$draws"  # a `Draw` for durations, and one for amounts


def task_key(machine: str) -> str:
    """Holds the machine's latest `Task`. The board tells whether that is still pending."""
    return f"$task {machine}"


def due_key(machine: str) -> str:
    """Holds the instant at which the machine's latest task ends, unless that waits."""
    return f"$due {machine}"


class Legend(NamedTuple):
    scale: int
    machines: Sequence[str]
    resources: Sequence[tuple[str, int]]
    """Each with its size."""
    rules: Sequence[tuple[str, str, str, int, int]]
    """The machine, label and title of each, and where its text starts and ends."""

    def in_units(self, ticks: int) -> Number:
        return in_units(ticks, self.scale)

    def name_of(self, rule: int) -> str:
        _, label, title, _, _ = self.rules[rule]
        return f"{label}: {title}" if title else label

    def activity(self, state: Mapping[Key, Any], machine: str) -> tuple[str, str | None]:
        """A word for what the machine is doing, and in which rule."""
        board, bit = Board(*state[BOARD]), 1 << self.machines.index(machine)
        if not bit & (board.timed | board.waiting | board.ready):
            return "ready" if bit & board.free else "stopped", None
        rule = self.name_of(Task(*state[task_key(machine)]).rule)
        if bit & board.timed:
            return "busy", f"until {self.in_units(state[due_key(machine)])} with {rule}"
        return "waiting", f"in {rule}"


class Task(NamedTuple):
    """A rule that a main machine has picked. Rules are numbered as in the legend."""

    rule: int
    timed_by: int
    amounts: Sequence[int]
    """One for each resource, or none if it uses none."""
    updates: Sequence[tuple[Key, Any, int]]
    """Each with the start of its assignment in the text."""


class Board(NamedTuple):
    """Sets of main machines, with a bit for each. One in none of the first four has stopped."""

    free: int
    timed: int = 0
    waiting: int = 0
    """In a `next` rule, and not woken yet."""
    ready: int = 0
    """Woken: the rule completes in the coming step."""
    woken: int = 0
    """Those that have been woken at this instant."""
    signalled: int = 0
    """The free ones that got a signal as they became free."""
    holding: int = 0
    """Those whose pending task uses a resource."""


def in_units(ticks: int, scale: int) -> Number:
    return number(ticks / scale) if ticks % scale else ticks // scale


def legend_of(state: Mapping[Key, Any]) -> Legend | None:
    return Legend(*state[LEGEND]) if LEGEND in state else None


def members_of(machines: int) -> Iterator[int]:
    return (index for index in range(machines.bit_length()) if machines >> index & 1)


class Usage:
    """The instants at which the use of each resource changes, gathered from a run's steps."""

    def __init__(self) -> None:
        self._changes: list[tuple[int, Sequence[int]]] = []

    def add(self, notes: Mapping[Key, Any]) -> None:
        """`notes` are a step's `after`, or a failed step's `before`."""
        if change := notes.get(USE):
            if self._changes and self._changes[-1][0] == change[0]:
                self._changes.pop()
            self._changes.append(change)

    def levels(self, resource: int) -> Iterator[tuple[int, int]]:
        """Each instant, with the amount in use from then on."""
        level = 0
        for instant, amounts in self._changes:
            if amounts[resource] != level:
                level = amounts[resource]
                yield instant, level

    def report(self, state: Mapping[Key, Any]) -> dict[str, object]:
        """What the JSON report of a run says of time and resources."""
        legend = legend_of(state) or Legend(1, (), (), ())
        resources = {
            name: [list(map(legend.in_units, pair)) for pair in self.levels(index)]
            for index, (name, _) in enumerate(legend.resources)
        }
        return {"time": legend.in_units(state.get(TIME, 0)), "resources": resources}
