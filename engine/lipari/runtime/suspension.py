"""Suspended moves, and `await`.

A suspended move is a journal in the state: what it has read, and what it was told. It goes on by
being evaluated again from the start, with those reads laid over the state.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from lipari.runtime.evaluation import Blocked, Evaluation, Suspended
from lipari.runtime.locations import ANSWER, MOVE, Key, head_of, is_scratch
from lipari.runtime.store import ABSENT, Sequence
from lipari.runtime.updates import Updates
from lipari.values.atoms import Value
from lipari.values.lists import make_list
from lipari.values.order import in_order


class Journal(NamedTuple):
    program: Any
    reads: Any
    """For each location, `[value]`, or `[]` if it had none."""
    told: Any
    memory: Any


@lru_cache(maxsize=64)
def _journalled(reads: frozenset[Key]) -> tuple[Key, ...]:
    """Sorted, so that the state does not depend on the order of a set.

    An answer is remembered where it is asked for, since a later place may wait for it.
    """
    return in_order([key for key in reads if not is_scratch(key) and head_of(key) != ANSWER])


def _joined(reads: list[Any], earlier: Any) -> list[Any]:
    """What was read first counts."""
    held = dict(reads) | dict(earlier)
    return [(key, held[key]) for key in _journalled(frozenset(held))]


class Suspensions:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._store = evaluation, evaluation.store
        self._state = evaluation.store.state
        self.resumed: Any = None
        """The `Journal` of the move that is going on, as the state has it."""
        self._overlay: Sequence | None = None
        self.unsent: dict[Value, tuple[Value, str]] = {}
        """The asynchronous requests that this evaluation has made."""
        self.awaited: list[tuple[Value, Value]] = []
        """The instance and entry of each open request that a condition has asked about."""
        self.awaits_own_request = False
        self.consumed: list[Key] = []

    def begin(self) -> Any:
        """Starts a move that may be suspended. If it goes on with one, gives that one's program."""
        evaluation = self._evaluation
        evaluation.strand = ()
        evaluation.position = 0
        if evaluation.wakes:
            evaluation.wakes = set()
        if evaluation.released or self.unsent or self.consumed:
            evaluation.released, self.unsent, self.consumed = [], {}, []
        self._overlay = None
        self.resumed = stored = self._state.get((MOVE, evaluation.agent))
        if stored is None:
            evaluation.journal = {}
            return None
        program, reads, told, memory = stored
        evaluation.journal = dict(told)
        if memory:
            evaluation.memory = dict(memory)
        state = self._state
        for key, held in reads:
            if state.get(key, ABSENT) is not (held[0] if held else ABSENT):
                self._lay_over(reads)
                break
        return program

    def _lay_over(self, reads: Any) -> None:
        then = [(key, held[0] if held else ABSENT) for key, held in reads]
        stale = [(key, value) for key, value in then if self._state.get(key, ABSENT) is not value]
        self._overlay = Sequence(self._store).suppose(stale)

    def suspend(self, program: Value) -> Updates:
        """The update that stores the move, unless it has got no further than before."""
        evaluation, earlier, state = self._evaluation, self.resumed, self._state
        if self._store.open:
            self._store.unwind(0 if self._overlay is None else 1)
        told, memory, pairs = evaluation.journal or {}, evaluation.memory, []
        for key in _journalled(frozenset(evaluation.reads)):
            pairs.append((key, (state[key],) if key in state else ()))
        if earlier:
            _, reads_before, told_before, _ = earlier
            pairs = _joined(pairs, reads_before)
            if len(pairs) == len(reads_before) and len(told) == len(told_before):
                return []
        remembered = make_list(memory.items()) if memory else ()
        stored = program, make_list(pairs), make_list(told.items()), remembered
        return [((MOVE, evaluation.agent), stored, 0)]

    def complete(self, updates: Updates) -> None:
        """For a move that was resumed."""
        updates.append(((MOVE, self._evaluation.agent), None, 0))
        for key in self.consumed:
            updates.append((key, None, 0))

    def wait_until(self, condition: Callable[[], bool], site: int) -> None:
        evaluation = self._evaluation
        self.awaited, self.awaits_own_request = [], False
        journal = evaluation.journal
        if journal is None:
            if condition():
                return
        else:
            slot = evaluation.next_slot()
            if slot in journal:
                return
            if self._holds_now(condition):
                journal[slot] = 1
                evaluation.released.append(evaluation.strand)
                return
        evaluation.waits += [(site, *each) for each in self.awaited] or [(site, None, None)]
        has_sent = journal is not None and (self.resumed is not None or self.awaits_own_request)
        raise Suspended if has_sent else Blocked

    def _holds_now(self, condition: Callable[[], bool]) -> bool:
        """Tests on fresh reads, which join the journal only if the condition holds."""
        evaluation, store = self._evaluation, self._store
        current = self._overlay.saved if self._overlay else {}
        seen: set[Key] = set()

        def fresh_get(key: Key, default: object = None) -> Any:
            seen.add(key)
            is_stale = key in current and not any(key in each.saved for each in store.open[1:])
            value = current[key] if is_stale else store.state.get(key, ABSENT)
            if evaluation.observer is not None:
                evaluation.observer(key, None if value is ABSENT else value)
            return default if value is ABSENT else value

        names, journal = evaluation.names, evaluation.journal
        outer_get, names["get"], evaluation.journal = names["get"], fresh_get, None
        store.new_version()
        try:
            holds = condition()
        finally:
            names["get"], evaluation.journal = outer_get, journal
            store.new_version()
        (evaluation.reads if holds else evaluation.wakes).update(seen)
        return holds
