"""Paths and fair cycles in a graph whose arcs carry marks."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from typing import Any, Final, NamedTuple, TypeAlias

Arc: TypeAlias = tuple[int, int, Any]
"""Its target, its marks as bits, and what it stands for."""
Arcs: TypeAlias = Sequence[Sequence[Arc]]

EVERY_ARC: Final = 1
"""A mark that all arcs have."""


class Demand(NamedTuple):
    """A cycle with an arc that has the mark `trigger` must have one with the mark `response`."""

    trigger: int
    response: int


class Component(NamedTuple):
    """Nodes that lie on one fair cycle, which has no arc with a `banned` mark."""

    nodes: set[int]
    banned: int
    needed: list[int]


def fair_components(
    arcs: Arcs, nodes: Collection[int], demands: Sequence[Demand], pulse: Callable[[], None]
) -> Iterator[Component]:
    """Emerson and Lei: where a response is missing, the arcs that call for it are left out."""
    pending = [(nodes, 0)]
    while pending:
        within, banned = pending.pop()
        for members in strong_components(arcs, within, banned, pulse):
            marks = 0
            for node in members:
                for target, mark, _ in arcs[node]:
                    if target in members and not mark & banned:
                        marks |= mark
            called = [each for each in demands if marks & each.trigger]
            unmet = sum({each.trigger for each in called if not marks & each.response})
            if marks and not unmet:
                yield Component(members, banned, [each.response for each in called])
            elif marks and not unmet & EVERY_ARC:
                pending.append((members, banned | unmet))


def strong_components(
    arcs: Arcs, within: Collection[int], banned: int, pulse: Callable[[], None]
) -> Iterator[set[int]]:
    """Gabow's path-based search, on a stack of its own."""
    places: dict[int, int] = {}
    open_nodes: list[int] = []
    starts: list[int] = []
    for root in within:
        if root in places:
            continue
        places[root], calls = 0, [(root, iter(arcs[root]))]
        open_nodes.append(root)
        starts.append(0)
        while calls:
            node, left = calls[-1]
            for target, marks, _ in left:
                if marks & banned or target not in within:
                    continue
                place = places.get(target)
                if place is None:
                    starts.append(places.setdefault(target, len(open_nodes)))
                    open_nodes.append(target)
                    calls.append((target, iter(arcs[target])))
                    break
                while place >= 0 and starts[-1] > place:
                    starts.pop()
            else:
                pulse()
                calls.pop()
                if starts[-1] == places[node]:
                    start = starts.pop()
                    members = set(open_nodes[start:])
                    del open_nodes[start:]
                    places.update(dict.fromkeys(members, -1))
                    yield members


def shortest_path(
    arcs: Arcs,
    sources: Iterable[int],
    is_last: Callable[[Arc], bool],
    within: Container[int] | None = None,
    banned: int = 0,
) -> tuple[int, list[Arc]]:
    """A source, and at least one arc from it. All arcs but the last end `within`."""
    arrivals: dict[int, tuple[int, Arc] | None] = dict.fromkeys(sources)
    queue = list(arrivals)
    for node in queue:
        for arc in arcs[node]:
            if arc[1] & banned:
                continue
            if is_last(arc):
                path, start = [arc], node
                while arrival := arrivals[start]:
                    start = arrival[0]
                    path.append(arrival[1])
                return start, path[::-1]
            if arc[0] not in arrivals and (within is None or arc[0] in within):
                arrivals[arc[0]] = node, arc
                queue.append(arc[0])
    raise AssertionError("there is no such path")


def path_to(
    arcs: Arcs, sources: Sequence[int], goals: Container[int], within: Container[int] | None = None
) -> tuple[int, list[Arc]]:
    for source in sources:
        if source in goals:
            return source, []
    return shortest_path(arcs, sources, lambda arc: arc[0] in goals, within)


def fair_cycle(arcs: Arcs, component: Component, start: int) -> list[Arc]:
    nodes, banned, needed = component
    cycle: list[Arc] = []
    here, missing = start, sum(set(needed)) | EVERY_ARC

    def go(is_last: Callable[[Arc], bool]) -> list[Arc]:
        return shortest_path(arcs, [here], is_last, nodes, banned)[1]

    while missing or here != start:
        if missing & ~EVERY_ARC:
            path = go(lambda arc: arc[0] in nodes and bool(arc[1] & missing & ~EVERY_ARC))  # noqa: B023
        else:
            path = go(lambda arc: arc[0] == start)
        for _, marks, _ in path:
            missing &= ~marks
        cycle += path
        here = path[-1][0]
    return cycle


class Lasso(NamedTuple):
    """Without a `cycle`, the `stem` alone shows what was looked for."""

    start: int
    stem: list[Arc]
    cycle: list[Arc]


def lasso_into(
    arcs: Arcs,
    sources: Sequence[int],
    components: Sequence[Component],
    within: Container[int] | None = None,
) -> Lasso:
    homes = {node: component for component in components for node in component.nodes}
    start, stem = path_to(arcs, sources, homes, within)
    entry = stem[-1][0] if stem else start
    return Lasso(start, stem, fair_cycle(arcs, homes[entry], entry))
