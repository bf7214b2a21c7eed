"""Hands the oracle the choices that a scenario pins for a step, and sees that they were kept."""

from collections import deque
from collections.abc import Iterable
from contextlib import suppress

from lipari.core import terms
from lipari.core.nodes import Term, Variable
from lipari.core.rules import Choose
from lipari.notations.avalla import commands
from lipari.notations.avalla.reading import Scenario
from lipari.runtime.run import Run
from lipari.runtime.scope import OUTERMOST
from lipari.scenarios.oracle import Decided, Picked, ScriptedOracle, ScriptError
from lipari.scenarios.phrases import Phrases
from lipari.scenarios.witness import Witness
from lipari.values.atoms import FALSE, Value
from lipari.values.errors import ModelError
from lipari.values.text import printed


class Pins:
    def __init__(
        self,
        scenario: Scenario,
        run: Run,
        oracle: ScriptedOracle,
        witness: Witness,
        phrases: Phrases,
    ) -> None:
        self._scenario, self._run, self._oracle = scenario, run, oracle
        self._witness, self._phrases = witness, phrases
        self._impossible: list[Choose] = []

    def prepare(self, pinned: Iterable[commands.Command]) -> None:
        oracle = self._oracle
        oracle.forget_choices()
        picks: dict[Choose, dict[int, Picked]] = {}
        decisions: dict[str | None, deque[Decided]] = {}
        for command in pinned:
            match command:
                case commands.Pick(_, variable, rule, value):
                    picked = Picked(command, self._phrases.value(value))
                    for node, index in self._scenario.choices.binding(
                        variable.text, rule and rule.text
                    ):
                        picks.setdefault(node, {})[index] = picked
                case commands.Decide(_, agent, value):
                    values: tuple[Value, ...] = ()
                    with suppress(ScriptError):
                        values = (self._phrases.value(value),)
                    decisions.setdefault(agent and agent.text, deque()).append(
                        Decided(command, values)
                    )
                case commands.Schedule():
                    oracle.movers = self._movers(command)
        self._impossible = [rule for rule in picks if self._is_impossible(rule, picks[rule])]
        oracle.picks, oracle.decisions = picks, decisions
        self._witness.watched, self._witness.choices = picks, []

    def _movers(self, command: commands.Schedule) -> list[str]:
        schedule = self._run.linker.main.specification.schedule
        if schedule in ("one", "turns") and len(command.agents) > 1:
            raise ScriptError("This model moves one agent in each step.", command.span)
        known = set(map(printed, self._run.roster.agents))
        for span, name in command.agents:
            if name not in known:
                raise ScriptError(f"There is no agent {name} at this point.", span)
        return list(dict.fromkeys(agent.text for agent in command.agents))

    def _is_impossible(self, rule: Choose, picks: dict[int, Picked]) -> bool:
        """As far as the state before the step tells, for a rule that the step may not come to."""
        span, unit = rule.span, self._run.linker.main
        condition = rule.condition
        for index, pick in picks.items():
            operands = Variable(span, rule.ranges[index].binder), terms.Literal(span, pick.value)
            same: Term = terms.Operation(span, "=", operands)
            condition = terms.Logical(span, "and", same, condition) if condition else same
        assert condition is not None
        possible = terms.Quantified(span, "exists", rule.ranges, condition)
        if unit.reach.free_variables(possible):
            return False
        self._run.suppose_step(self._run.steps + 1, self._oracle)
        self._run.evaluation.begin(None, None, False)
        try:
            return self._run.linker.program.function(unit, possible, False)(OUTERMOST) is FALSE
        except ModelError:
            return False

    def verify(self) -> None:
        """A choice with one option or none is not put to the oracle."""
        picks, made = self._oracle.picks, self._witness.choices
        for rule, values in made:
            for index, pick in picks[rule].items():
                if values is None or values[index] != pick.value:
                    raise pick.refusal()
        kept = {pick.command for rule, _ in made for pick in picks[rule].values()}
        for rule in self._impossible:
            for pick in picks[rule].values():
                if pick.command not in kept and self._is_only_for(pick):
                    raise pick.refusal()
        for waiting in self._oracle.decisions.values():
            if waiting:
                raise ScriptError("The step had no choice left for this.", waiting[0].command.span)
        self._oracle.forget_choices()
        self._witness.watched, self._witness.choices = (), []

    def _is_only_for(self, pick: Picked) -> bool:
        """No other rule with a variable of that name could have taken the value."""
        rules = (rule for rule, picks in self._oracle.picks.items() if pick in picks.values())
        return all(rule in self._impossible for rule in rules)
