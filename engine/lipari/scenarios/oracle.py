"""The oracle that a script gives its answers. What it leaves open is drawn from the seed."""

from collections import deque
from collections.abc import Sequence
from typing import Final, NamedTuple

from lipari.core.rules import Choose
from lipari.core.source import Span
from lipari.core.specification import Schedule
from lipari.notations.avalla import commands
from lipari.notations.phrases import spell_value
from lipari.runtime.choices import Choice
from lipari.runtime.linker import Linker
from lipari.runtime.locations import NOW, Key
from lipari.runtime.oracle import InputRequest, SeededOracle
from lipari.scenarios.witness import Witness
from lipari.values.atoms import Value
from lipari.values.text import brief, printed

NO_OPTION: Final = "nothing"
_MOST_SEARCHED: Final = 5_000


class ScriptError(Exception):
    """A command cannot be carried out. The message is a sentence for the user."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


class Picked(NamedTuple):
    command: commands.Pick
    value: Value

    def refusal(self) -> ScriptError:
        variable = self.command.variable.text
        reason = "it is outside the range of the `choose`, or does not meet its guard"
        return ScriptError(
            f"`{variable}` cannot be {brief(self.value)}: {reason}.", self.command.span
        )


class Decided(NamedTuple):
    command: commands.Decide
    values: tuple[Value, ...]
    """Empty if the text is no term, and can only be compared with how each option is shown."""


class ScriptedOracle(SeededOracle):
    linker: Linker

    def __init__(self, seed: int, witness: Witness) -> None:
        super().__init__(seed)
        self._witness = witness
        self.held: dict[Key, Value] = {}
        """An input keeps its value until it is set again."""
        self.forget_choices()

    def forget_choices(self) -> None:
        self.picks: dict[Choose, dict[int, Picked]] = {}
        """By the position of the variable."""
        self.decisions: dict[str | None, deque[Decided]] = {}
        self.movers: Sequence[str] | None = None

    def input(self, request: InputRequest) -> Value:
        if request.key in self.held:
            return self.held[request.key]
        is_clock = request.is_automatic or request.key == NOW
        return super().input(request) if is_clock else request.previous

    def schedule(self, schedule: Schedule, ready: Sequence[Value]) -> Sequence[Value]:
        if self.movers is None or schedule == "all":
            return super().schedule(schedule, ready)
        by_name = {printed(agent): agent for agent in ready}
        return [by_name[name] for name in self.movers if name in by_name]

    def choose(self, choice: Choice) -> int | None:
        if self.picks and choice.kind == "choose" and self._witness.choices:
            rule = self._witness.choices[-1][0]
            if rule.span == self.linker.program.sites[choice.site].span:
                return self._picked(choice, rule)
        waiting = self.decisions.get(printed(choice.agent)) or self.decisions.get(None)
        return self._decided(choice, waiting.popleft()) if waiting else super().choose(choice)

    def _picked(self, choice: Choice, rule: Choose) -> int:
        picks = self.picks[rule]
        if len(rule.ranges) == 1:
            index = choice.index_of(picks[0].value)
        else:
            options: Sequence[tuple[Value, ...]] = choice.options  # type: ignore[assignment]
            fitting = [
                index
                for index, option in enumerate(options)
                if all(option[position] == pick.value for position, pick in picks.items())
            ]
            index = fitting[self.below(len(fitting))] if fitting else None
        if index is None:
            raise [*picks.values()][-1].refusal()
        return index

    def _decided(self, choice: Choice, decided: Decided) -> int | None:
        text = decided.command.value.text
        index = choice.index_of(decided.values[0]) if decided.values else None
        if index is not None or (text == NO_OPTION and choice.guard is not None):
            return index
        specification = self.linker.main.specification
        for index in range(min(choice.count, _MOST_SEARCHED)):
            shown = spell_value(specification, choice.options[index], None)
            if shown == text and choice.admits(index):
                return index
        raise ScriptError(f"{text} is not among the options of this choice.", decided.command.span)
