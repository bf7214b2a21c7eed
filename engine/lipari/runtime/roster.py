"""Who the agents are, and which of them may move. All of it can be rebuilt from the state."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Sequence
from typing import Any

from lipari.core.specification import AGENTS, PROGRAM
from lipari.runtime.linker import Linker
from lipari.runtime.locations import OWNER, STEERED, Key, State
from lipari.runtime.moves import Agent
from lipari.values.atoms import Constant, Element, RuleValue, Value
from lipari.values.errors import ModelError
from lipari.values.order import order_key
from lipari.values.text import brief


class NoProgramError(ModelError):
    def __init__(self, agent: Value, message: str) -> None:
        super().__init__(message)
        self.key = (PROGRAM, agent)


class Roster:
    def __init__(self, state: State, linker: Linker) -> None:
        self._state, self._linker = state, linker
        declared = linker.main.specification.agents
        self._declared: dict[Value, int] = {Constant(a.name): i for i, a in enumerate(declared)}
        self._ranks: dict[Value, Any] = {}
        self._everyone: list[Value] | None = None
        self._rank_of = self._ranks.__getitem__
        self._is_awake: set[Value] = set()
        self.agents: dict[Value, Agent] = {}
        self.awake: list[Value] = []
        """Declared agents first, then the others in the canonical order."""
        self.keys: dict[Key, Value] = {AGENTS: None}
        """The locations that bear on who is an agent, each with its agent."""

    def review(self, names: Iterable[Value], is_asleep: Any) -> None:
        state = self._state
        members = state.get(AGENTS, ())
        for name in names:
            watched = ((PROGRAM, name), (STEERED, name))
            program = None
            if name in members:
                self.keys.update(dict.fromkeys(watched, name))
                program = None if watched[1] in state else state.get(watched[0])
            else:
                for key in watched:
                    self.keys.pop(key, None)
            known = self.agents.get(name)
            if program is None and known is not None:
                self.put_to_sleep(name)
                del self.agents[name], self._ranks[name]
                self._everyone = None
            elif program is not None:
                self.agents[name] = self.agent(name)
                if known is None:
                    self._ranks[name] = self._rank(name)
                    self._everyone = None
                if not is_asleep(name):
                    self.wake(name)

    def _rank(self, name: Value) -> Any:
        return self._declared.get(name, len(self._declared)), order_key(name)

    def agent(self, name: Value) -> Agent:
        """As the state has it now."""
        program = self._state.get((PROGRAM, name))
        if not isinstance(program, RuleValue):
            raise NoProgramError(
                name, f"The program of {brief(name)} must be a rule, not {brief(program)}."
            )
        is_instance = isinstance(name, Element) and name.module_file is not None
        owner: Any = name if is_instance else self._state.get((OWNER, name))
        function, count = self._linker.rule(program, owner is not None)
        if count:
            raise NoProgramError(
                name,
                f"`{program.name}` has parameters, so it cannot be the program of {brief(name)}.",
            )
        return Agent(name, program, owner, function)

    def wake(self, name: Value) -> None:
        if name in self._ranks and name not in self._is_awake:
            self._is_awake.add(name)
            insort(self.awake, name, key=self._rank_of)

    def put_to_sleep(self, name: Value) -> None:
        if name in self._is_awake:
            self._is_awake.remove(name)
            del self.awake[bisect_left(self.awake, self._ranks[name], key=self._rank_of)]

    def everyone(self) -> list[Value]:
        if self._everyone is None:
            self._everyone = sorted(self.agents, key=self._rank_of)
        return self._everyone

    def in_turn_after(self, last: Value) -> Sequence[Value]:
        everyone = self.everyone()
        if last is None:
            return everyone
        index = bisect_right(everyone, self._rank(last), key=self._rank_of)
        return everyone[index:] + everyone[:index]
