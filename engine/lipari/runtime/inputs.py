"""What a model reads from outside its state: monitored functions, prompts, the clock, chance."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import chain
from typing import Any

from lipari.analysis.inputs import SOME_NUMBERS, likely_values
from lipari.compiler.unit import Unit
from lipari.core import terms
from lipari.core.nodes import Term
from lipari.core.specification import FunctionDeclaration
from lipari.runtime.choices import Fractions
from lipari.runtime.datatypes import Types
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import CLOCK, INPUT, NOW, Key, location
from lipari.runtime.oracle import InputRequest
from lipari.runtime.scope import OUTERMOST
from lipari.values.atoms import TypeValue, Value
from lipari.values.errors import ModelError
from lipari.values.maps import make_bag, make_map
from lipari.values.order import enumerated
from lipari.values.sets import EMPTY_SET
from lipari.values.text import brief, printed

_SAMPLES: dict[str, Sequence[Value]] = {
    "NUMBER": SOME_NUMBERS,
    "INTEGER": SOME_NUMBERS,
    "NATURAL": SOME_NUMBERS[1:],
    "STRING": ("", "a", "b", "c"),
    "SET": (EMPTY_SET,),
    "LIST": ((),),
    "MAP": (make_map(()),),
    "BAG": (make_bag(()),),
}


class Inputs:
    def __init__(self, evaluation: Evaluation, linker: Linker, types: Types) -> None:
        self._evaluation, self._linker, self._types = evaluation, linker, types
        self._likely: dict[FunctionDeclaration, Sequence[Value]] = {}

    def read_input(self, key: Key, unit: Unit, function: FunctionDeclaration, site: int) -> Value:
        if function.is_shared and any(key in each.composed for each in self._evaluation.store.open):
            return self._evaluation.get(key)
        # The domain is worked out at every read, since it may be among what the move depends on.
        name, options = self._domain(unit, function)
        self._evaluation.is_unforeseeable |= options is None
        value = self._evaluation.input(
            key, partial(self._request, key, unit, function, site, name, options)
        )
        if function.tick and type(value) is int:
            self._set_clock(value, function.tick)
        return value

    def _domain(
        self, unit: Unit, function: FunctionDeclaration
    ) -> tuple[str | None, Sequence[Value] | None]:
        domain = function.range
        if isinstance(domain, Term):
            in_instance = self._evaluation.owner is not None
            values = self._linker.program.function(unit, domain, in_instance)(OUTERMOST)
            if not isinstance(values, TypeValue):
                options = enumerated(values)
                if options is None:
                    raise ModelError(
                        f"The domain of an input is a collection, not {brief(values)}."
                    )
                return None, options
            domain = terms.TypeName(domain.span, values.name)
        if domain is None:
            return None, None
        return domain.name, self._types.finite_members(unit, domain.name)

    def _request(
        self,
        key: Key,
        unit: Unit,
        function: FunctionDeclaration,
        site: int,
        type_name: str | None,
        options: Sequence[Value] | None,
    ) -> InputRequest:
        def admits(value: Value) -> bool:
            if value is None or options is not None:
                return value is None or value in (options or ())
            return type_name is None or self._types.fits(value, unit, type_name)

        samples = options if options is not None else _SAMPLES.get(type_name or "")
        if function.tick:
            samples = (self._clock(function.tick) // function.tick,)
        if samples is None and type_name in unit.specification.derived:
            samples = tuple(filter(admits, dict.fromkeys(chain(*_SAMPLES.values())))) or (None,)
        if samples is None:
            if function not in self._likely:
                self._likely[function] = likely_values(unit.reach, function.name)
            samples = tuple(filter(admits, self._likely[function])) or (None,)
        domain = None
        if function.range is not None:
            file, start, end = function.range.span
            domain = self._linker.sources[file].text[start:end]
        previous = self._evaluation.plain_get(key)
        name, is_clock = _name_of(key), bool(function.tick)
        return InputRequest(
            key, name, site, domain, options, samples, admits, previous, is_automatic=is_clock
        )

    def _clock(self, unit: int) -> int:
        """Nanoseconds so far. The clock goes into the state with the step's other inputs."""
        inputs: dict[Key, Any] = self._evaluation.inputs
        if CLOCK not in inputs:
            elapsed, tick = self._evaluation.plain_get(CLOCK, (0, unit))
            inputs[CLOCK] = elapsed + tick, tick
        return int(inputs[CLOCK][0])

    def _set_clock(self, shown: int, unit: int) -> None:
        """A time that somebody has given holds for the other units too."""
        inputs: dict[Key, Any] = self._evaluation.inputs
        if self._clock(unit) // unit != shown:
            inputs[CLOCK] = shown * unit, inputs[CLOCK][1]

    def environment_input(self, site: int, prompt: Value = "input") -> Value:
        return self._unlisted((INPUT, prompt), printed(prompt), site, _SAMPLES["STRING"])

    def environment_now(self, site: int) -> Value:
        return self._unlisted(NOW, "now", site, ())

    def _unlisted(self, key: Key, name: str, site: int, samples: Sequence[Value]) -> Value:
        self._evaluation.is_unforeseeable = True
        return self._evaluation.input(
            key, lambda: InputRequest(key, name, site, None, None, samples, _anything, None, True)
        )

    def environment_random(self, site: int) -> Value:
        self._evaluation.is_unforeseeable = True
        return self._evaluation.choose("random", site, Fractions())

    def environment_stepcount(self, site: int) -> Value:
        evaluation = self._evaluation
        evaluation.is_unforeseeable = True
        return evaluation.remember(lambda: max(evaluation.step - 1, 0))


@lru_cache(maxsize=1024)
def _name_of(key: Key) -> str:
    return str(location(key))


def _anything(value: Value) -> bool:
    return True
