"""Arguments that pass by name, and calls through values."""

from collections.abc import Callable
from typing import Any, Final

from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.scope import OUTERMOST, Scope
from lipari.runtime.updates import Updates
from lipari.values.atoms import FunctionValue, RuleValue, Value
from lipari.values.errors import ModelError
from lipari.values.text import brief

_NEVER: Final = -1
_NOT_TO_BE_REUSED: Final = -2


class ByName:
    """An argument, with each way in which the callee may use it."""

    __slots__ = (
        "_compute",
        "_evaluation",
        "_value",
        "_version",
        "function",
        "locate",
        "run",
        "scope",
    )

    def __init__(
        self,
        evaluation: Evaluation,
        compute: Callable[[], Value],
        locate: Callable[[], Any] | None = None,
        function: FunctionValue | None = None,
        run: Callable[[Updates], None] | None = None,
        scope: Scope = OUTERMOST,
    ) -> None:
        self._evaluation, self._compute = evaluation, compute
        self.locate, self.function, self.run, self.scope = locate, function, run, scope
        self._version = _NEVER
        self._value: Value = None

    def read(self) -> Value:
        """Evaluated again only if it could differ: else recursion would take quadratic time."""
        evaluation = self._evaluation
        version = evaluation.store.version
        if version != self._version:
            questions = evaluation.questions
            self._value = self._compute()
            self._version = version if evaluation.questions == questions else _NOT_TO_BE_REUSED
        return self._value

    def last_read(self) -> tuple[bool, Value]:
        """Whether it has been evaluated, and to what."""
        return self._version != _NEVER, self._value


def eager(evaluation: Evaluation, compute: Callable[[], Value], uses: tuple[object, ...]) -> object:
    """The value of an argument that reads no state, unless it fails: it may never be needed."""
    if ByName not in map(type, uses):
        try:
            return compute()
        except ModelError:
            pass
    return ByName(evaluation, compute)


class Calls:
    def __init__(self, evaluation: Evaluation, linker: Linker) -> None:
        self._evaluation, self._linker = evaluation, linker

    def call(
        self, rule: object, updates: Updates, scope: Scope, result: Any, arguments: tuple[Any, ...]
    ) -> None:
        if isinstance(rule, ByName):
            if rule.run is not None and not arguments and result is None:
                rule.run(updates)
                return
            rule = rule.read()
        if not isinstance(rule, RuleValue):
            raise ModelError(f"Only a rule can be called, and this is {brief(rule)}.")
        function, count = self._linker.rule(rule, self._evaluation.owner is not None)
        if count != len(arguments):
            raise wrong_arity(rule.name, count, len(arguments))
        function(updates, scope, result, *arguments)


def wrong_arity(name: str, wanted: int | str, given: int) -> ModelError:
    return ModelError(f"`{name}` takes {wanted} argument{'s' * (wanted != 1)}, not {given}.")
