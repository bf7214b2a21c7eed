"""Differences between two steps, and the first step at which two runs part."""

from time import monotonic
from typing import Final

from lipari.debugging.views import Comparison, Difference, Divergence
from lipari.recording.location_rows import shown
from lipari.recording.playback import Playback
from lipari.recording.views import Window
from lipari.runtime.locations import Key, State, is_hidden, location
from lipari.runtime.visible import location_order

_FIRST_ROWS: Final = Window()


def _differing(first: State, second: State, keys: set[Key]) -> list[Key]:
    return [key for key in keys if first.get(key) != second.get(key) and not is_hidden(key)]


def compare(
    first: Playback, first_step: int, second: Playback, second_step: int, rows: Window = _FIRST_ROWS
) -> Comparison:
    """The two may be one run."""
    first.cursor.go_to(first_step)
    left = dict(first.cursor.state)
    second.cursor.go_to(second_step)
    right = second.cursor.state
    places = [(location(key), key) for key in _differing(left, right, left.keys() | right.keys())]
    places = [each for each in places if rows.containing.casefold() in str(each[0]).casefold()]
    places.sort(key=lambda each: location_order(each[0]))
    differences = tuple(
        Difference(str(place), shown(left.get(key)), shown(right.get(key)))
        for place, key in places[rows.offset : rows.offset + rows.count]
    )
    return Comparison(differences, len(places))


def diverge(
    first: Playback,
    first_last: int,
    second: Playback,
    second_last: int,
    start: int = 0,
    seconds: float = 0.5,
) -> Divergence:
    """The first step after which two runs' states or prints differ. Before `start` they do not."""
    left, right, deadline = first.cursor, second.cursor, monotonic() + seconds
    common = min(first_last, second_last)
    for step in range(start, common + 1):
        left.go_to(step)
        right.go_to(step)
        whole = step == start
        keys = left.state.keys() | right.state.keys() if whole else {*left.earlier, *right.earlier}
        if differing := _differing(left.state, right.state, keys):
            name = min(str(location(key)) for key in differing)
            return Divergence(step, True, True, f"The runs part at step {step:,}, in `{name}`.")
        if left.step and right.step and list(left.step.output) != list(right.step.output):
            return Divergence(
                step, True, True, f"The runs print different things in step {step:,}."
            )
        if monotonic() > deadline and start < step < common:
            return Divergence(step, False, False, f"The runs agree up to step {step:,}.")
    ends = "to their ends" if first_last == second_last else "until the shorter one stops"
    return Divergence(common, False, True, f"The runs agree {ends}, at step {common:,}.")
