"""Agents that need not be evaluated until something that they have read changes.

That an agent rests is part of the state, so a resumed run schedules just as one that never stopped.
"""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

from lipari.runtime.locations import REST, Key, State, head_of
from lipari.values.atoms import Value

Status: TypeAlias = Literal["idle", "blocked", "waiting", "restless"]


class Rest(NamedTuple):
    status: Status
    """A `restless` agent does move. It is only spared asking again whether it could rest."""
    reads: Any
    step: int = 0
    """When it began to turn through its `orbit`, or for a restless agent, when to ask again."""
    waits: Any = ()
    """`[file, start, end, instance, entry]` for each place at which it is held up."""
    orbit: Any = ()
    """The control memory after each of the idle moves that it is spared."""
    loop_start: int = 0

    def memory_after(self, step: int) -> Iterable[tuple[Key, Value]]:
        moves, length = step - self.step, len(self.orbit)
        if moves >= length:
            moves = self.loop_start + (moves - self.loop_start) % (length - self.loop_start)
        pairs: Iterable[tuple[Key, Value]] = self.orbit[moves]
        return pairs


def rest_of(state: State, agent: Value) -> Rest | None:
    stored = state.get((REST, agent))
    return None if stored is None else Rest(*stored)


class Watchers:
    """Which resting agents each location would wake. It can be rebuilt from the state."""

    def __init__(self, state: State) -> None:
        self.by_key: dict[Key, set[Value]] = {}
        self.rests: dict[Value, Rest] = {}
        for key, stored in state.items():
            if head_of(key) == REST:
                self.add(key[1], Rest(*stored))

    def add(self, agent: Value, rest: Rest) -> None:
        self.rests[agent] = rest
        by_key = self.by_key
        for key in rest.reads:
            if key in by_key:
                by_key[key].add(agent)
            else:
                by_key[key] = {agent}

    def remove(self, agent: Value) -> Rest:
        rest = self.rests.pop(agent)
        by_key = self.by_key
        for key in rest.reads:
            watching = by_key[key]
            watching.discard(agent)
            if not watching:
                del by_key[key]
        return rest
