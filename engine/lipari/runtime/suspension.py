"""Suspended moves, and `await`.

A suspended move is a journal in the state: what it has read, and what it was told. It goes on by
being evaluated again from the start, with those reads laid over the state.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from lipari.runtime.evaluation import Blocked, Evaluation, Suspended
from lipari.runtime.locations import ANSWER, MOVE, Key, is_scratch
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


def _is_journalled(key: Key) -> bool:
    """An answer is remembered where it is asked for, since a later place may wait for it."""
    return not is_scratch(key) and key[0] != ANSWER


class Suspensions:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._store = evaluation, evaluation.store
        self._resumed: Journal | None = None
        self._overlay: Sequence | None = None
        self.unsent: dict[Value, tuple[Value, str]] = {}
        """The asynchronous requests that this evaluation has made."""
        self.awaited: list[tuple[Value, Value]] = []
        """The instance and entry of each open request that a condition has asked about."""
        self.awaits_own_request = False
        self.consumed: list[Key] = []

    def begin(self) -> Journal | None:
        """Starts a move that may be suspended, or goes on with one that was."""
        evaluation = self._evaluation
        evaluation.strand, evaluation.position, evaluation.wakes = (), 0, set()
        self.unsent, self.consumed, evaluation.released = {}, [], []
        stored = evaluation.plain_get((MOVE, evaluation.agent))
        if stored is None:
            evaluation.journal = {}
            self._resumed = self._overlay = None
            return None
        journal = self._resumed = Journal(*stored)
        evaluation.journal = dict(journal.told)
        evaluation.memory = dict(journal.memory)
        state, reads = self._store.state, []
        for key, held in journal.reads:
            value = held[0] if held else ABSENT
            if state.get(key, ABSENT) is not value:
                reads.append((key, value))
        self._overlay = Sequence(self._store).suppose(reads) if reads else None
        return journal

    def suspend(self, program: Value) -> Updates:
        """The update that stores the move, unless it has got no further than before."""
        evaluation, earlier, state = self._evaluation, self._resumed, self._store.state
        if self._store.open:
            self._store.unwind(0 if self._overlay is None else 1)
        reads = dict(earlier.reads) if earlier else {}
        told, memory = evaluation.journal or {}, evaluation.memory
        for key in evaluation.reads:
            if key not in reads and (type(key) is str or _is_journalled(key)):
                reads[key] = (state[key],) if key in state else ()
        if earlier and len(reads) == len(earlier.reads) and len(told) == len(earlier.told):
            return []
        # Sorted, so that the state does not depend on the order of a set.
        ordered = make_list([(key, reads[key]) for key in in_order(reads)])
        stored = (
            program,
            ordered,
            make_list(told.items()),
            make_list(memory.items()) if memory else (),
        )
        return [((MOVE, evaluation.agent), stored, 0)]

    def complete(self, updates: Updates) -> None:
        if self._resumed is not None:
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
            evaluation.questions += 1
            if slot in journal:
                return
            if self._holds_now(condition):
                journal[slot] = 1
                evaluation.released.append(evaluation.strand)
                return
        evaluation.waits += [(site, *each) for each in self.awaited] or [(site, None, None)]
        has_sent = journal is not None and (self._resumed is not None or self.awaits_own_request)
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
