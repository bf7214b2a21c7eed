"""A stored run as JSON, CSV or ITF, a piece at a time."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any, Final

from lipari.recording.playback import Playback
from lipari.recording.stored import StoredStep
from lipari.recording.views import Ending
from lipari.runtime.locations import Key, Location, State, is_hidden, location
from lipari.runtime.visible import as_json, location_order
from lipari.values.atoms import TRUE, Truth, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.order import members
from lipari.values.sets import SET_TYPES
from lipari.values.text import number_text, printed, spelled

FORMAT: Final = 1

_Change = tuple[str | None, Location, Value, Value, str | None]
"""The agent, the location, its old and new values, and the place that wrote it."""


def _steps(playback: Playback, last_step: int) -> Iterator[tuple[StoredStep, list[_Change]]]:
    cursor, sources = playback.cursor, playback.sources
    for number in range(last_step + 1):
        cursor.go_to(number)
        step = cursor.step
        if step is None:
            continue
        written = [
            (m.agent, key, step.sites.get(at)) for m in step.moves for key, _, at in m.updates
        ]
        written += [(None, key, None) for key, _ in step.inputs]
        changes: list[_Change] = [
            (
                None if agent is None else printed(agent),
                location(key),
                cursor.earlier.get(key),
                cursor.state.get(key),
                site
                and f"{site.span.file}:{sources[site.span.file].position(site.span.start).line}",
            )
            for agent, key, site in written
            if not is_hidden(key)
        ]
        yield step, changes


def as_json_text(
    playback: Playback, last_step: int, seed: int, ending: Ending | None
) -> Iterator[str]:
    """Step 0 makes the initial state. Values are as in the report of `lipari run --json`."""
    playback.cursor.go_to(0)
    head = {"format": FORMAT, "file": playback.cursor.segments[-1].file, "seed": seed}
    end = {"end": ending.end, "message": ending.finding.message} if ending else {"end": None}
    yield json.dumps(head | end)[:-1] + ', "steps": ['
    for step, changes in _steps(playback, last_step):
        updates = [
            {
                "agent": agent,
                "location": str(place),
                "was": as_json(old),
                "becomes": as_json(new),
                "at": at,
            }
            for agent, place, old, new, at in changes
        ]
        entry = {"step": step.number, "updates": updates, "output": list(step.output)}
        yield ("," if step.number else "") + "\n" + json.dumps(entry)
    yield "\n]}\n"


def as_csv_text(playback: Playback, last_step: int) -> Iterator[str]:
    """A row for each update, and one with the location `print` for each print."""
    yield "step,agent,location,was,becomes,at\r\n"
    for step, changes in _steps(playback, last_step):
        rows = [
            (a or "", str(p), spelled(old), spelled(new), at or "")
            for a, p, old, new, at in changes
        ]
        rows += [("", "print", "", text, "") for text in step.output]
        piece = io.StringIO()
        csv.writer(piece).writerows([step.number, *map(_inert, row)] for row in rows)
        yield piece.getvalue()


def _inert(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    is_number = cell[1:].replace(".", "", 1).isdecimal() and cell[0] == "-"
    return f"'{cell}" if cell.lstrip()[:1] in ("=", "+", "-", "@") and not is_number else cell


def as_itf_text(playback: Playback, last_step: int) -> Iterator[str]:
    """A function with arguments is a map, and `undef` and fractions are `#unserializable`."""
    cursor = playback.cursor
    has_arguments: dict[str, bool] = {}
    for _, changes in _steps(playback, last_step):
        for _, place, *_ in changes:
            name = _variable(place)
            has_arguments[name] = has_arguments.get(name, False) or bool(place.arguments)
    names = sorted(has_arguments)
    cursor.go_to(0)
    meta = {"format": "ITF", "source": cursor.segments[-1].file, "description": "Made by Lipari"}
    yield json.dumps({"#meta": meta, "vars": names})[:-1] + ', "states": ['
    for number in range(last_step + 1):
        cursor.go_to(number)
        state = {"#meta": {"index": number}, **_itf_state(cursor.state, names, has_arguments)}
        yield ("," if number else "") + "\n" + json.dumps(state)
    yield "\n]}\n"


def _variable(place: Location) -> str:
    return str(place._replace(arguments=()))


def _itf_state(state: State, names: list[str], has_arguments: dict[str, bool]) -> dict[str, Any]:
    values: dict[str, Any] = {n: {"#map": []} if has_arguments[n] else _itf(None) for n in names}
    keys: list[Key] = [key for key in state if not is_hidden(key)]
    for key in sorted(keys, key=lambda key: location_order(location(key))):
        place = location(key)
        name, arguments = _variable(place), [_itf(each) for each in place.arguments]
        if has_arguments.get(name):
            point = arguments[0] if len(arguments) == 1 else {"#tup": arguments}
            values[name]["#map"].append([point, _itf(state[key])])
        elif name in values:
            values[name] = _itf(state[key])
    return values


def _itf(value: Value) -> Any:
    if isinstance(value, Truth):
        return value is TRUE
    if isinstance(value, int):
        return {"#bigint": number_text(value)}
    if value is None or isinstance(value, float):
        return {"#unserializable": printed(value)}
    if isinstance(value, LIST_TYPES):
        return [_itf(item) for item in value]
    if isinstance(value, SET_TYPES):
        return {"#set": [_itf(item) for item in members(value)]}
    if isinstance(value, MapValue):
        return {"#map": [_itf(pair) for pair in members(value)]}
    if isinstance(value, BagValue):
        counts = value.entries
        return {"#map": [[_itf(k), _itf(counts[k])] for k in dict.fromkeys(members(value))]}
    return printed(value)
