"""What all control blocks share: their memory, selecting members, and running them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lipari.compiler.control import BlockPlan
from lipari.runtime.choices import Subsets
from lipari.runtime.evaluation import Evaluation, Fork
from lipari.runtime.locations import MEMORY, Key
from lipari.runtime.scope import Scope
from lipari.runtime.store import Sequence
from lipari.runtime.updates import Hold, Updates
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.lists import make_list
from lipari.values.text import brief


class Memory(NamedTuple):
    """What a block remembers. Members are numbered from 1. A blank memory is not stored."""

    selection: Any = None
    position: int = 0
    """Of the next member within the selection, from 0."""
    turns: int = 0
    """How much of its limit the block has used."""
    waiting: int = 0
    """1 while a waiting loop has not exited."""
    last_iteration: tuple[str, ...] = ()
    unfinished: Any = ()
    """The memories of the `step` blocks that keep this one on its member."""


BLANK = Memory()


def as_value(memory: Memory) -> Value:
    return None if memory == BLANK else tuple(memory)


def holds_in(updates: Updates, *, waiting: bool) -> list[Key]:
    return [v.memory for _, v, _ in updates if type(v) is Hold and v.waiting == waiting]


class Block:
    def __init__(
        self,
        evaluation: Evaluation,
        plan: BlockPlan,
        scope: Scope,
        members: tuple[Callable[[Updates], None], ...],
        condition: Callable[[], bool],
        count: Callable[[], Value] | None,
        reset: Callable[[], bool] | None,
    ) -> None:
        self._evaluation, self._plan, self._node = evaluation, plan, plan.node
        self._members, self._condition, self._count, self._reset = members, condition, count, reset
        self._one_by_one = plan.node.strategy not in ("parallel", "sequence")
        path = make_list(scope.path) if plan.node.memory == "call" else ()
        self._key = (MEMORY, evaluation.agent, plan.name, scope.ambient, scope.exceptions, path)

    def _stored(self) -> Memory:
        value = self._evaluation.get(self._key)
        return BLANK if value is None else Memory(*value)

    def _whole_count(self) -> int:
        count = self._count() if self._count else 1
        if not isinstance(count, int):
            raise ModelError(f"A number of times is a whole number, not {brief(count)}.")
        return count

    def _select(self) -> Any:
        numbers = range(1, len(self._members) + 1)
        selection, site = self._node.selection, self._plan.site
        if selection == "all" or not numbers:
            return numbers
        if selection == "one":
            return (self._evaluation.choose("selection", site, numbers),)
        subsets = Subsets(numbers, nonempty=selection == "nonempty")
        return make_list(sorted(self._evaluation.choose("selection", site, subsets)))

    def _execute(self, numbers: Any) -> Updates:
        updates: Updates = []
        evaluation, members = self._evaluation, self._members
        if len(numbers) == 1:
            members[numbers[0] - 1](updates)
        elif self._node.strategy == "sequence":
            sequence = Sequence(evaluation.store)
            for number in numbers:
                part: Updates = []
                members[number - 1](part)
                if not sequence.fire(part):
                    break
            sequence.close(updates)
        else:
            fork = Fork(evaluation)
            for number in numbers:
                with fork:
                    members[number - 1](updates)
            fork.join()
        return updates

    def _count_iteration(self, loop: Sequence) -> None:
        limits = self._evaluation.limits
        if loop.parts > limits.loop_iterations:
            limit = limits.describe("loop_iterations")
            raise ModelError(f"This loop goes round too often in one step: {limit}.")
