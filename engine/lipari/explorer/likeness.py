"""Of the states that a specification's `symmetry` and `view` make alike, only the first counts.

That one is kept as it is, so a trace is still made of real steps.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Final

from lipari.compiler.frame import Site
from lipari.core import terms
from lipari.core.nodes import Term
from lipari.core.specification import Specification
from lipari.explorer.answers import Decisions
from lipari.explorer.machine import FaultError, Machine
from lipari.explorer.memo import Memo
from lipari.explorer.packing import Slot
from lipari.explorer.renaming import renamed
from lipari.runtime.reports import Remark, Report
from lipari.values.atoms import Constant, Value
from lipari.values.errors import ModelError
from lipari.values.maps import MapValue
from lipari.values.order import members
from lipari.values.sets import SET_TYPES

_VIEW: Final = "$view"
_MOST_PERMUTATIONS: Final = 5_040
# Permuted states lack the scattered bits, so they are stirred for the hash table.
_STIR: Final = 0x9E3779B97F4A7C15

_Permutation = dict[Value, Value]


def _parts_of(specification: Specification, view: Term) -> Iterator[Term]:
    """Each has far fewer values than the whole tuple."""
    pending, opened = [view], set()
    while pending:
        match part := pending.pop():
            case terms.Collection(kind="list", items=items):
                pending += items
            case terms.Derived(function=name, arguments=()) if name not in opened:
                opened.add(name)
                pending.append(specification.derived[name].body)
            case _:
                yield part


def _is_permutation(value: Value) -> bool:
    if not isinstance(value, MapValue):
        return value == ()
    moved = set(value.entries)
    return moved == set(value.entries.values()) and all(type(each) is Constant for each in moved)


def _group_of(given: Value) -> list[_Permutation]:
    """All that can be composed of the given permutations."""
    if not isinstance(given, SET_TYPES) or not all(map(_is_permutation, given)):
        raise ModelError(
            "`SYMMETRY` needs a set of permutations of model values, such as `Permutations(Procs)`."
        )
    tables = [dict(each.entries.items()) for each in members(given) if isinstance(each, MapValue)]
    values = tuple(dict.fromkeys(value for table in tables for value in table))
    group, known, generators = [values], {values}, []
    for table in tables:
        # Most are products of the earlier ones already.
        if tuple(table.get(value, value) for value in values) in known:
            continue
        generators.append(table)
        for images in group:
            for generator in generators:
                product = tuple(generator.get(value, value) for value in images)
                if product not in known:
                    known.add(product)
                    group.append(product)
            if len(group) > _MOST_PERMUTATIONS:
                raise ModelError(
                    f"`SYMMETRY` has more than {_MOST_PERMUTATIONS:,} permutations: "
                    "too many to try in every state."
                )
    return [dict(zip(values, images, strict=True)) for images in group]


class Likeness:
    def __init__(self, machine: Machine) -> None:
        self._machine, specification = machine, machine.specification
        parts = _parts_of(specification, specification.view) if specification.view else ()
        self._views = [Memo(machine, partial(self._seen_in, *each)) for each in enumerate(parts)]
        self._group: list[_Permutation] = []
        self._images: dict[Slot, dict[int, Sequence[int]]] = {}
        """For each value of a location, the bits that it gives to each permuted state."""
        self._known: set[int] = set()

    def new_among(self, states: Iterable[int]) -> set[int]:
        """Raises `FaultError`."""
        new = set()
        for state in states:
            self._machine.monitor.pulse()
            look = self.look(state)
            if look not in self._known:
                self._known.add(look)
                new.add(state)
        return new

    def look(self, state: int) -> int:
        """The same for states that are alike."""
        try:
            images = self._permuted(state)
            return min(map(self._view_of, images) if self._views else images) * _STIR
        except FaultError as fault:
            fault.state = state
            raise

    def _view_of(self, state: int) -> int:
        view = 0
        for memo in self._views:
            view ^= memo.at(state)
        return view

    def _seen_in(self, number: int, part: Term) -> int:
        machine = self._machine
        value = next(machine.outcomes(partial(machine.value, part)))
        return machine.packing.delta(0, {(_VIEW, number): value})

    def _permuted(self, state: int) -> Iterable[int]:
        machine, symmetry = self._machine, self._machine.specification.symmetry
        if symmetry is None:
            return (state,)
        if not self._group:
            self._group = self._group_in(state, symmetry)
        rows = []
        # The list grows meanwhile, by the images of locations, and those count too.
        for slot in machine.packing.numbered:
            images, bits = self._images.setdefault(slot, {}), state & slot.mask
            if bits not in images:
                images[bits] = self._images_of(slot.key, slot.values[bits])
            if images[bits]:
                rows.append(images[bits])
        return map(sum, zip(*rows, strict=True)) if rows else (0,)

    def _group_in(self, state: int, symmetry: Term) -> list[_Permutation]:
        machine = self._machine
        machine.load(state)
        given = next(machine.outcomes(partial(machine.value, symmetry)))
        try:
            return _group_of(given)
        except ModelError as error:
            report = Report(str(error), (Remark("here", Site(symmetry.span, None)),))
            raise FaultError("error", report, state, Decisions((), ())) from None

    def _images_of(self, key: Any, value: Any) -> Sequence[int]:
        packing, images = self._machine.packing, []
        for permutation in self._group:
            self._machine.monitor.pulse()
            place = renamed(key, permutation)
            code = packing.delta(0, {place: renamed(value, permutation)})
            images.append(code & packing.slot(place).mask)
        return images if any(images) else ()
