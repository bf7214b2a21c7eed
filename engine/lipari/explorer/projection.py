"""The state graph, with states that agree on some locations drawn as one."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from typing import Final

from lipari.explorer.machine import Machine
from lipari.explorer.packing import Slot
from lipari.explorer.space import Space
from lipari.explorer.views import GraphEdge, GraphNode, StateGraph
from lipari.runtime.locations import Key, is_hidden, is_named, location
from lipari.runtime.visible import location_order
from lipari.values.atoms import Value
from lipari.values.text import brief, printed

MOST_NODES: Final = 150
_MOST_OFFERED: Final = 300


def named_by(names: Sequence[str]) -> Callable[[Key], bool]:
    return cache(lambda key: any(is_named(key, name) for name in names))


def _visible_slots(machine: Machine) -> list[Slot]:
    slots = [slot for slot in machine.packing.slots.values() if not is_hidden(slot.key)]
    return sorted(slots, key=lambda slot: location_order(location(slot.key)))


def changing_locations(machine: Machine) -> tuple[str, ...]:
    """Each function with several such locations stands before them."""
    places = [location(slot.key) for slot in _visible_slots(machine) if slot.mask]
    places = [each for each in places if not each.is_roster]
    wholes = [str(place._replace(arguments=())) for place in places]
    counts = Counter(wholes)
    names = (
        (whole, str(place)) if counts[whole] > 1 else (str(place),)
        for whole, place in zip(wholes, places, strict=True)
    )
    offered = list(dict.fromkeys(chain(*names)))
    if len(offered) > _MOST_OFFERED:
        offered = list(counts)
    return tuple(offered[:_MOST_OFFERED])


def project(
    space: Space, levels: Sequence[list[int]], expanded: int, is_shown: Callable[[Key], bool]
) -> StateGraph:
    """The nodes nearest to the start are kept. Edges leave only the first `expanded` levels."""
    machine = space.machine
    slots = [slot for slot in _visible_slots(machine) if is_shown(slot.key)]
    part = machine.packing.part(slots)
    counts: Counter[int] = Counter()
    examples: dict[int, int] = {}
    for state in chain(*levels):
        counts[state & part.mask] += 1
        examples.setdefault(state & part.mask, state)
    numbers = {node: number for number, node in enumerate(list(counts)[:MOST_NODES])}
    initial = {state & part.mask for state in levels[0]}
    labels: dict[tuple[int, int], set[tuple[str, Value]]] = {}
    for state in chain(*levels[:expanded]):
        machine.monitor.pulse()
        source = numbers.get(state & part.mask)
        for edge, target in () if source is None else space.steps_allowed(state):
            end = numbers.get(target & part.mask)
            if source is not None and end is not None and end != source:
                labels.setdefault((source, end), set()).update(edge.rules)
    is_alone = len({agent for each in labels.values() for _, agent in each}) < 2
    return StateGraph(
        tuple(str(location(slot.key)) for slot in slots),
        tuple(
            GraphNode(tuple(_shown(machine, examples[node], slots)), counts[node], node in initial)
            for node in numbers
        ),
        tuple(GraphEdge(*ends, _labels(labels[ends], is_alone)) for ends in sorted(labels)),
        len(counts) - len(numbers),
    )


def _labels(changes: set[tuple[str, Value]], is_alone: bool) -> tuple[str, ...]:
    """Agents are named only where that says more than the rule's name does."""
    agents: dict[str, list[str]] = {}
    for rule, agent in sorted((rule, printed(agent)) for rule, agent in changes):
        agents.setdefault(rule, []).append(agent)
    return tuple(
        rule if is_alone or names == [rule] else f"{rule} by {', '.join(names)}".strip()
        for rule, names in agents.items()
    )


def _shown(machine: Machine, state: int, slots: Sequence[Slot]) -> Iterator[str]:
    machine.load(state)
    for slot in slots:
        held = machine.outcomes(partial(machine.evaluation.store.held, slot.key))
        yield brief(next(held))
