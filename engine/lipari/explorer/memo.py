"""Remembers what an evaluation gave, by the values that it read.

An agent's move reads a few of a state's locations, so most states ask nothing new of the evaluator.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Final, Generic, Protocol, TypeVar

from lipari.explorer.machine import Machine
from lipari.explorer.packing import Part, Slot

Result = TypeVar("Result")

# The first reads, such as a control state, mostly decide what else is read. The others are looked
# up together, which is faster and smaller.
_READS_APART: Final = 2
_FEWEST_KEPT: Final = 20_000
_STATES_PER_ENTRY: Final = 8


class Branch(dict[int, Any]):
    """For each value of a part of the state, the result or a further branch."""

    __slots__ = ("part",)
    part: Part


class Colleagues(Protocol):
    """Other processes that have the same memo."""

    def catch_up(self) -> bool:
        """Has the memos `keep` what the others have told. Whether there was any news."""

    def tell(self, memo: "Memo[Any]", state: int, slots: list[Slot], result: Any) -> None: ...


class Memo(Generic[Result]):
    """`compute` works on the machine's loaded state, and never gives None."""

    __slots__ = ("_compute", "_machine", "_size", "colleagues", "readers", "root")

    def __init__(self, machine: Machine, compute: Callable[[], Result]) -> None:
        self._machine, self._compute = machine, compute
        self.root: Any = None
        self.colleagues: Colleagues | None = None
        self.readers: tuple[Part, ...] = ()
        """Each is given every location that any evaluation reads."""
        self._size = 0

    def at(self, state: int) -> Result:
        node = self.root
        while type(node) is Branch:
            node = node.get(state & node.part.mask)
        return self.learn(state) if node is None else node

    def where_true(self, states: Iterable[int]) -> Iterator[int]:
        for state in states:
            node = self.root
            while type(node) is Branch:
                node = node.get(state & node.part.mask)
            if node or (node is None and self.learn(state)):
                yield state

    def results(self) -> Iterator[Result]:
        pending = [] if self.root is None else [self.root]
        while pending:
            if type(node := pending.pop()) is Branch:
                pending += node.values()
            else:
                yield node

    def learn(self, state: int) -> Result:
        machine = self._machine
        if self.colleagues is not None and self.colleagues.catch_up():
            node = self.root
            while type(node) is Branch:
                node = node.get(state & node.part.mask)
            if node is not None:
                return node  # type: ignore[no-any-return]
        machine.load(state)
        result = self._compute()
        slots = machine.slots_read()
        if slots is not None:
            if self.colleagues is not None:
                self.colleagues.tell(self, state, slots, result)
            self.keep(state, slots, result)
        else:
            for reader in self.readers:
                reader.add_everything()
        return result

    def keep(self, state: int, slots: list[Slot], result: Result) -> None:
        self._size += 1
        if self._size > _FEWEST_KEPT + self._machine.monitor.states // _STATES_PER_ENTRY:
            # Its entries are seldom used twice, so they are not worth telling either.
            self.root, self._size, self.colleagues = None, 0, None
        node, last, depth = self.root, None, 0
        while type(node) is Branch:
            last, known = node, node.part.slots
            slots = [slot for slot in slots if slot not in known]
            node, depth = node.get(state & node.part.mask), depth + 1
        if node is not None:
            return
        for reader in self.readers:
            for slot in slots:
                reader.add(slot)
        chain: Any = result
        for group in reversed(_groups(slots, _READS_APART - depth)) if slots else ():
            branch = Branch()
            branch.part = self._machine.packing.part(group)
            branch[state & branch.part.mask] = chain
            chain = branch
        if last is None:
            self.root = chain
        else:
            last[state & last.part.mask] = chain


def _groups(slots: list[Slot], apart: int) -> list[list[Slot]]:
    """A location that has never changed gets no branch of its own."""
    groups: list[list[Slot]] = []
    is_full = True
    for slot in slots:
        if not groups or (is_full and slot.mask and len(groups) <= apart):
            groups.append([])
            is_full = False
        groups[-1].append(slot)
        is_full = is_full or bool(slot.mask)
    return groups
