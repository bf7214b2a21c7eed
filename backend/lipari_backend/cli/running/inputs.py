"""Where a run at a terminal gets its inputs: `--input`, the keyboard, or chance."""

import sys
from collections.abc import Callable, Sequence

from lipari.notations.typography import composed
from lipari.recording.answers import AnswerError, checked_answer, constant_value, read_answer
from lipari.runtime.locations import NOW
from lipari.runtime.oracle import InputRequest, SeededOracle
from lipari.runtime.run import Run
from lipari.values.atoms import Value
from lipari.values.lists import LIST_TYPES
from lipari.values.text import spelled
from lipari_backend.local.errors import UsageError
from lipari_backend.local.input_names import (
    complaint_about_input,
    function_in,
    spellings,
    without_spaces,
)


class TerminalOracle(SeededOracle):
    run: Run

    def __init__(self, seed: int, ask: Callable[[str], str] | None) -> None:
        super().__init__(seed)
        self._ask = ask
        self._texts: dict[str, str] = {}
        self._values: dict[str, Sequence[Value]] = {}

    def prepare(self, run: Run, options: list[str]) -> None:
        self.run = run
        declared = [name for _, name in run.linker.input_names()]
        for option in options:
            name, sign, text = (part.strip() for part in composed(option).partition("="))
            if not (name and sign and text):
                raise UsageError(f"--input takes NAME=V1,V2,..., not {option!r}.")
            if complaint := complaint_about_input(run, name):
                raise UsageError(complaint)
            self._texts[without_spaces(name)] = text
            if function_in(name) in declared:
                self._listed(without_spaces(name))

    def _listed(self, name: str) -> Sequence[Value]:
        if name not in self._values:
            try:
                values = constant_value(self.run, f"[{self._texts[name]}]")
            except AnswerError as error:
                raise UsageError(f"--input {name}: {error}") from None
            assert isinstance(values, LIST_TYPES)
            self._values[name] = list(values) or [None]
        return self._values[name]

    def input(self, request: InputRequest) -> Value:
        if request.key == NOW:
            return super().input(request)
        name = next((each for each in spellings(request) if each in self._texts), None)
        if name is not None:
            values = self._texts[name].split(",") if request.is_text else self._listed(name)
            try:
                return checked_answer(request, values[min(max(self.step, 1), len(values)) - 1])
            except AnswerError as error:
                raise UsageError(f"--input {name}: {error}") from None
        if self._ask is None or request.is_automatic:
            return super().input(request)
        return self._asked(request)

    def _asked(self, request: InputRequest) -> Value:
        assert self._ask is not None
        domain = f" in {request.domain}" if request.domain else ""
        kept = "" if request.previous is None else f" [{spelled(request.previous, 40)}]"
        while True:
            text = self._ask(f"Step {self.step}: {request.name}{domain}{kept} = ")
            if not text.strip() and not request.is_text:
                if kept:
                    return request.previous
                continue
            try:
                return read_answer(self.run, request, text)
            except AnswerError as error:
                print(error, file=sys.stderr)
