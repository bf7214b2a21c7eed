"""Whether a value fits a type, and if not, which part of it does not."""

from collections.abc import Sequence
from typing import Any

from lipari.compiler.unit import Unit
from lipari.core.specification import AGENTS, DataDeclaration, DerivedDeclaration, Variant
from lipari.library.kinds import BUILTIN_TYPES, COLLECTION_TYPES, has_builtin_type
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import Key, function_of, location, make_key
from lipari.runtime.scope import OUTERMOST
from lipari.values.atoms import FALSE, TRUE, Constant, Element, Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES
from lipari.values.order import enumerated, members
from lipari.values.sets import EMPTY_SET, SET_TYPES
from lipari.values.text import brief


class Types:
    def __init__(self, evaluation: Evaluation, linker: Linker) -> None:
        self._evaluation, self._linker = evaluation, linker

    def within_range(self, key: Key, value: Value, unit: Unit) -> Value:
        name = unit.checked_ranges.get(function_of(key))
        # A fresh element joins its universe only with the updates that use it.
        if name is None or value is None or type(value) is Element or self.fits(value, unit, name):
            return value
        raise ModelError(f"`{location(key)}` takes a value in {name}, not {brief(value)}.")

    def cast(self, value: Value, unit: Unit, name: str) -> Value:
        misfit = self._misfit(value, unit, name)
        if misfit is None:
            return value
        part, expected, reason = misfit
        where = "" if part is value else f"its part {brief(part)} is no {expected}"
        details = ", as ".join(filter(None, [where, reason]))
        raise ModelError(f"{brief(value)} is no {name}{': ' if details else ''}{details}.")

    def fits(self, value: Value, unit: Unit, name: str) -> bool:
        if name in unit.specification.data_types:
            return self._misfit(value, unit, name) is None
        return self._is_member(value, unit, name)

    def finite_members(self, unit: Unit, name: str) -> Sequence[Value] | None:
        specification = unit.specification
        if name in specification.enumerations:
            return unit.enumerations[name]
        if name in specification.universes or name == AGENTS:
            return members(self._universe(name))
        if (derived := specification.derived.get(name)) and not derived.parameters:
            return enumerated(self._computed(unit, derived))
        return (FALSE, TRUE) if name == "BOOLEAN" else None

    def _computed(self, unit: Unit, derived: DerivedDeclaration, *arguments: Value) -> Any:
        in_instance = self._evaluation.owner is not None
        return self._linker.program.function(unit, derived, in_instance)(OUTERMOST, *arguments)

    def _universe(self, name: str) -> Any:
        owner = None if name == AGENTS else self._evaluation.owner
        return self._evaluation.get(make_key(owner, name, ()), EMPTY_SET)

    def _misfit(self, whole: Value, unit: Unit, wanted: str) -> tuple[Value, str, str] | None:
        pending = [(whole, wanted)]
        while pending:
            value, name = pending.pop()
            declaration = unit.specification.data_types.get(name)
            if declaration is None:
                if not self._is_member(value, unit, name):
                    return value, name, ""
                continue
            variant = _variant_for(value, declaration)
            if isinstance(variant, str):
                return value, name, variant
            assert isinstance(value, LIST_TYPES)
            parts = list(value)[variant.tag is not None :]
            pending += reversed([(p, f.name) for p, f in zip(parts, variant.fields, strict=True)])
        return None

    def _is_member(self, value: Value, unit: Unit, name: str) -> bool:
        specification = unit.specification
        if name in specification.enumerations:
            return value in unit.enumerations[name]
        if name in specification.universes or name == AGENTS:
            return value in self._universe(name)
        if derived := specification.derived.get(name):
            if len(derived.parameters) == 1:
                return self._computed(unit, derived, value) is TRUE
            held = None if derived.parameters else self._computed(unit, derived)
            return not isinstance(held, COLLECTION_TYPES) or value in _container(held)
        # CoreASM lets a signature name a type that does not exist.
        return name not in BUILTIN_TYPES or has_builtin_type(value, name)


def _container(collection: Any) -> Any:
    return collection if isinstance(collection, SET_TYPES) else enumerated(collection)


def _variant_for(value: Value, declaration: DataDeclaration) -> Variant | str:
    """The variant that has the value's shape, or the reason why there is none."""
    if not isinstance(value, LIST_TYPES):
        return "it is not a list"
    tag = value[0].name if len(value) and isinstance(value[0], Constant) else None
    for variant in declaration.variants:
        if variant.tag in (None, tag):
            count = len(value) - (variant.tag is not None)
            if count == len(variant.fields):
                return variant
            owner = variant.tag or declaration.name
            return f"{owner} takes {_parts(len(variant.fields))}, not {count}"
    tags = ", ".join(str(variant.tag) for variant in declaration.variants)
    return f"it does not start with one of the tags {tags}"


def _parts(count: int) -> str:
    return "1 part" if count == 1 else f"{count} parts"
