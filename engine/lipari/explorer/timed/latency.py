"""The least and the greatest time from one kind of state to another, over all runs.

The instant at which the measuring began is one more variable beside a zone. Only its bounds in one
direction are kept, so that of two labels at a state the one with looser bounds covers the other.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import le
from typing import NamedTuple

from lipari.explorer.timed.graph import Arc, Graph, branch_to
from lipari.explorer.timed.zones import AT_MOST_ZERO, Bound, added


class Way(NamedTuple):
    """A path from the initial state. Its time counts from the state with the index `start`."""

    arcs: list[Arc]
    start: int
    loop: int | None = None
    """The index of the state to which its last arc returns."""


class _Label(NamedTuple):
    node: int
    bounds: tuple[Bound, ...]
    arc: Arc | None = None
    parent: "_Label | None" = None


class Latency:
    def __init__(
        self, graph: Graph, begins: Callable[[int], bool] | None, ends: Callable[[int], bool] | None
    ) -> None:
        """The tests take a node. Without them, it is from the initial state, and to the halt."""
        self._graph, self._ends = graph, ends
        self._pulse = graph.stepper.machine.monitor.pulse
        self.starts: dict[int, Arc | None] = {0: None} if begins is None or begins(0) else {}
        """Each node at which the measuring begins, with an arc by which it does."""
        for arc in (arc for each in graph.arcs for arc in each):
            if begins and begins(arc.target) and not begins(arc.source):
                self.starts.setdefault(arc.target, arc)
        self._instant = [node for node in self.starts if ends and ends(node)]
        self._under_way = self._tree([n for n in self.starts if not (ends and ends(n))], None)
        self._components = list(graph.components(self._under_way))

    def _arrives(self, arc: Arc) -> bool:
        return arc.tick.halts if self._ends is None else self._ends(arc.target)

    def _tree(self, roots: list[int], within: Collection[int] | None) -> dict[int, Arc | None]:
        """Breadth first, and never past the end: each node with the arc that leads to it."""
        tree: dict[int, Arc | None] = dict.fromkeys(roots)
        pending = list(roots)
        for node in pending:
            for arc in self._graph.arcs[node]:
                is_allowed = arc.target in within if within else not self._arrives(arc)
                if is_allowed and arc.target not in tree:
                    tree[arc.target] = arc
                    pending.append(arc.target)
        return tree

    def _way(self, start: int, arcs: Sequence[Arc]) -> Way:
        entry = self.starts[start]
        before = [*self._graph.path_to(entry.source), entry] if entry else []
        return Way([*before, *arcs], len(before))

    def _way_to(self, node: int) -> Way:
        arcs = branch_to(self._under_way, node)
        return self._way(arcs[0].source if arcs else node, arcs)

    def escape(self) -> Way | None:
        """A run that never gets to the end: it halts before, or time goes on without it."""
        for arc in (arc for node in self._under_way for arc in self._graph.arcs[node]):
            if arc.tick.halts and not self._arrives(arc):
                way = self._way_to(arc.source)
                return way._replace(arcs=[*way.arcs, arc])
        return next(filter(None, map(self._endless_loop, self._components)), None)

    def _endless_loop(self, part: set[int]) -> Way | None:
        """A task that never ends in a cycle bounds the time that can be spent in it."""
        inner = [
            arc for node in sorted(part) for arc in self._graph.arcs[node] if arc.target in part
        ]
        needed = [arc for arc in inner if arc.tick.ending.advances][:1]
        busy = ended = 0
        for arc in inner if needed else ():
            if arc.tick.ending.due & ~ended:
                needed.append(arc)
            busy, ended = busy | arc.tick.busy, ended | arc.tick.ending.due
        if not needed or busy & ~ended:
            return None
        entry = min(part)
        loop: list[Arc] = []
        for arc in needed:
            if arc not in loop:
                tree = self._tree([loop[-1].target if loop else entry], part)
                loop += [*branch_to(tree, arc.source), arc]
        loop += branch_to(self._tree([loop[-1].target], part), entry)
        way = self._way_to(entry)
        return Way([*way.arcs, *loop], way.start, len(way.arcs))

    def extreme(self, *, longest: bool) -> tuple[Bound, Way] | None:
        """A bound on the time, or for the shortest on its negative. None if no run arrives.

        The longest must not be asked for if there is an `escape`.
        """
        found = max(self._arrivals(longest), key=lambda label: label.bounds[0], default=None)
        if found is None:
            return None
        label, arcs = found, []
        while label.arc and label.parent:
            arcs.append(label.arc)
            label = label.parent
        return found.bounds[0], self._way(label.node, arcs[::-1])

    def _arrivals(self, longest: bool) -> Iterator[_Label]:
        yield from (_Label(node, (AT_MOST_ZERO,)) for node in self._instant)
        ranks = {node: -rank for rank, part in enumerate(self._components) for node in part}
        kept: dict[int, dict[tuple[Bound, ...], None]] = {}
        queue: list[tuple[int, Bound, int, _Label]] = []
        order = count()
        for node in self.starts.keys() & ranks.keys():
            heappush(
                queue, (ranks[node], -AT_MOST_ZERO, next(order), _Label(node, (AT_MOST_ZERO,)))
            )
        while queue:
            self._pulse()
            label = heappop(queue)[-1]
            if label.arc and label.bounds not in kept[label.node]:
                continue
            for arc in self._graph.arcs[label.node]:
                after = _Label(arc.target, _carried(label.bounds, arc, longest), arc, label)
                if self._arrives(arc):
                    yield after
                elif _is_kept(after.bounds, kept.setdefault(arc.target, {})):
                    heappush(queue, (ranks[arc.target], -after.bounds[0], next(order), after))


def _carried(bounds: tuple[Bound, ...], arc: Arc, longest: bool) -> tuple[Bound, ...]:
    _, _, matrix, before, after = arc.tick.ending
    # A first label has a bound for the present alone.
    known = list(zip(before, bounds, strict=False))
    return tuple(
        min(added(matrix[new][old] if longest else matrix[old][new], b) for old, b in known)
        for new in after
    )


def _is_kept(bounds: tuple[Bound, ...], kept: dict[tuple[Bound, ...], None]) -> bool:
    if any(all(map(le, bounds, other)) for other in kept):
        return False
    for other in [other for other in kept if all(map(le, other, bounds))]:
        del kept[other]
    kept[bounds] = None
    return True
