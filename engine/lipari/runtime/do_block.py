"""`do` blocks that remember something, or loop."""

from collections.abc import Callable
from typing import Any

from lipari.runtime.blocks import Block, Memory, as_value, holds_in
from lipari.runtime.locations import DRAWS
from lipari.runtime.store import Sequence, changes_a_value
from lipari.runtime.updates import Hold, Updates, has_own_updates


class DoBlock(Block):
    """Its memory is read and updated like any location."""

    def run(self, updates: Updates) -> None:
        node = self._node
        memory = stored = self._stored()
        if node.limit == "at most":
            if memory.turns:
                return
            memory = memory._replace(turns=1)
        if self._plan.waits:
            memory = self._wait(updates, memory)
        elif node.repeat != "if":
            memory = self._loop(updates, memory)
        elif self._test(self._condition, memory):
            memory = self._iterate(updates, memory)
        if memory != stored:
            updates.append((self._key, as_value(memory), self._plan.site))

    def _test(self, condition: Callable[[], bool], memory: Memory) -> bool:
        self._evaluation.last_iteration = memory.last_iteration
        return condition()

    def _wait(self, updates: Updates, memory: Memory) -> Memory:
        """The body cannot change the condition, so one test serves before and after it."""
        repeat = self._node.repeat
        exits = repeat != "forever" and self._condition() == (repeat == "until")
        if not exits or (repeat == "until" and not memory.waiting):
            memory = self._iterate(updates, memory)
        if not exits:
            updates.append((None, Hold(True, self._key), self._plan.site))
        # Only `until` needs to know that it has begun.
        return memory._replace(waiting=1 - exits) if repeat == "until" else memory

    def _loop(self, updates: Updates, memory: Memory) -> Memory:
        repeat = self._node.repeat
        times = self._whole_count() if repeat == "times" else 0
        loop = Sequence(self._evaluation.store)
        while loop.consistent:
            if repeat == "times":
                goes_on = loop.parts < times
            elif repeat == "while":
                goes_on = self._test(self._condition, memory)
            else:
                goes_on = not (loop.parts and self._test(self._condition, memory))
            if not goes_on:
                break
            part: Updates = []
            memory = self._iterate(part, memory)
            loop.fire(part)
            self._count_iteration(loop)
        loop.close(updates)
        return memory._replace(last_iteration=())

    def _iterate(self, updates: Updates, memory: Memory) -> Memory:
        node, store = self._node, self._evaluation.store
        selection = memory.selection
        if selection is None:
            selection = self._select_once(updates)
        position = memory.position
        part = self._execute([selection[position]] if self._one_by_one and selection else selection)
        updates += part
        held = self._one_by_one and bool(holds_in(part, waiting=True))
        if self._one_by_one and selection and not held:
            position = (position + 1) % len(selection)
        keeps = node.selection != "all" and (node.keeps_selection or held or position > 0)
        last: tuple[str, ...] = ()
        if self._plan.looks_back:
            last += () if changes_a_value(store, part) else ("fixpoint",)
            last += () if has_own_updates(part) else ("no updates",)
        memory = Memory(selection if keeps else None, position, memory.turns, memory.waiting, last)
        if self._reset is not None and node.selection != "all" and not held:
            after = Sequence(store)
            if after.fire(part) and self._test(self._reset, memory):
                memory = memory._replace(selection=None, position=0)
            after.abandon()
        return memory

    def _select_once(self, updates: Updates) -> Any:
        """Evaluations side by side have seen as many draws, and so share the next one."""
        if self._node.selection == "all":
            return self._select()
        evaluation, counter = self._evaluation, (DRAWS, self._key)
        draws = evaluation.plain_get(counter, 0)
        updates.append((counter, draws + 1, self._plan.site))
        slot = (self._key, draws)
        if slot not in evaluation.selections:
            evaluation.selections[slot] = evaluation.remember(self._select, slot=slot)
        return evaluation.selections[slot]
