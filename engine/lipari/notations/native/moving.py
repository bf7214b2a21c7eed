"""Copies parsed declarations to another offset, in a fraction of the time of parsing them."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import Any

from lipari.core.nodes import Node
from lipari.core.source import Span, quick_span
from lipari.notations.native.surface import Declared, Mentions


def moved(declared: list[Declared], distance: int) -> list[Declared]:
    copies: dict[Node, Node] = {}

    def copy(part: Any) -> Any:
        kind: Any = type(part)
        if kind is tuple:
            return tuple([copy(item) for item in part])
        if not isinstance(part, Node):
            return part
        if part not in copies:
            copies[part] = _copier(kind)(part, distance, copy)
        return copies[part]

    def mentions(old: Mentions) -> Mentions:
        places, calls = [*map(copy, old.places)], [*map(copy, old.calls)]
        return Mentions(places, calls, old.locals, [*map(copy, old.universes)])

    return [Declared(copy(each.declaration), mentions(each.mentions)) for each in declared]


@cache
def _copier(kind: type[Node]) -> Callable[[Node, int, Callable[[Any], Any]], Node]:
    """Written out for each kind, since a loop over its fields takes thrice as long."""
    lines, parts = ["def copier(old, distance, copy):"], []
    for each in fields(kind):
        part = f"old.{each.name}"
        if each.type is Span:
            lines.append(f" file, start, end = {part}")
            lines.append(f" {each.name} = quick_span((file, start + distance, end + distance))")
            part = each.name
        elif each.type not in (str, bool, int):
            part = f"{part} and copy({part})"
        parts.append(part)
    made: dict[str, Any] = {"kind": kind, "quick_span": quick_span}
    exec("\n".join([*lines, f" return kind({', '.join(parts)})"]), made)
    copier: Callable[[Node, int, Callable[[Any], Any]], Node] = made["copier"]
    return copier
