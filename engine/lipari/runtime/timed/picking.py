"""The move of a free main machine: it picks a rule, whose updates then wait to fall due."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from math import gcd
from typing import Any, Literal, NamedTuple

from lipari.compiler.frame import Site
from lipari.core import rules, terms, timed
from lipari.core.nodes import Node, descendants
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import Key
from lipari.runtime.moves import Agent, Move, Mover, new_move
from lipari.runtime.support import Support
from lipari.runtime.timed.costs import Cost, composed
from lipari.runtime.timed.layout import (
    BOARD,
    DRAWS,
    TIME,
    Legend,
    Task,
    due_key,
    in_units,
    task_key,
)
from lipari.runtime.timed.spreads import Spread, SpreadChoice
from lipari.runtime.updates import ClashError, Update
from lipari.values.atoms import Constant, Value
from lipari.values.errors import ModelError
from lipari.values.lists import make_list


class MainMachine:
    __slots__ = ("agent", "bit", "due_key", "may_wait", "name", "reads", "task_key")

    def __init__(self, index: int, name: str, linker: Linker) -> None:
        self.name, self.bit = name, 1 << index
        self.agent: Value = Constant(name)
        self.task_key, self.due_key = task_key(name), due_key(name)
        reach, program = linker.main.reach, linker.main.specification.rules[name]
        self.reads = {node.function for node in _reads_in(list(reach.nodes(program)))}
        self.may_wait = any(
            isinstance(n, timed.Duration) and n.is_next for n in reach.nodes(program)
        )


def _reads_in(nodes: list[Node]) -> list[terms.Read]:
    assigned = {node.place for node in nodes if isinstance(node, rules.Assign)}
    return [node for node in nodes if isinstance(node, terms.Read) and node not in assigned]


def _list(items: list[Any]) -> Any:
    """In the form in which a record gives it back."""
    return make_list(items)


class Pick(NamedTuple):
    move: Move
    """It has the answers, and no updates."""
    task: Any
    """A `Task` as a plain tuple, or None if no rule is enabled."""
    least: int = 0
    greatest: int = 0
    """Of its duration. The two differ only where the oracle is not asked."""
    waits: bool = False


class TimedMover(Mover):
    def __init__(self, evaluation: Evaluation, linker: Linker, support: Support) -> None:
        super().__init__(evaluation, linker, support)
        self.evaluation, self.linker, unit = evaluation, linker, linker.main
        specification = unit.specification
        assert specification.timing is not None
        self.timing = timing = specification.timing
        self.machines = [MainMachine(i, a.name, linker) for i, a in enumerate(specification.agents)]
        self._by_agent: dict[Value, MainMachine] = {each.agent: each for each in self.machines}
        self._owners = {
            node: name for name, rule in specification.rules.items() for node in descendants(rule)
        }
        self.rules = [node for node in self._owners if isinstance(node, timed.Alternative)]
        self._numbers = {rule: number for number, rule in enumerate(self.rules)}
        durations = [rule.duration for rule in self.rules if rule.duration]
        self.grid = gcd(*(end for d in durations for end in (d.least, d.greatest))) or timing.scale
        """Every end of a duration is a multiple of this."""
        self.has_intervals = any(each.least < each.greatest for each in durations)
        self.reads_clock = bool(unit.reach.every(terms.Environment))
        self.asks: Literal["all", "grid", "nothing"] = "all"
        """Which durations the oracle is asked about. Short of `all`, amounts are the greatest."""
        self.attempted: dict[Value, Pick] = {}
        self.costs: list[Cost] = []
        linker.program.names.update(
            costs=self.costs,
            composed=composed,
            pick_rule=self._pick_rule,
            environment_now=lambda site: in_units(evaluation.get(TIME, 0), timing.scale),
        )

    def legend(self) -> Legend:
        return Legend(
            self.timing.scale,
            _list([each.name for each in self.machines]),
            _list([(each.name, each.size) for each in self.timing.resources]),
            _list([(self._owners[r], r.label, r.title, *r.span[1:]) for r in self.rules]),
        )

    def site_of(self, node: Node) -> Site:
        return Site(node.span, self._owners.get(node))

    def updates_of(self, task: Sequence[Any]) -> dict[Key, Update]:
        """Sites are numbered anew in each process, so a task names places in the text."""
        sites = self._assignment_sites
        return {key: (key, value, sites[start]) for key, value, start in task[3]}

    @cached_property
    def _assignment_sites(self) -> dict[int, int]:
        assignments = (node for node in self._owners if isinstance(node, rules.Assign))
        return {n.span.start: self.linker.program.site(self.site_of(n)) for n in assignments}

    def idle_move(self, agent: Value) -> Move:
        self.evaluation.begin(agent, None, False)
        move = new_move(self.evaluation)
        # What it will do next depends on the clock, even where it does nothing now.
        move.is_unforeseeable = True
        return move

    def is_free(self, agent: Value) -> bool:
        return bool(self.evaluation.plain_get(BOARD, (0,))[0] & self._by_agent[agent].bit)

    def attempt(self, agent: Agent, tracked: bool) -> Move:
        """A machine that is not free does nothing. What a free one picks goes into `attempted`."""
        if not self.is_free(agent.name):
            return self.idle_move(agent.name)
        pick = self.attempted[agent.name] = self.pick(agent, tracked)
        return pick.move

    def pick(self, agent: Agent, tracked: bool = False) -> Pick:
        self.costs.clear()
        made = super().attempt(agent, tracked)
        if made.clashes:
            raise ClashError(made.clashes[0])
        move = copy(made)
        move.updates, move.changes, move.matters, move.is_unforeseeable = {}, {}, False, True
        if not self.costs:
            return Pick(move, None)
        rule, duration, timed_by, uses = self.costs.pop()
        amounts = [
            self._drawn(move, uses[each.name]) if each.name in uses else 0
            for each in self.timing.resources
        ]
        least, greatest = (duration.least, duration.greatest) if duration else (0, 0)
        if duration is not None and self.asks != "nothing":
            least = greatest = self._drawn(move, duration)
        sites = self.linker.program.sites
        updates = [(key, value, sites[at].span.start) for key, value, at in made.updates.values()]
        held = _list(amounts) if any(amounts) else ()
        task = Task(self._numbers[rule], self._numbers[timed_by], held, _list(updates))
        return Pick(move, tuple(task), least, greatest, duration is not None and duration.is_next)

    def _drawn(self, move: Move, interval: timed.Duration | timed.Use) -> int:
        is_amount, evaluation = isinstance(interval, timed.Use), self.evaluation
        if interval.least == interval.greatest:
            return interval.greatest
        stride = self.grid if self.asks == "grid" and not is_amount else 1
        spread = Spread(interval.least, interval.greatest, self.timing.scale, stride)
        site = self.linker.program.site(self.site_of(interval))
        choice = SpreadChoice("amount" if is_amount else "duration", move.agent, site, spread)
        choice.policy = evaluation.plain_get(DRAWS, ("random", "random"))[is_amount]
        takes_most = is_amount and self.asks != "all"
        answer = spread[spread.count - 1 if takes_most else evaluation.oracle.choose(choice) or 0]
        move.answers.append((site, (answer,)))
        return spread.ticks(answer)

    def _pick_rule(
        self, enabled: list[timed.Alternative], among: timed.Alternatives, site: int
    ) -> timed.Alternative | None:
        if enabled:
            labels = [Constant(each.label) for each in enabled]
            return enabled[labels.index(self.evaluation.choose("rule", site, labels))]
        otherwise = next((each for each in among.members if each.condition is None), None)
        if otherwise is None and among.failure:
            raise ModelError(among.failure)
        return otherwise
