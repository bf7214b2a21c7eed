"""A stored run as a record file, JSON, CSV or ITF, a piece at a time."""

import csv
import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from time import monotonic
from typing import Any, Final

from lipari.core.source import Source
from lipari.recording import record_file
from lipari.recording.places import place
from lipari.recording.playback import Playback
from lipari.recording.views import Bookmark, Ending, ExportFormat, Piece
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


@dataclass(frozen=True)
class Export:
    """Step 0 makes the initial state. In JSON, values are as `lipari run --json` reports them."""

    playback: Playback
    form: ExportFormat
    last_step: int
    seed: int
    ending: Ending | None

    def __iter__(self) -> Iterator[str]:
        mark: Bookmark | None = Bookmark()
        while mark is not None:
            piece = self.piece(mark, 0.1)
            yield piece.text
            mark = piece.next

    def piece(self, mark: Bookmark, seconds: float) -> Piece:
        """Another process can go on from the bookmark that it gives."""
        deadline = monotonic() + seconds
        if self.form == "itf" and mark.surveyed <= self.last_step:
            return Piece("", self._survey(mark, deadline))
        texts = [] if mark.position else [self._head(mark)]
        position = mark.position
        while (text := self._part(position, mark.variables)) is not None:
            texts.append(text)
            position += 1
            if monotonic() > deadline:
                return Piece("".join(texts), replace(mark, position=position))
        tails = {"record": record_file.ending_line(self.ending), "csv": ""}
        return Piece("".join(texts) + tails.get(self.form, "\n]}\n"), None)

    def _survey(self, mark: Bookmark, deadline: float) -> Bookmark:
        """ITF names all its variables first."""
        variables = dict(mark.variables)
        for step in range(mark.surveyed, self.last_step + 1):
            for _, where, *_ in self._changes(step):
                name = _variable(where)
                variables[name] = variables.get(name, False) or bool(where.arguments)
            if monotonic() > deadline:
                break
        return Bookmark(0, step + 1, dict(sorted(variables.items())))

    def _head(self, mark: Bookmark) -> str:
        self.playback.cursor.go_to(0)
        file, ending = self.playback.cursor.segments[-1].file, self.ending
        match self.form:
            case "record":
                texts = {name: source.text for name, source in self.playback.sources.items()}
                heading = record_file.heading_line(file, self.seed)
                return "".join([heading, *record_file.body_lines(texts, ())])
            case "csv":
                return "step,agent,location,was,becomes,at\r\n"
            case "json":
                head = {"format": FORMAT, "file": file, "seed": self.seed, "end": None}
                end = {"end": ending.end, "message": ending.finding.message} if ending else {}
                return json.dumps(head | end)[:-1] + ', "steps": ['
            case "itf":
                meta = {"format": "ITF", "source": file, "description": "Made by Lipari"}
                return json.dumps({"#meta": meta, "vars": [*mark.variables]})[:-1] + ', "states": ['

    def _part(self, position: int, variables: dict[str, bool]) -> str | None:
        """A record's segment, or another format's step. None is for past the end."""
        cursor = self.playback.cursor
        if self.form == "record":
            found = [
                s for s in cursor.store.starting_at(position, 1) if s.last_step <= self.last_step
            ]
            return "".join(record_file.body_lines({}, found)) or None
        if position > self.last_step:
            return None
        cursor.go_to(position)
        output = list(cursor.step.output if cursor.step else ())
        if self.form == "csv":
            return _csv_rows(position, self._changes(position), output)
        if self.form == "itf":
            entry = {"#meta": {"index": position}, **_itf_state(cursor.state, variables)}
        else:
            updates = [_json_update(change) for change in self._changes(position)]
            entry = {"step": position, "updates": updates, "output": output}
        return ("," if position else "") + "\n" + json.dumps(entry)

    def _changes(self, number: int) -> list[_Change]:
        cursor, sources = self.playback.cursor, self._sources
        cursor.go_to(number)
        step = cursor.step
        if step is None:
            return []
        written = [
            (m.agent, key, step.sites.get(at)) for m in step.moves for key, _, at in m.updates
        ]
        written += [(None, key, None) for key, _ in step.inputs]
        return [
            (
                None if agent is None else printed(agent),
                location(key),
                cursor.earlier.get(key),
                cursor.state.get(key),
                f"{at.file}:{at.line}" if (at := place(site, sources)) else None,
            )
            for agent, key, site in written
            if not is_hidden(key)
        ]

    @cached_property
    def _sources(self) -> Mapping[str, Source]:
        return self.playback.sources


def _json_update(change: _Change) -> dict[str, Any]:
    agent, where, old, new, at = change
    values = {"was": as_json(old), "becomes": as_json(new)}
    return {"agent": agent, "location": str(where), **values, "at": at}


def _csv_rows(step: int, changes: list[_Change], output: list[str]) -> str:
    """A row for each update, and one with the location `print` for each print."""
    rows = [
        (a or "", str(p), spelled(old), spelled(new), at or "") for a, p, old, new, at in changes
    ]
    rows += [("", "print", "", text, "") for text in output]
    piece = io.StringIO()
    csv.writer(piece).writerows([step, *map(_inert, row)] for row in rows)
    return piece.getvalue()


def _inert(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    is_number = cell[1:].replace(".", "", 1).isdecimal() and cell[0] == "-"
    return f"'{cell}" if cell.lstrip()[:1] in ("=", "+", "-", "@") and not is_number else cell


def _variable(where: Location) -> str:
    return str(where._replace(arguments=()))


def _itf_state(state: State, has_arguments: dict[str, bool]) -> dict[str, Any]:
    """A function with arguments is a map, and `undef` and fractions are `#unserializable`."""
    values: dict[str, Any] = {
        n: {"#map": []} if has else _itf(None) for n, has in has_arguments.items()
    }
    keys: list[Key] = [key for key in state if not is_hidden(key)]
    for key in sorted(keys, key=lambda key: location_order(location(key))):
        where = location(key)
        name, arguments = _variable(where), [_itf(each) for each in where.arguments]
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
