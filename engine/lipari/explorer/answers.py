"""The explorer's oracles: one that gives every answer in turn, and one that gives them again."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn, TypeAlias

from lipari.core.limits import Limits
from lipari.core.specification import Schedule
from lipari.runtime.choices import Choice
from lipari.runtime.locations import INPUT, NOW, Key, head_of
from lipari.runtime.oracle import InputRequest, SeededOracle
from lipari.runtime.search import Search
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

Inputs: TypeAlias = tuple[tuple[Key, Value], ...]
"""Values for some inputs. The others may have any."""


def agree(some: Inputs, others: Inputs) -> bool:
    if not (some and others):
        return True
    known = dict(some)
    return all(known.get(key, value) == value for key, value in others)


class Decisions(NamedTuple):
    """All that the oracle is asked in one step."""

    answers: tuple[tuple[Value, tuple[tuple[Value, ...], ...]], ...]
    """Each agent that moves, with its choices."""
    inputs: Inputs


class UnboundedError(ModelError):
    """The model asks a question whose answers cannot all be tried."""


def refuse_stepcount(site: int) -> NoReturn:
    raise UnboundedError(
        "`stepcount` differs in every step, so no state would ever be seen twice. "
        "To explore the model, count in a location of its own, up to a bound."
    )


class EveryAnswer(Search):
    def __init__(self, limits: Limits, options: dict[Key, Sequence[Value]]) -> None:
        """Notes the values of each input in `options`."""
        super().__init__(None, limits.loop_iterations + 1)
        self._limits, self._options = limits, options

    def advance(self) -> bool:
        goes_on = super().advance()
        if self.budget <= 0:
            self._refuse_so_many()
        return goes_on

    def _refuse_so_many(self) -> NoReturn:
        raise UnboundedError(
            "This step has too many ways to go to try them all: "
            f"{self._limits.describe('loop_iterations')}. Choose from smaller sets."
        )

    def choose(self, choice: Choice) -> int | None:
        if choice.kind == "random":
            raise UnboundedError(
                "`random` has endlessly many values. To explore the model, choose from a finite "
                "set instead, as in `pick x in [0..9]`."
            )
        if choice.count > self._limits.loop_iterations:
            self._refuse_so_many()
        return super().choose(choice)

    def input(self, request: InputRequest) -> Value:
        if request.options is None:
            raise UnboundedError(_how_to_bound(request))
        if not request.options:
            raise ModelError(f"The input `{request.name}` has no value to take.")
        self._options[request.key] = request.options
        return super().input(request)


def _how_to_bound(request: InputRequest) -> str:
    if request.key == NOW or head_of(request.key) == INPUT:
        what = "`now`" if request.key == NOW else "`input`"
        return (
            f"{what} can be anything, so its values cannot all be tried. To explore the model, "
            "read an input with a finite domain instead, as in `monitored m : [0..9]`."
        )
    if request.is_automatic:
        return (
            f"`{request.name}` is a clock, which never stops. To explore the model, let an input "
            "say when a time is up instead."
        )
    has = f"the infinite domain {request.domain}" if request.domain else "no domain"
    name = request.name.partition("(")[0].rpartition(".")[2]
    return (
        f"The input `{request.name}` has {has}, so its values cannot all be tried. Give it a "
        f"finite one: `monitored {name} : [0..9]`, or in AsmetaL a `subsetof` domain defined as "
        "`{0 : 9}`."
    )


class GivenAnswers(SeededOracle):
    """Steers a run through the steps of `script`, the initial one first, and takes the first
    option of whatever they leave open.
    """

    def __init__(self, script: Iterable[Decisions]) -> None:
        super().__init__(0)
        self._script = list(script)
        self._left: dict[Value, list[tuple[Value, ...]]] | None = None
        self._inputs: dict[Key, Value] = {}
        self._has_scheduled = False

    def start_step(self, number: int) -> None:
        self._left, self._inputs, self._has_scheduled = None, {}, False
        if number < len(self._script):
            answers, inputs = self._script[number]
            self._left = {agent: list(reversed(each)) for agent, each in answers}
            self._inputs = dict(inputs)

    def schedule(self, schedule: Schedule, ready: Sequence[Value]) -> Sequence[Value]:
        if self._left is None:
            return super().schedule(schedule, ready)
        # Also an agent that rests: the explorer counts on what an idle move does to its memory.
        movers, self._has_scheduled = () if self._has_scheduled else list(self._left), True
        return movers

    def choose(self, choice: Choice) -> int | None:
        left = (self._left or {}).get(choice.agent)
        answer = left.pop() if left else None
        return choice.index_of(answer[0]) if answer else choice.first_from(0)

    def input(self, request: InputRequest) -> Value:
        return self._inputs.get(request.key, next(iter(request.samples), None))
