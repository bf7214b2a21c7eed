"""What must hold of each new state: the invariants, and where asked for, the signatures."""

from collections.abc import Iterable
from typing import Final

from lipari.analysis.access import reads
from lipari.compiler.frame import Site
from lipari.compiler.unit import Unit
from lipari.core.specification import Invariant
from lipari.core.terms import TypeName
from lipari.runtime.datatypes import Types
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import Key, function_of, is_hidden, is_scratch, location
from lipari.runtime.moves import Move
from lipari.runtime.reports import PlacedError, Remark, Report
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.store import Sequence
from lipari.values.atoms import FALSE, TRUE, Element, Value
from lipari.values.errors import ModelError
from lipari.values.text import brief, printed

_MOST_VALUES_SHOWN: Final = 6


class BrokenInvariantError(ModelError):
    def __init__(self, report: Report) -> None:
        super().__init__(report.message)
        self.report = report


class Checks:
    def __init__(self, evaluation: Evaluation, linker: Linker, types: Types) -> None:
        self._evaluation, self._linker, self._types = evaluation, linker, types

    def broken_invariant(self, owners: Iterable[Element | None]) -> Report | None:
        """The invariants of a fetched file are about each of its instances."""
        linker = self._linker
        for owner in (None, *owners):
            unit = linker.unit_of(owner)
            if owner is None or unit is not linker.main:
                for invariant in unit.specification.invariants:
                    if not invariant.before_step and (report := self.test(unit, invariant, owner)):
                        return report
        return None

    def require_invariants(self, owners: Iterable[Element | None]) -> None:
        if report := self.broken_invariant(owners):
            raise BrokenInvariantError(report)

    def require_invariants_on_inputs(self) -> None:
        unit = self._linker.main
        for invariant in unit.specification.invariants:
            if invariant.before_step and (report := self.test(unit, invariant, None)):
                raise BrokenInvariantError(report)

    def test(self, unit: Unit, invariant: Invariant, owner: Element | None) -> Report | None:
        evaluation, program = self._evaluation, self._linker.program
        evaluation.begin(None, owner, False)
        evaluation.work_as(owner, owner)
        value = program.function(unit, invariant.condition, owner is not None)(OUTERMOST)
        if value is TRUE:
            return None
        file, start, end = invariant.condition.span
        name = invariant.name or " ".join(self._linker.sources[file].text[start:end].split())
        message = f"The invariant `{name}` " + (f"of {owner} " if owner else "")
        message += "does not hold" if value is FALSE else f"is {brief(value)}, not true"
        if invariant.before_step:
            message += " with the next step's inputs"
        if invariant.message is not None:
            said = program.function(unit, invariant.message, owner is not None)(OUTERMOST)
            message += f": {printed(said)}"
        else:
            message += self._values_read(unit, invariant, owner) + "."
        site = Site(invariant.condition.span, invariant.name)
        return Report(message, (Remark("the invariant", site),))

    def _values_read(self, unit: Unit, invariant: Invariant, owner: Element | None) -> str:
        evaluation = self._evaluation
        evaluation.begin(None, owner, True)
        evaluation.work_as(owner, owner)
        self._linker.program.function(unit, invariant.condition, owner is not None)(OUTERMOST)
        keys = [key for key in evaluation.reads if not is_hidden(key) and not is_scratch(key)]
        if len(keys) > _MOST_VALUES_SHOWN:
            return ""
        held = {key: evaluation.store.held(key) for key in keys}
        if invariant.before_step:
            names = reads(unit.reach, invariant.condition)
            held |= {k: value for k, value in evaluation.inputs.items() if function_of(k) in names}
        if not 0 < len(held) <= _MOST_VALUES_SHOWN:
            return ""
        values = (f"`{location(key)}` is {brief(value)}" for key, value in held.items())
        return ": " + ", ".join(sorted(values))

    def check_signatures(self, moves: list[Move], changes: dict[Key, Value]) -> None:
        """A step may add an element to a universe, and use it as such."""
        after = Sequence(self._evaluation.store).suppose(changes.items())
        for move in moves:
            self._check_signatures(move)
        after.abandon()

    def _check_signatures(self, move: Move) -> None:
        unit = self._linker.main
        for key, value in move.changes.items():
            _, name, arguments = place = location(key)
            function = unit.specification.functions.get(name)
            if function is None or not isinstance(function.range, TypeName):
                continue
            site = move.updates[key][2]
            if len(arguments) != len(function.domain):
                raise PlacedError(f"`{place}` does not fit the signature of `{name}`.", site)
            types = [*function.domain, function.range]
            for part, wanted in zip([*arguments, value], types, strict=True):
                if part is not None and not self._types.fits(part, unit, wanted.name):
                    message = f"The update of `{place}` breaks its signature: {brief(part)} is no"
                    raise PlacedError(f"{message} {wanted.name}.", site)
