"""The oracle, which answers every question that a step leaves open."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Final, Protocol

from lipari.core.specification import Schedule
from lipari.runtime.choices import Choice
from lipari.runtime.locations import NOW, Key
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.text import brief

_WORD: Final = 2**64 - 1
_DIGITS_AS_BYTES: Final = bytes.maketrans(b"01", b"\0\1")


@dataclass(slots=True)
class InputRequest:
    key: Key
    name: str
    """The location, or the prompt of `input`."""
    site: int
    domain: str | None
    options: Sequence[Value] | None
    """Every value that it can have, if they are finitely many."""
    samples: Sequence[Value]
    """What to draw from when nobody gives a value."""
    admits: "Admits"
    previous: Value
    is_text: bool = False
    """The answer is taken as it is typed, not as a term."""
    is_automatic: bool = False
    """Nobody is asked for it: unless it has been given, it takes its one sample."""


class Admits(Protocol):
    def __call__(self, value: Value, /) -> bool: ...


class Oracle(Protocol):
    """If a method raises, the step has no effect, and can be tried again."""

    def start_step(self, number: int) -> None: ...

    def schedule(self, schedule: Schedule, ready: Sequence[Value]) -> Sequence[Value]:
        """Who tries to move. It is asked again, with fewer agents, while none of them could."""

    def choose(self, choice: Choice) -> int | None: ...

    def input(self, request: InputRequest) -> Value: ...


class SeededOracle:
    """Answers at random. Its whole state is the seed and the number of draws so far."""

    def __init__(self, seed: int, draws: int = 0) -> None:
        self.seed, self.draws = seed, draws
        self.step = 0

    def _word(self) -> int:
        # SplitMix64: unlike `random.Random`, it can start at any draw, in any version of Python.
        self.draws += 1
        word = (self.seed * 0xD1342543DE82EF95 + self.draws * 0x9E3779B97F4A7C15) & _WORD
        word = ((word ^ word >> 30) * 0xBF58476D1CE4E5B9) & _WORD
        word = ((word ^ word >> 27) * 0x94D049BB133111EB) & _WORD
        return word ^ word >> 31

    def below(self, bound: int) -> int:
        if bound <= 2**32:
            return self._word() % bound
        words = range(bound.bit_length() // 64 + 2)
        return int.from_bytes(b"".join(self._word().to_bytes(8) for _ in words)) % bound

    def start_step(self, number: int) -> None:
        self.step = number

    def schedule(self, schedule: Schedule, ready: Sequence[Any]) -> Sequence[Any]:
        if schedule == "all" or (count := len(ready)) == 1:
            return ready
        if schedule == "subset":
            bits = f"{self.below((1 << count) - 1) + 1:0{count}b}"
            return [*compress(ready, bits.encode().translate(_DIGITS_AS_BYTES))]
        return ready[:1] if schedule == "turns" else (ready[self.below(count)],)

    def choose(self, choice: Choice) -> int | None:
        return choice.draw(self.below)

    def input(self, request: InputRequest) -> Value:
        if request.key == NOW:
            return time.time_ns() // 1_000_000
        if not request.samples:
            raise ModelError(f"The input `{request.name}` has no value to take.")
        return request.samples[self.below(len(request.samples))]


class DivergedError(ModelError):
    """A recorded answer does not fit the question that the model asks."""


class LoggedOracle:
    """Gives one step the answers that were recorded for it."""

    def __init__(
        self, answers: Iterable[tuple[Value, Sequence[Value]]], inputs: Mapping[Key, Value]
    ) -> None:
        self._answers = {agent: list(reversed(values)) for agent, values in answers}
        self._inputs = inputs

    def start_step(self, number: int) -> None:
        pass

    def schedule(self, schedule: Schedule, ready: Sequence[Value]) -> Sequence[Value]:
        return list(self._answers)

    def choose(self, choice: Choice) -> int | None:
        pending = self._answers.get(choice.agent)
        if pending is None:
            return choice.first_from(0)
        if not pending:
            raise DivergedError("The model makes a choice here that the record does not have.")
        answer = pending.pop()
        assert isinstance(answer, tuple)
        index = choice.index_of(answer[0]) if answer else None
        if answer and index is None:
            raise DivergedError(f"The recorded choice {brief(answer[0])} is not open here.")
        return index

    def input(self, request: InputRequest) -> Value:
        return self._inputs.get(request.key, request.previous)
