"""Agents that need not be evaluated until something that they have read changes.

That an agent rests is part of the state, so a resumed run schedules just as one that never stopped.
"""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

from lipari.runtime.locations import REST, Key, State, head_of
from lipari.runtime.roster import Roster
from lipari.runtime.steps import Step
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


class Sleepers:
    """Puts agents to rest, and wakes them. Its tables can be rebuilt from the state."""

    def __init__(self, state: State, roster: Roster) -> None:
        self._state, self._roster = state, roster
        self.rests: dict[Value, Rest] = {
            key[1]: Rest(*stored) for key, stored in state.items() if head_of(key) == REST
        }
        self.watching: dict[Key, set[Value]] = {}
        """The agents that each location would wake."""
        for agent, rest in self.rests.items():
            for key in rest.reads:
                self.watching.setdefault(key, set()).add(agent)

    def is_asleep(self, agent: Value) -> bool:
        rest = self.rests.get(agent)
        return rest is not None and rest.status != "restless"

    def follow(
        self, step: Step, number: int, found: dict[Value, Rest | None], changes: dict[Key, Value]
    ) -> None:
        """`found` is what the step has found out about who may rest."""
        watching = self.watching
        for agent, rest in found.items():
            if agent in self.rests:
                self.wake(step, number, agent)
            if rest is not None:
                self.rests[agent] = rest
                place = REST, agent
                step.after[place] = self._state[place] = rest[:]
                for key in rest.reads:
                    if key in watching:
                        watching[key].add(agent)
                    else:
                        watching[key] = {agent}
                if rest.status != "restless":
                    self._roster.put_to_sleep(agent)
        for key in changes:
            if key in watching:
                for agent in [*watching[key]]:
                    self.wake(step, number, agent)

    def wake(self, step: Step, number: int, agent: Value) -> None:
        state, watching, rest = self._state, self.watching, self.rests.pop(agent)
        for key in rest.reads:
            if len(watching[key]) == 1:
                del watching[key]
            else:
                watching[key].remove(agent)
        place = REST, agent
        step.after[place] = None
        del state[place]
        if rest.orbit:
            for key, value in rest.memory_after(number):
                step.settle(state, key, value)
        self._roster.wake(agent)
