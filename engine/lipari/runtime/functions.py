"""Functions that are known only while running: values, parameters, and reads past the ambient."""

from typing import Any

from lipari.compiler.unit import Unit, has_first_values
from lipari.core.specification import AGENTS, PROGRAM
from lipari.library.application import apply_collection
from lipari.library.catalogue import BUILTINS
from lipari.runtime.calls import ByName, wrong_arity
from lipari.runtime.datatypes import Types
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.first_values import FirstValues
from lipari.runtime.inputs import Inputs
from lipari.runtime.linker import Linker
from lipari.runtime.locations import AMBIENT, Key, Membership, function_of, location, make_key
from lipari.runtime.scope import OUTERMOST, Ambient, Scope
from lipari.values.atoms import Element, FunctionValue, Value, truth
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import MapValue, make_map
from lipari.values.sets import EMPTY_SET
from lipari.values.text import brief

Arguments = tuple[Value, ...]


def in_ambient(scope: Scope, owner: Element | None, function: str, arguments: Arguments) -> Key:
    return make_key(owner, function, scope.ambient_of(function) + arguments)


def as_ambient(value: Value) -> Ambient:
    if not isinstance(value, LIST_TYPES):
        raise ModelError(f"`eval … in` needs `global` or a list of ambients, not {brief(value)}.")
    return tuple(value)


def looked_up(whole: Value, argument: Value) -> Value:
    """`m(k)` where no such location has a value: `m` itself may hold a map."""
    return whole.entries.get(argument) if type(whole) is MapValue else None


class Functions:
    def __init__(
        self,
        evaluation: Evaluation,
        linker: Linker,
        types: Types,
        inputs: Inputs,
        first: FirstValues,
    ) -> None:
        self._evaluation, self._linker = evaluation, linker
        self._types, self._inputs, self._first = types, inputs, first

    def written_in_ambient(
        self, scope: Scope, owner: Element | None, function: str, arguments: Arguments
    ) -> Key:
        """Also notes how much of the location is the ambient's, so that it can be shown so."""
        ambient = scope.ambient_of(function)
        if ambient:
            note = (AMBIENT, owner, function, len(ambient) + len(arguments))
            if note not in self._evaluation.store.state:
                self._evaluation.drawn.setdefault(note, len(ambient))
        return make_key(owner, function, ambient + arguments)

    def apply(self, target: object, arguments: Arguments, scope: Scope, site: int) -> Value:
        if isinstance(target, ByName):
            scope, target = target.scope, self._function_in(target)
        if isinstance(target, FunctionValue):
            return self._read(self._linker.unit(target.file), target.name, arguments, scope, site)
        return apply_collection(target, arguments)

    def _function_in(self, argument: ByName) -> object:
        """A name that is passed stands for its function, unless it holds something to apply."""
        if argument.function is None:
            return argument.read()
        if self._is_universe(self._linker.unit(argument.function.file), argument.function.name):
            return argument.function
        value = argument.read()
        return argument.function if value is None or isinstance(value, int | float | str) else value

    def locate(self, target: object, arguments: Arguments, scope: Scope) -> Any:
        if isinstance(target, ByName):
            if not arguments and target.locate is not None:
                return target.locate()
            held = target.read()
            scope = target.scope
            target = held if isinstance(held, FunctionValue) else target.function or held
        if not isinstance(target, FunctionValue):
            raise ModelError(f"Only a location can be assigned, and this is {brief(target)}.")
        return self._place(self._linker.unit(target.file), target.name, arguments, scope)

    def read_past_ambient(
        self, unit: Unit, name: str, ambient: Ambient | None, arguments: Arguments, site: int
    ) -> Value:
        if ambient is not None:
            return self._read(unit, name, ambient + arguments, OUTERMOST, site)
        evaluation = self._evaluation
        owner = evaluation.owner
        evaluation.work_as(evaluation.agent, None)
        try:
            return self._read(self._linker.main, name, arguments, OUTERMOST, site)
        finally:
            evaluation.work_as(evaluation.agent, owner)

    def locate_past_ambient(
        self, unit: Unit, name: str, ambient: Ambient | None, arguments: Arguments, site: int
    ) -> Key:
        owner = None if ambient is None else self._evaluation.owner
        return make_key(owner, name, (ambient or ()) + arguments)

    def tabulated(self, function: Value, scope: Scope) -> Value:
        """For `domain(@f)` and `range(@f)`: the locations of `f` that have a value, as a map."""
        if not isinstance(function, FunctionValue):
            return function
        evaluation = self._evaluation
        # No list of reads can tell when a location is added.
        evaluation.is_unforeseeable = True
        unit = self._linker.unit(function.file)
        owner, _, ambient = location(self._key(unit, function.name, (), scope))
        places = [
            location(key) for key in evaluation.store.state if function_of(key) == function.name
        ]
        pairs = [
            (place.arguments[len(ambient) :], evaluation.get(make_key(*place)))
            for place in places
            if place.owner is owner and place.arguments[: len(ambient)] == ambient
        ]
        return make_map((key[0] if len(key) == 1 else key, value) for key, value in pairs)

    def _is_universe(self, unit: Unit, name: str) -> bool:
        return name == AGENTS or name in unit.specification.universes

    def _key(self, unit: Unit, name: str, arguments: Arguments, scope: Scope) -> Key:
        owner = None if name in (AGENTS, PROGRAM) else self._evaluation.owner
        return in_ambient(scope if unit.has_ambient(name) else OUTERMOST, owner, name, arguments)

    def _place(self, unit: Unit, name: str, arguments: Arguments, scope: Scope) -> Any:
        specification = unit.specification
        if self._is_universe(unit, name):
            return Membership(self._key(unit, name, (), OUTERMOST), _only(name, arguments))
        declaration = specification.functions.get(name)
        if name in specification.derived or (declaration and declaration.kind == "monitored"):
            raise ModelError(f"`{name}` is not a controlled function, so it cannot be assigned.")
        return self._key(unit, name, arguments, scope)

    def _read(self, unit: Unit, name: str, arguments: Arguments, scope: Scope, site: int) -> Value:
        specification, evaluation = unit.specification, self._evaluation
        if derived := specification.derived.get(name):
            if len(derived.parameters) != len(arguments):
                raise wrong_arity(name, len(derived.parameters), len(arguments))
            function = self._linker.program.function(unit, derived, evaluation.owner is not None)
            return function(scope, *arguments)
        if self._is_universe(unit, name) and not arguments:
            return evaluation.get(self._key(unit, name, (), OUTERMOST), EMPTY_SET)
        if self._is_universe(unit, name) or name in specification.enumerations:
            return truth(self._types.fits(_only(name, arguments), unit, name))
        builtin = BUILTINS.get(name)
        if builtin is not None and name not in unit.locations:
            if len(arguments) not in builtin.arities:
                raise wrong_arity(name, " or ".join(map(str, builtin.arities)), len(arguments))
            if builtin.higher_order:
                return builtin.implementation(
                    lambda f, a: self.apply(f, a, scope, site), *arguments
                )
            return builtin.implementation(*arguments)
        key = self._key(unit, name, arguments, scope)
        declaration = specification.functions.get(name)
        if declaration and declaration.kind == "monitored":
            return self._inputs.read_input(key, unit, declaration, site)
        if declaration and has_first_values(declaration):
            return self._first.read_or_first(key, unit, declaration)
        value = evaluation.get(key)
        if value is None and len(arguments) == 1:
            return looked_up(evaluation.get(self._key(unit, name, (), scope)), arguments[0])
        return value


def _only(name: str, arguments: Arguments) -> Value:
    if len(arguments) != 1:
        raise wrong_arity(name, 1, len(arguments))
    return arguments[0]
