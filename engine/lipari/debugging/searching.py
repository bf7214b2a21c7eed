"""Runs through stored steps to a breakpoint, in either direction."""

from collections.abc import Sequence
from functools import partial
from time import monotonic
from typing import Final

from lipari.debugging.breakpoints import Matcher, first_due
from lipari.debugging.views import Breakpoint, Hit, Search
from lipari.recording.reader import Cursor
from lipari.runtime.locations import Key
from lipari.values.atoms import Value

# States can only be had forwards, so a search backwards looks at this many steps at a time.
_STRETCH: Final = 200


def search(
    cursor: Cursor,
    matcher: Matcher,
    breakpoints: Sequence[Breakpoint],
    start: tuple[int, int | None],
    end: int,
    counts: Sequence[int],
    seconds: float,
) -> Search:
    """From a step, or from an event in it, towards the step `end`. The start is no hit."""
    tally, deadline = list(counts) or [0] * len(breakpoints), monotonic() + seconds
    step, event = start
    backwards = end == 0 and step > 0

    def is_ahead(hit: Hit) -> bool:
        if hit.step != step:
            return True
        if event is None or hit.event is None:
            return event is not None and not backwards
        return hit.event < event if backwards else hit.event > event

    done = step + 1 if backwards else step - 1
    while done > 1 if backwards else done < end:
        first, last = (done - _STRETCH, done - 1) if backwards else (done + 1, done + 1)
        hits = [hit for hit in _hits(cursor, matcher, first, last) if is_ahead(hit)]
        done = max(first, 1) if backwards else last
        if hit := first_due(hits[::-1] if backwards else hits, breakpoints, tally):
            return Search(hit, hit.step, True, tuple(tally))
        if monotonic() > deadline and done != step:
            return Search(None, done, False, tuple(tally))
    return Search(None, end, True, tuple(tally))


def _hits(cursor: Cursor, matcher: Matcher, first: int, last: int) -> list[Hit]:
    hits, number = [], max(first, 1)
    for step in cursor.walk(first, last):
        hits += matcher.hits(step, number, partial(_apply, cursor, number))
        number += 1
    if number <= last and cursor.epilogue is not None:
        hits += matcher.hits(cursor.epilogue, number, dict)
    return hits


def _apply(cursor: Cursor, number: int) -> dict[Key, Value]:
    cursor.go_to(number)
    return cursor.earlier
