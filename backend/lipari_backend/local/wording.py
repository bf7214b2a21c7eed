"""Counts and places, as a line of text has them."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lipari.recording.views import Finding, Place


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def at(place: "Place | None") -> str:
    """What goes before a message about that place."""
    return f"{place.file}:{place.line}:{place.column}: " if place else ""


def placed_message(finding: "Finding") -> str:
    return at(next((each.place for each in finding.remarks), None)) + finding.message
