"""Update sets, and their union.

An update is `(key, value, site)`, where the value may be an `Edit`. With the key None it is an
*effect*: a string to print, `BLANK`, `HALT` or a `Hold`. Rules append updates to a list; whether
they agree is found out only when the list is united.
"""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any, Final, NamedTuple, TypeAlias

from lipari.runtime.edits import Change, Edit
from lipari.runtime.locations import ANSWER, DRAWS, Key, State, head_of, is_memory
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

Update: TypeAlias = tuple[Key, Any, int]
Updates: TypeAlias = list[Update]

_FIRST: Final = itemgetter(0)

HALT: Final = object()
BLANK: Final = object()
"""An empty print that does not outlast a sequence."""


class Hold(NamedTuple):
    """A block that is not done, which keeps the blocks around it on their member."""

    waiting: bool
    """It is a waiting loop, rather than one of CoreASM's `step` blocks."""
    memory: Key


class Clash(NamedTuple):
    first: Update
    second: Update


class ClashError(ModelError):
    """An inconsistent update set where a value is needed from it."""

    def __init__(self, clash: Clash) -> None:
        self.clash = clash


def unite(
    updates: Updates, state: State
) -> tuple[dict[Key, Update], Sequence[Update], Sequence[Clash]]:
    """One update for each location, the effects in order, and the clashes."""
    merged = {}
    for update in updates:
        merged[update[0]] = update
    if len(merged) == len(updates) and None not in merged:
        return merged, (), ()
    groups: dict[Key, Updates] = {}
    for update in updates:
        groups.setdefault(update[0], []).append(update)
    effects = groups.pop(None, [])
    merged.pop(None, None)
    clashes = []
    for key, group in groups.items():
        if len(group) > 1:
            outcome = _merge(key, group, state)
            if isinstance(outcome, Clash):
                clashes.append(outcome)
                del merged[key]
            else:
                merged[key] = outcome
    return merged, effects, clashes


def _merge(key: Key, group: Updates, state: State) -> Update | Clash:
    if is_memory(key):
        return group[-1]
    if head_of(key) == ANSWER:
        return _merge_answers(group)
    edits = [update for update in group if type(update[1]) is Edit]
    if len(edits) == len(group):
        return _merge_edits(edits)
    assignments = [update for update in group if type(update[1]) is not Edit]
    for other in assignments[1:]:
        if other[1] is not assignments[0][1] and other[1] != assignments[0][1]:
            return Clash(assignments[0], other)
    if not edits:
        return assignments[0]
    edit = _merge_edits(edits)
    if isinstance(edit, Clash):
        return edit
    assigned = assignments[0][1]
    for each in edits if edit[1].is_keyed else [edit]:
        if not _agrees(each[1], assigned, state.get(key)):
            return Clash(assignments[0], each)
    return assignments[0]


def _agrees(edit: Edit, assigned: Value, old: Value) -> bool:
    try:
        return assigned is not None and edit.applied(assigned if edit.is_keyed else old) == assigned
    except ModelError:
        return False


def _merge_edits(edits: Updates) -> Update | Clash:
    key, first, site = edits[0]
    changes = [change for _, edit, _ in edits for change in edit.changes]
    if not first.is_keyed or len(set(map(_FIRST, changes))) == len(changes):
        return key, Edit(first.kind, changes), site
    seen: dict[Value, tuple[Change, Update]] = {}
    for update in edits:
        for change in update[1].net().values():
            earlier, source = seen.setdefault(change[0], (change, update))
            if earlier != change:
                return Clash(source, update)
    return key, Edit(first.kind, [change for change, _ in seen.values()]), site


def _merge_answers(group: Updates) -> Update | Clash:
    """Parallel `accept`s may serve one request, each giving some of its results."""
    key, results, site = group[0]
    for update in group[1:]:
        pairs = list(zip(results, update[1], strict=True))
        if any(None not in pair and pair[0] != pair[1] for pair in pairs):
            return Clash((key, results, site), update)
        results = tuple(second if first is None else first for first, second in pairs)
    return key, results, site


def has_updates(updates: Updates) -> bool:
    """Whether a loop's body did anything. A print counts."""
    for key, value, _ in updates:
        if type(value) is not Hold and not (type(key) is tuple and key[0] is DRAWS):
            return True
    return False


def has_own_updates(updates: Updates) -> bool:
    """As `has_updates`, but control memory does not count."""
    return has_updates([update for update in updates if not is_memory(update[0])])
