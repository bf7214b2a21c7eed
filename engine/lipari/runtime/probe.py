"""Finds out whether an agent whose move did nothing could do anything by other choices."""

from collections.abc import Iterable, Iterator
from typing import Any, Final

from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import MEMORY, Key, Scratch
from lipari.runtime.moves import Agent, Move, Mover
from lipari.runtime.resting import Rest, Status
from lipari.runtime.search import Search, SpentError, UnforeseeableError
from lipari.runtime.store import ABSENT, Sequence
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.lists import make_list
from lipari.values.order import in_order
from lipari.values.sets import make_set

_MOST_EVALUATIONS: Final = 10_000
_CHEAP: Final = 8
_DEAR: Final = 256

Memory = frozenset[tuple[Key, Value]]


class _CouldDifferError(Exception):
    pass


class Probe:
    def __init__(self, evaluation: Evaluation, linker: Linker, mover: Mover) -> None:
        self._evaluation, self._linker, self._mover = evaluation, linker, mover
        self._reads: set[Key] = set()
        self._spent = 0

    def rest_after(self, agent: Agent, move: Move, keeps_phase: bool) -> Rest | None:
        """How the agent may rest after a move that is suspended, blocked or of no matter."""
        if move.reads is not None and (move.is_suspended or not move.is_unforeseeable):
            return self.rest_at(move, move.reads)
        if move.is_unforeseeable or (move.is_suspended and not move.is_blocked):
            return None
        evaluation = self._evaluation
        outer = evaluation.oracle, evaluation.inputs
        self._reads, self._spent = set(), 0
        try:
            return self._explore(agent, move, keeps_phase)
        except (_CouldDifferError, UnforeseeableError, ModelError):
            if self._spent <= _CHEAP:
                return None
            # Not asking again for as many steps as this took keeps the cost of asking in bounds.
            reads = self._reads if self._spent < _DEAR else ()
            return Rest("restless", _watched(reads), evaluation.step + self._spent)
        finally:
            evaluation.oracle, evaluation.inputs = outer

    def rest_at(self, move: Move, reads: Iterable[Key]) -> Rest:
        """Resting where the move has stopped."""
        sites = self._linker.program.sites
        status: Status = "blocked" if move.is_blocked or move.is_suspended else "idle"
        waits = []
        for site, module, entry in move.waits:
            waits.append((*sites[site].span, module, entry))
            status = status if module is None else "waiting"
        return Rest(status, _watched(reads), 0, make_list(waits))

    def _explore(self, agent: Agent, made: Move, keeps_phase: bool) -> Rest:
        """Visits every control memory that idle moves lead to."""
        state = self._evaluation.store.state
        memories: list[Memory] = [frozenset()]
        successors: dict[Memory, set[Memory]] = {frozenset(): set()}
        for memory in memories:
            for move in self._moves_with(agent, memory):
                if move.is_blocked:
                    continue
                after = {**dict(memory), **move.changes}.items()
                following = frozenset(
                    (key, value) for key, value in after if value != state.get(key)
                )
                successors[memory].add(following)
                if following not in successors:
                    successors[following] = set()
                    memories.append(following)
            # It must get to where it is blocked before it can rest there.
            if memory and not successors[memory]:
                raise _CouldDifferError
        reads = _watched(self._reads)
        if not successors[frozenset()]:
            return self.rest_at(made, reads)
        if len(memories) == 1 or not keeps_phase or any(len(s) > 1 for s in successors.values()):
            return Rest("idle", reads)
        return self._orbit(memories, successors, reads)

    def _orbit(
        self, memories: list[Memory], successors: dict[Memory, set[Memory]], reads: Any
    ) -> Rest:
        state = self._evaluation.store.state
        (last,) = successors[memories[-1]]
        phases = memories[1:] + ([last] if last == memories[0] else [])
        loop_start = 0 if last == memories[0] else phases.index(last)
        base = {key: state.get(key) for memory in memories for key, _ in memory}
        orbit = make_list(make_list(in_order((base | dict(each)).items())) for each in phases)
        return Rest("idle", reads, self._evaluation.step, (), orbit, loop_start)

    def _moves_with(self, agent: Agent, memory: Memory) -> Iterator[Move]:
        evaluation = self._evaluation
        search = evaluation.oracle = Search(None, _MOST_EVALUATIONS - self._spent)
        while True:
            evaluation.inputs = {}
            self._spent += 1
            supposed = [(key, ABSENT if value is None else value) for key, value in memory]
            overlay = Sequence(evaluation.store).suppose(supposed)
            # The attempt unwinds whatever is open, so the overlay must not be among that.
            evaluation.store.open.pop()
            try:
                move = self._mover.attempt(agent, True)
            except SpentError:
                move = None
            finally:
                self._reads |= evaluation.reads | (evaluation.wakes if evaluation.waits else set())
                evaluation.store.open.append(overlay)
                overlay.abandon()
            if move is not None:
                if move.matters or move.is_unforeseeable:
                    raise _CouldDifferError
                yield move
            if not search.advance():
                break
        if search.budget <= 0:
            raise _CouldDifferError


def _watched(reads: Iterable[Key]) -> Any:
    """Only the agent itself changes its control memory."""
    watched = []
    for key in reads:
        head = key[0] if type(key) is tuple else key
        if head != MEMORY and type(head) is not Scratch:
            watched.append(key)
    return tuple(watched) if len(watched) < 2 else make_set(watched)
