"""One agent's move: its program, evaluated in the current state."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import Blocked, Evaluation, Suspended
from lipari.runtime.linker import Linker
from lipari.runtime.locations import MEMORY, Key, is_scratch
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.search import Search, SpentError
from lipari.runtime.support import Support
from lipari.runtime.updates import BLANK, HALT, Clash, Update, Updates, unite
from lipari.values.atoms import Element, RuleValue, Value


class Agent(NamedTuple):
    name: Value
    program: RuleValue
    owner: Element | None
    function: Any


class Move:
    """Most moves only change locations, so all else has a default on the class."""

    output: Sequence[str] = ()
    halts = False
    clashes: Sequence[Clash] = ()
    is_blocked = False
    is_suspended = False
    waits: Sequence[tuple[int, Value, Value]] = ()
    reads: set[Key] | None = None
    """All that it depends on, where that is known for every choice open to it."""
    is_unforeseeable = False

    def __init__(self, evaluation: Evaluation, updates: dict[Key, Update]) -> None:
        self.agent = evaluation.mover
        self.answers = evaluation.answers
        self.drawn = evaluation.drawn
        self.updates = updates
        self.changes: dict[Key, Value] = {}
        self.matters = False
        """It changes or prints something. Control memory does not count."""


class Mover:
    def __init__(self, evaluation: Evaluation, linker: Linker, support: Support) -> None:
        self._evaluation, self._linker, self._store = evaluation, linker, evaluation.store
        self._suspensions, self._callbacks = support.suspensions, support.callbacks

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
        name, program, owner, function = agent
        may_suspend = linker.may_suspend
        tracked = tracked or may_suspend
        evaluation.begin(name, owner, tracked)
        updates: Updates = []
        try:
            if may_suspend:
                journal = self._suspensions.begin()
                if journal is not None and journal.program is not program:
                    program = journal.program
                    function = linker.rule(program, owner is not None)[0]
            if linker.has_callbacks:
                self._callbacks.run_before(function, updates)
            else:
                function(updates, OUTERMOST, None)
        except Blocked:
            return self._blocked(may_suspend)
        except Suspended:
            return self._suspended(program)
        finally:
            if self._store.open:
                self._store.unwind()
        if may_suspend:
            self._suspensions.complete(updates)
        if evaluation.memory:
            updates += [(key, value, 0) for key, value in evaluation.memory.items()]
        if evaluation.selections:
            updates = [update for update in updates if not is_scratch(update[0])]
        move = self.with_updates(updates)
        if not move.matters:
            move.is_unforeseeable = evaluation.is_unforeseeable
            if tracked and not (evaluation.answers or evaluation.reads_input or move.changes):
                move.reads = set(evaluation.reads)
        return move

    def _blocked(self, may_suspend: bool) -> Move:
        evaluation = self._evaluation
        move = Move(evaluation, {})
        move.is_blocked, move.waits = True, evaluation.waits
        move.is_unforeseeable = evaluation.is_unforeseeable
        if not evaluation.reads_input:
            move.reads = (
                evaluation.reads | evaluation.wakes if may_suspend else set(evaluation.reads)
            )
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
            move.reads = evaluation.wakes
        return move

    def with_updates(self, updates: Updates) -> Move:
        """The move that has these updates, and those that the evaluation made at once."""
        evaluation, store = self._evaluation, self._store
        state = store.state
        merged, effects, clashes = unite(
            evaluation.at_once + updates if evaluation.at_once else updates, state
        )
        move = Move(evaluation, merged)
        changes = move.changes
        for key, value, _ in merged.values():
            old = state.get(key)
            if old is None and store.with_first_values:
                old = self._first_value(key)
            if type(value) is Edit:
                value = value.applied(old)
            if value is not old and value != old:
                changes[key] = value
                # A name's first letter is no match either, so this needs no test of the type.
                if key[0] != MEMORY:
                    move.matters = True
        if effects or clashes:
            texts = ("" if value is BLANK else value for _, value, _ in effects)
            move.output = [text for text in texts if type(text) is str]
            move.halts = any(value is HALT for _, value, _ in effects)
            move.clashes = clashes
            move.matters = move.matters or bool(move.output or move.halts or clashes)
        return move

    def _first_value(self, key: Key) -> Value:
        """A first value joins the state when it is overwritten, so that a record shows it."""
        value = self._store.held(key)
        if value is not None:
            self._evaluation.drawn[key] = value
        return value
