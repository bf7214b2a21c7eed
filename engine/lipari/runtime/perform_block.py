"""`perform` blocks that remember something, or loop, and CoreASM's `step`."""

from typing import Any

from lipari.runtime.blocks import BLANK, Block, Memory, as_value, holds_in
from lipari.runtime.store import Sequence, changes_a_value
from lipari.runtime.updates import Hold, Updates, has_own_updates
from lipari.values.lists import make_list


class PerformBlock(Block):
    """Its memory changes at each evaluation, also among those that are side by side."""

    def run(self, updates: Updates) -> None:
        evaluation, node = self._evaluation, self._node
        resets = self._reset is not None and self._reset()
        most = self._whole_count() if node.limit == "at most" else 1
        if not evaluation.remember(self._is_enabled, resets, most):
            return
        part: Updates = []
        if node.repeat != "if":
            ends_turn = self._loop(part)
        elif self._condition():
            ends_turn = self._iterate(part)
        else:
            ends_turn = True
        updates += part
        if ends_turn:
            used = node.limit == "at most" or self._is_spent(part)
            evaluation.remember(self._end_turn, used)

    def _current(self) -> Memory:
        """`stepwise` starts from the step's own memory at every evaluation in that step."""
        changed = self._evaluation.memory
        if self._key not in changed or self._node.strategy == "stepwise":
            return self._stored()
        return self._latest()

    def _latest(self) -> Memory:
        value: Any = self._evaluation.memory.get(self._key)
        return BLANK if value is None else Memory(*value)

    def _store(self, memory: Memory) -> None:
        self._evaluation.memory[self._key] = as_value(memory)

    def _is_enabled(self, resets: bool, most: int) -> int:
        memory = self._current()
        memory = memory._replace(turns=0) if resets else memory
        self._store(memory)
        return int(self._node.limit == "always" or memory.turns < most)

    def _is_spent(self, part: Updates) -> bool:
        if self._node.limit == "no change":
            return not changes_a_value(self._evaluation.store, part)
        return self._node.limit == "no updates" and not has_own_updates(part)

    def _end_turn(self, used: bool) -> None:
        memory = self._latest()
        selection = memory.selection if self._node.keeps_selection or memory.position else None
        self._store(memory._replace(selection=selection, turns=memory.turns + used))

    def _loop(self, updates: Updates) -> bool:
        """As a turbo `while`, it also stops once its members give no update."""
        node = self._node
        loop = Sequence(self._evaluation.store)
        patience = (
            len(self._members) if (node.repeat, node.strategy) == ("while", "rulebyrule") else 1
        )
        empty, ends_turn = 0, True
        while empty < patience and loop.consistent and self._condition():
            part: Updates = []
            ends_turn = self._iterate(part)
            empty = 0 if has_own_updates(part) else empty + 1
            loop.fire(part)
            self._count_iteration(loop)
        loop.close(updates)
        return ends_turn

    def _iterate(self, updates: Updates) -> bool:
        """Runs what is due, and tells whether that was the last of a round."""
        evaluation = self._evaluation
        numbers, position, ends_round = evaluation.remember(self._take_due)
        updates += self._execute(numbers)
        strategy = self._node.strategy
        if strategy == "stepwise" and holds_in(updates, waiting=True):
            self._store(self._latest()._replace(position=position))
            return False
        if strategy == "nested":
            self._stay_for_nested(updates, position)
        return bool(ends_round)

    def _take_due(self) -> tuple[Any, int, int]:
        memory, evaluation = self._latest(), self._evaluation
        stepwise = self._node.strategy == "stepwise"
        selection = memory.selection
        if selection is None:
            selection = evaluation.selections.get(self._key) if stepwise else None
        if selection is None:
            selection = evaluation.selections[self._key] = self._select()
        kept = None if self._node.selection == "all" else selection
        if not (self._one_by_one and selection):
            self._store(memory._replace(selection=kept))
            return make_list(selection), 0, 1
        position = (self._stored() if stepwise else memory).position
        following = (position + 1) % len(selection)
        self._store(memory._replace(selection=kept, position=following))
        return (selection[position],), position, int(following == 0)

    def _stay_for_nested(self, updates: Updates, position: int) -> None:
        evaluation, memory = self._evaluation, self._latest()
        nested = dict.fromkeys([*memory.unfinished, *holds_in(updates, waiting=False)])
        unfinished = [key for key in nested if evaluation.memory.get(key, evaluation.get(key))]
        memory = memory._replace(unfinished=make_list(unfinished))
        self._store(memory._replace(position=position) if unfinished else memory)
        if unfinished or memory.position:
            updates.append((None, Hold(False, self._key), self._plan.site))
