"""The times that the pending tasks may have left, as a matrix of bounds on their differences.

These are the state classes of time Petri nets. No time left exceeds its rule's duration, so a model
has finitely many zones. Index 0 is the present, and the others are the timed machines in order.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Final, NamedTuple, TypeAlias

from lipari.runtime.timed.layout import members_of

Bound: TypeAlias = int
"""`2c + 1` for "at most c", and `2c` for "less than c", so that the tighter is the smaller."""
Matrix: TypeAlias = tuple[tuple[Bound, ...], ...]
"""Row i, column j bounds `x[i] - x[j]`, as tightly as all the bounds together do."""
Start: TypeAlias = tuple[int, int, int]
"""A machine's index, with the least and greatest duration of the task that it starts."""

AT_MOST_ZERO: Final = 1
BELOW_ZERO: Final = 0
EMPTY_ZONE: Final[Matrix] = ((AT_MOST_ZERO,),)


def added(one: Bound, other: Bound) -> Bound:
    return one + other - ((one | other) & 1)


class Ending(NamedTuple):
    """One way in which a step can go."""

    due: int
    advances: bool
    matrix: Matrix
    """The zone with the tasks that start, where it goes this way."""
    before: tuple[int, ...]
    """Where in `matrix` each index of the zone before the step is."""
    after: tuple[int, ...]
    """And each index of the zone after it: first the instant at which the due tasks end."""

    @property
    def zone(self) -> Matrix:
        return tuple(tuple(self.matrix[i][j] for j in self.after) for i in self.after)


@lru_cache(maxsize=50_000)
def endings(zone: Matrix, timed: int, starts: tuple[Start, ...], is_urgent: bool) -> list[Ending]:
    """`timed` are the machines of `zone`. If the step `is_urgent`, no time can pass in it."""
    old = list(members_of(timed))
    machines = sorted([*old, *(machine for machine, _, _ in starts)])
    matrix = _with_starts(zone, old, starts, machines)
    before = (0, *(machines.index(machine) + 1 for machine in old))
    indices = range(1, len(matrix))
    found = []
    for first in (0,) if is_urgent else (0, *indices):
        # Of the tasks that end together, `first` is the one with the lowest index.
        narrowed: Matrix | None = matrix
        for later in range(first):
            i, j = (first, later) if later else (0, first)
            narrowed = _narrowed(narrowed, i, j, BELOW_ZERO) if narrowed else None
        for way, ties in _ties(narrowed, first, first + 1) if narrowed else ():
            due = (first, *ties) if first else ties
            if due or is_urgent or not machines:
                after = (first, *(index for index in indices if index not in due))
                bits = sum(1 << machines[index - 1] for index in due)
                found.append(Ending(bits, first > 0, way, before, after))
    return found


def _with_starts(
    zone: Matrix, old: list[int], starts: Sequence[Start], machines: list[int]
) -> Matrix:
    places = {machine: index for index, machine in enumerate([-1, *old])}
    above = {machine: zone[index][0] for machine, index in places.items()}
    below = {machine: zone[0][index] for machine, index in places.items()}
    for machine, least, greatest in starts:
        above[machine], below[machine] = 2 * greatest + 1, -2 * least + 1

    def bound(one: int, other: int) -> Bound:
        if one in places and other in places:
            return zone[places[one]][places[other]]
        return AT_MOST_ZERO if one == other else added(above[one], below[other])

    return tuple(tuple(bound(i, j) for j in [-1, *machines]) for i in [-1, *machines])


def _ties(matrix: Matrix, first: int, index: int) -> Iterator[tuple[Matrix, tuple[int, ...]]]:
    """Each task from `index` on ends either together with `first`, or after it."""
    if index == len(matrix):
        yield matrix, ()
        return
    if later := _narrowed(matrix, first, index, BELOW_ZERO):
        yield from _ties(later, first, index + 1)
    not_later = _narrowed(matrix, index, first, AT_MOST_ZERO)
    if together := not_later and _narrowed(not_later, first, index, AT_MOST_ZERO):
        for way, others in _ties(together, first, index + 1):
            yield way, (index, *others)


def _narrowed(matrix: Matrix, i: int, j: int, bound: Bound) -> Matrix | None:
    """With a further bound on `x[i] - x[j]`, or None if no times meet them all."""
    if bound >= matrix[i][j]:
        return matrix
    if added(bound, matrix[j][i]) < AT_MOST_ZERO:
        return None
    return tuple(
        tuple(
            min(old, added(added(row[i], bound), onward))
            for old, onward in zip(row, matrix[j], strict=True)
        )
        for row in matrix
    )
