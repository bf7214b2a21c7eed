"""The state, and the provisional states that turbo rules pass through.

There is one dictionary, so that a read is one look-up. A sequence writes into it and notes what it
overwrote; by the end of a move every sequence has put that back.
"""

from collections.abc import Callable, Iterable
from typing import Any, Final

from lipari.runtime.edits import Edit
from lipari.runtime.locations import DRAWS, Key, State, function_of, head_of, is_memory
from lipari.runtime.updates import BLANK, Update, Updates, unite
from lipari.values.atoms import Value

ABSENT: Final = object()


class Store:
    __slots__ = ("first_value", "open", "state", "version", "versions", "with_first_values")

    def __init__(self, state: State) -> None:
        self.state = state
        self.open: list[Sequence] = []
        self.version = 0
        """Equal versions mean equal states, within one move."""
        self.versions = 0
        self.with_first_values: set[object] = set()
        """The functions for which `undef` has to be stored, as absence means the first value."""
        self.first_value: Callable[[Key], Value] = lambda key: None

    def held(self, key: Key) -> Value:
        """The value of a location that is about to be written."""
        value = self.state.get(key)
        if value is None and self.with_first_values and key not in self.state:
            return self.first_value(key) if function_of(key) in self.with_first_values else None
        return value

    def write(self, key: Key, value: Value) -> None:
        if value is not None or function_of(key) in self.with_first_values:
            self.state[key] = value
        else:
            self.state.pop(key, None)

    def write_all(self, changes: dict[Key, Value]) -> None:
        state = self.state
        for key, value in changes.items():
            if value is not None:
                state[key] = value
            elif self.with_first_values:
                self.write(key, None)
            else:
                state.pop(key, None)

    def new_version(self) -> None:
        self.version = self.versions = self.versions + 1

    def unwind(self, depth: int = 0) -> None:
        while len(self.open) > depth:
            self.open[-1].abandon()


class Sequence:
    """Composes update sets, each computed in the state that those before it leave."""

    __slots__ = ("composed", "consistent", "loose", "outer_version", "parts", "saved", "store")

    def __init__(self, store: Store) -> None:
        self.store = store
        self.composed: dict[Key, Update] = {}
        self.loose: Updates = []
        """Effects, and the updates that clash: both pass through as they are."""
        self.saved: dict[Key, Any] = {}
        self.consistent = True
        self.parts = 0
        self.outer_version = store.version
        store.open.append(self)

    def fire(self, updates: Updates) -> bool:
        """Applies the next part, and tells whether it was consistent."""
        self.parts += 1
        if not updates:
            return True
        store, composed, saved = self.store, self.composed, self.saved
        state = store.state
        merged, effects, clashes = unite(updates, state)
        if effects:
            self.loose += [effect for effect in effects if effect[1] is not BLANK]
        for key, update in merged.items():
            value = update[1]
            if key not in saved:
                saved[key] = state.get(key, ABSENT)
            if type(value) is Edit:
                value = value.applied(store.held(key))
                update = _followed_by(composed.get(key), update, value)
            composed[key] = update
            if value is None:
                store.write(key, None)
            else:
                state[key] = value
        store.version = store.versions = store.versions + 1
        for clash in clashes:
            composed.pop(clash.first[0], None)
            self.loose += clash
            self.consistent = False
        return self.consistent

    def fire_apart(self, updates: Updates) -> bool:
        """As `fire`, for assignments that are known to have a location each."""
        self.parts += 1
        store, composed, saved = self.store, self.composed, self.saved
        state = store.state
        for update in updates:
            key, value, _ = update
            if key not in saved:
                saved[key] = state.get(key, ABSENT)
            composed[key] = update
            if value is None:
                store.write(key, None)
            else:
                state[key] = value
        store.version = store.versions = store.versions + 1
        return True

    def suppose(self, values: Iterable[tuple[Key, Any]]) -> "Sequence":
        """Shows values, or `ABSENT`, that are no updates, until the sequence is abandoned."""
        state = self.store.state
        for key, value in values:
            self.saved.setdefault(key, state.get(key, ABSENT))
            if value is ABSENT:
                state.pop(key, None)
            else:
                state[key] = value
        self.store.new_version()
        return self

    def close(self, updates: Updates) -> None:
        updates += self.composed.values()
        updates += self.loose
        self.abandon()

    def abandon(self) -> None:
        store = self.store
        state = store.state
        for key, value in self.saved.items():
            if value is ABSENT:
                state.pop(key, None)
            else:
                state[key] = value
        store.version = self.outer_version
        store.open.pop()


def _followed_by(earlier: Update | None, update: Update, result: Value) -> Update:
    """Edits stay partial through a sequence, so that they still merge with parallel ones."""
    key, edit, site = update
    if earlier is None:
        return key, Edit(edit.kind, list(edit.changes)), site
    if type(earlier[1]) is not Edit:
        return key, result, site
    earlier[1].changes += edit.changes
    return key, earlier[1], site


def changes_a_value(store: Store, updates: Updates) -> bool:
    """Whether firing them would change a location of the model."""
    for key, value, _ in unite(updates, store.state)[0].values():
        if not (is_memory(key) or head_of(key) is DRAWS):
            old = store.held(key)
            new = value.applied(old) if type(value) is Edit else value
            if new is not old and new != old:
                return True
    return False
