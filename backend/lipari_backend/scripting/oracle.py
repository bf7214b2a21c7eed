"""Gives a run the inputs that a script has named, and draws the rest."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from lipari.core import terms
from lipari.recording.answers import AnswerError, checked_answer
from lipari.runtime.oracle import InputRequest, SeededOracle
from lipari.runtime.run import Run
from lipari.values.atoms import Constant, Value
from lipari.values.text import printed
from lipari_backend.local.input_names import complaint_about_input, spellings, without_spaces
from lipari_backend.scripting.values import as_value


class ScriptOracle(SeededOracle):
    run: Run

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._given: dict[str, tuple[Value, ...]] = {}

    def give(self, inputs: Mapping[str, object]) -> None:
        for name in inputs:
            if complaint := complaint_about_input(self.run, name):
                raise ValueError(complaint)
        ways: tuple[Callable[[str], Value], ...] = (self._constant_if_known, str, Constant)
        self._given |= {
            without_spaces(name): tuple(as_value(given, way) for way in ways)
            for name, given in inputs.items()
        }

    @cached_property
    def _constants(self) -> set[Value]:
        literals = self.run.linker.main.reach.every(terms.Literal)
        return {each.value for each in literals if isinstance(each, terms.Literal)}

    def _constant_if_known(self, text: str) -> Value:
        return Constant(text) if Constant(text) in self._constants else text

    def input(self, request: InputRequest) -> Value:
        name = next((each for each in spellings(request) if each in self._given), None)
        if name is None:
            return super().input(request)
        readings = self._given[name]
        if request.is_text:
            return printed(readings[0]) if isinstance(readings[0], Constant) else readings[0]
        fitting = filter(request.admits, _and_elements(request, readings))
        try:
            return checked_answer(request, next(fitting, readings[0]))
        except AnswerError as error:
            raise ValueError(str(error)) from None


def _and_elements(request: InputRequest, readings: tuple[Value, ...]) -> Iterator[Value]:
    """A fresh element has no spelling but the one that it is shown in."""
    yield from readings
    if isinstance(text := readings[1], str) and "#" in text:
        yield from (each for each in request.options or () if printed(each) == text)
