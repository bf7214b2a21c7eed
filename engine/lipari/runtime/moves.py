"""One agent's move: its program, evaluated in the current state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import Blocked, Evaluation, Suspended
from lipari.runtime.linker import Linker
from lipari.runtime.locations import Key, State, is_memory, is_scratch
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.search import Search, SpentError
from lipari.runtime.support import Support
from lipari.runtime.updates import BLANK, HALT, Clash, Update, Updates, unite
from lipari.values.atoms import Element, RuleValue, Value


@dataclass(frozen=True, slots=True)
class Agent:
    name: Value
    program: RuleValue
    owner: Element | None
    function: Any


class Move:
    """Most moves only change locations, so all else has a default on the class."""

    agent: Value
    answers: list[tuple[int, tuple[Value, ...]]]
    drawn: dict[Key, Value]
    updates: dict[Key, Update]
    changes: dict[Key, Value]
    matters: bool
    """It changes or prints something. Control memory does not count."""
    has_effects = False
    """It has any of the next three."""
    output: Sequence[str] = ()
    halts = False
    clashes: Sequence[Clash] = ()
    is_blocked = False
    is_suspended = False
    waits: Sequence[tuple[int, Value, Value]] = ()
    reads: set[Key] | None = None
    """All that it depends on, where that is known for every choice open to it."""
    is_unforeseeable = False


def new_move(evaluation: Evaluation) -> Move:
    """One without updates. A plain function costs less to call than an `__init__`."""
    move = Move()
    move.agent, move.answers, move.drawn = evaluation.mover, evaluation.answers, evaluation.drawn
    move.updates, move.changes, move.matters = {}, {}, False
    return move


def union_of(moves: list[Move], state: State) -> tuple[dict[Key, Update] | None, Sequence[Clash]]:
    """Their updates united, or None if no two of them share a location; and the clashes."""
    if len(moves) == 2 and moves[0].updates.keys().isdisjoint(moves[1].updates):
        return None, ()
    keys = [key for move in moves for key in move.updates]
    if len(set(keys)) == len(keys):
        return None, ()
    merged, _, clashes = unite([each for move in moves for each in move.updates.values()], state)
    return merged, clashes


class Mover:
    def __init__(self, evaluation: Evaluation, linker: Linker, support: Support) -> None:
        self._evaluation, self._linker, self._store = evaluation, linker, evaluation.store
        self._suspensions, self._callbacks = support.suspensions, support.callbacks
        self._with_first_values = self._store.with_first_values
        self._get: Callable[[Key], Value] = self._store.state.get
        self.stand_in: Callable[..., None] | None = None
        """Is called in place of the agent's program, in the next attempt alone."""

    def move(self, agent: Agent, tracked: bool) -> Move:
        """The agent's move. If a choice meets a false `await`, the other choices are tried."""
        if not self._linker.may_block:
            return self.attempt(agent, tracked)
        evaluation = self._evaluation
        oracle = evaluation.oracle
        search = evaluation.oracle = Search(oracle, evaluation.limits.loop_iterations)
        try:
            first = self.attempt(agent, True)
            if not first.is_blocked:
                return first
            return self._other_choices(agent, search, first)
        finally:
            evaluation.oracle = oracle

    def _other_choices(self, agent: Agent, search: Search, blocked: Move) -> Move:
        while search.advance():
            try:
                move = self.attempt(agent, True)
            except SpentError:
                if blocked.reads is not None:
                    blocked.reads |= self._evaluation.reads
                continue
            if not move.is_blocked:
                return move
            blocked.is_unforeseeable |= move.is_unforeseeable
            if move.reads is None:
                blocked.reads = None
            elif blocked.reads is not None:
                blocked.reads |= move.reads
        blocked.is_unforeseeable |= search.budget <= 0
        return blocked

    def attempt(self, agent: Agent, tracked: bool) -> Move:
        """One evaluation, with whatever answers the oracle gives."""
        evaluation, linker = self._evaluation, self._linker
        program, function = agent.program, agent.function
        if self.stand_in is not None:
            function, self.stand_in = self.stand_in, None
        evaluation.begin(agent.name, agent.owner, tracked := tracked or linker.may_suspend)
        updates: Updates = []
        resumed = None
        try:
            if linker.may_suspend:
                resumed = self._suspensions.begin()
                if resumed is not None and resumed is not program:
                    program, function = resumed, linker.rule(resumed, agent.owner is not None)[0]
            if linker.has_callbacks:
                self._callbacks.run_before(function, updates)
            else:
                function(updates, OUTERMOST, None)
        except Blocked:
            return self._blocked()
        except Suspended:
            return self._suspended(program)
        finally:
            if self._store.open:
                self._store.unwind()
        if resumed is not None:
            self._suspensions.complete(updates)
        if linker.has_memory:
            updates = self._with_memory(updates)
        move = self.with_updates(updates)
        if not move.matters:
            move.is_unforeseeable = evaluation.is_unforeseeable
            if tracked and not (evaluation.answers or evaluation.reads_input or move.changes):
                move.reads = set(evaluation.reads)
        return move

    def _with_memory(self, updates: Updates) -> Updates:
        evaluation = self._evaluation
        if evaluation.memory:
            updates += [(key, value, 0) for key, value in evaluation.memory.items()]
        if evaluation.selections:
            return [update for update in updates if not is_scratch(update[0])]
        return updates

    def _blocked(self) -> Move:
        evaluation = self._evaluation
        move = new_move(evaluation)
        move.is_blocked, move.waits = True, evaluation.waits
        move.is_unforeseeable = evaluation.is_unforeseeable
        if not evaluation.reads_input:
            wakes = () if evaluation.journal is None else evaluation.wakes
            move.reads = evaluation.reads.union(wakes)
        return move

    def _suspended(self, program: Value) -> Move:
        evaluation = self._evaluation
        journal = self._suspensions.suspend(program)
        if self._store.open:
            self._store.unwind()
        move = self.with_updates(journal)
        move.is_suspended, move.is_blocked, move.waits = True, not journal, evaluation.waits
        move.is_unforeseeable = evaluation.is_unforeseeable
        if not evaluation.reads_input:
            move.reads = evaluation.wakes or set()
        return move

    def with_updates(self, updates: Updates) -> Move:
        """The move that has these updates, and those that the evaluation made at once."""
        evaluation = self._evaluation
        if evaluation.at_once:
            updates = evaluation.at_once + updates
        move = new_move(evaluation)
        merged = move.updates
        for update in updates:
            merged[update[0]] = update
        if len(merged) != len(updates) or None in merged:
            updates = self._unite(move, updates)
        changes = move.changes
        get = self._held if self._with_first_values else self._get
        for key, value, _ in updates:
            old = get(key)
            if type(value) is Edit:
                value = value.applied(old)
            if value is not old and value != old:
                changes[key] = value
        if changes and not (self._linker.has_memory and all(map(is_memory, changes))):
            move.matters = True
        return move

    def _unite(self, move: Move, updates: Updates) -> Updates:
        move.updates, effects, move.clashes = unite(updates, self._store.state)
        texts = ("" if value is BLANK else value for _, value, _ in effects)
        move.output = [text for text in texts if type(text) is str]
        move.halts = any(value is HALT for _, value, _ in effects)
        move.has_effects = move.matters = bool(move.output or move.halts or move.clashes)
        return list(move.updates.values())

    def _held(self, key: Key) -> Value:
        """A first value joins the state when it is overwritten, so that a record shows it."""
        value = self._get(key)
        if value is None and (value := self._store.held(key)) is not None:
            self._evaluation.drawn[key] = value
        return value
