"""What an exploration has found, for people and for programs."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Final, NamedTuple

from lipari.core.source import Source
from lipari.explorer.views import Exploration, StateGraph
from lipari.runtime.locations import Location
from lipari.runtime.visible import as_json
from lipari.values.atoms import Value
from lipari.values.text import brief
from lipari_backend.cli.report import described
from lipari_backend.local.wording import at, counted, placed_message

_MOST_CHANGES: Final = 30


class ShownState(NamedTuple):
    movers: Sequence[Value]
    values: Mapping[Location, Value]
    time: float | None = None


def print_json(result: Exploration, trace: Sequence[ShownState]) -> None:
    report: dict[str, object] = {
        "verdict": result.verdict,
        "distinct_states": result.distinct_states,
        "depth": result.depth,
    }
    if result.verdict != "ok":
        report["message"] = placed_message(result.finding)
    if result.traces:
        report["trace"] = [{str(k): as_json(v) for k, v in each.values.items()} for each in trace]
    if result.verdict == "property":
        report["loop"] = result.traces[0].loop
    if result.properties:
        report["properties"] = [
            {"name": each.name, "status": each.status, "reason": each.reason}
            for each in result.properties
        ]
    if result.never_fired is not None:
        report["never_fired"] = [at(each.place) + each.message for each in result.never_fired]
    if result.graph is not None:
        report["graph"] = asdict(result.graph)
    sys.set_int_max_str_digits(0)
    print(json.dumps(report))


def print_for_people(
    result: Exploration, trace: Sequence[ShownState], sources: Mapping[str, Source]
) -> None:
    paragraphs = [
        described(result.verdict, result.finding, sources),
        _trace_lines(trace, result.traces[0].loop if result.traces else None),
        [
            f"{each.status:>9}  {each.name}" + (f", because {each.reason}" if each.reason else "")
            for each in result.properties
        ],
        [at(each.place) + each.message for each in result.never_fired or ()],
        _graph_lines(result.graph) if result.graph else (),
        [
            f"{counted(result.distinct_states, 'distinct state')}, "
            f"at most {counted(result.depth, 'step')} from the start."
        ],
    ]
    print("\n\n".join(filter(None, map("\n".join, paragraphs))))


def _trace_lines(trace: Sequence[ShownState], loop: int | None) -> Iterator[str]:
    before: Mapping[Location, Value] = {}
    for number, (movers, values, time) in enumerate(trace):
        heading = f"Step {number}" if number else "Initially"
        heading += f", at time {time}" if number and time is not None else ""
        heading += f", by {', '.join(map(brief, movers))}" if movers else ""
        yield heading + (" (the loop starts here):" if number == loop else ":")
        changed = [
            place
            for place in {**values, **before}
            if values.get(place) != before.get(place) and not place.is_roster
        ]
        yield from (f"  {place} = {brief(values.get(place))}" for place in changed[:_MOST_CHANGES])
        if len(changed) > _MOST_CHANGES:
            yield f"  and {len(changed) - _MOST_CHANGES:,} more; --json prints them all"
        before = values
    if loop is not None:
        yield "And there it stays." if loop == len(trace) - 1 else "And back to the loop's start."


def _graph_lines(graph: StateGraph) -> Iterator[str]:
    names = [f"({', '.join(node.values)})" for node in graph.nodes]
    yield f"The states by ({', '.join(graph.locations)}):"
    for number, node in enumerate(graph.nodes):
        yield f"  {names[number]}: {counted(node.states, 'state')}{', initial' * node.is_initial}"
        for edge in graph.edges:
            if edge.source == number:
                yield f"    → {names[edge.target]}  {'; '.join(edge.labels)}".rstrip()
    if graph.nodes_left_out:
        yield f"  and {graph.nodes_left_out:,} more; pick fewer locations"
