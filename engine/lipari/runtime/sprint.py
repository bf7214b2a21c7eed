"""Makes plain steps in a tight loop, for runs in which nobody looks at each step.

A step is *plain* if the only agent that is awake gives distinct locations values, changes one of
them, wakes nobody, and keeps the invariants. The first move that may be anything else is handed to
the scheduler as it was evaluated, so all other meaning stays in one place.
"""

from collections.abc import Callable
from functools import cached_property
from time import monotonic
from typing import Any, Final

from lipari.analysis.access import is_deterministic
from lipari.compiler.unit import Unit
from lipari.core import modular, terms
from lipari.core.nodes import Rule
from lipari.core.specification import Invariant
from lipari.runtime.edits import Edit
from lipari.runtime.locations import Key
from lipari.runtime.run import Run
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.store import Sequence
from lipari.runtime.updates import Updates
from lipari.values.atoms import TRUE, Value
from lipari.values.errors import ModelError

# Whoever keeps a log also wants to take a checkpoint now and then.
_MOST_LOGGED: Final = 2048
_NEED_THE_SCHEDULER: Final = (
    *(modular.Await, modular.Control),
    *(terms.Send, terms.Fetch, terms.Instantiate),
)


class SprintLog:
    """What the plain steps of one sprint did."""

    def __init__(self) -> None:
        self.agent: Value = None
        self.updates: Updates = []
        self.lengths: list[int] = []
        """How many of the updates each step has."""
        self.answers: list[tuple[int, Any]] = []
        """The oracle's, for each step that asked, by its index."""


class Sprint:
    def __init__(self, run: Run) -> None:
        self._run = run

    def is_possible(self) -> bool:
        awake = self._run.roster.awake
        return self._suits_the_model and len(awake) == 1 and self._run.scheduler.is_busy(awake[0])

    @cached_property
    def _suits_the_model(self) -> bool:
        unit = self._run.linker.main
        specification, every = unit.specification, unit.reach.every
        return not (
            any(map(every, _NEED_THE_SCHEDULER))
            or any(getattr(node, "kind", None) != "random" for node in every(terms.Environment))
            or self._run.linker.input_names()
            or specification.checks_types
            or specification.timing
            or specification.schedule == "turns"
            or not all(_only_reads(unit, each) for each in specification.invariants)
        )

    @cached_property
    def _invariants(self) -> list[Callable[..., Value]]:
        unit, program = self._run.linker.main, self._run.linker.program
        return [program.function(unit, i.condition, False) for i in unit.specification.invariants]

    def run(self, most: int, deadline: float, log: SprintLog | None) -> Updates:
        """Makes fewer than `most` steps, and gives the updates of the move after them."""
        run, invariants = self._run, self._invariants
        name = run.roster.awake[0]
        function = run.roster.agents[name].function
        evaluation, state, held = run.evaluation, run.state, run.state.items()
        has_first_values = evaluation.store.with_first_values
        of_agents, watched = run.roster.keys, run.sleepers.watching
        made = 0
        try:
            while True:
                updates: Updates = []
                evaluation.is_unforeseeable = False
                function(updates, OUTERMOST, None)
                changes = {}
                for key, value, _ in updates:
                    if value is None or type(value) is Edit or key in of_agents or key in watched:
                        return updates
                    changes[key] = value
                if (
                    made + 1 == most
                    or len(changes) != len(updates)
                    or None in changes
                    or evaluation.drawn
                    or evaluation.at_once
                    or changes.items() <= held
                    or (has_first_values and not changes.keys() <= state.keys())
                    or monotonic() > deadline
                    or (invariants and not self._keeps_invariants(changes))
                ):
                    return updates
                if log is not None:
                    if len(log.updates) > _MOST_LOGGED:
                        return updates
                    log.agent = name
                    log.updates += updates
                    log.lengths.append(len(updates))
                    if evaluation.answers:
                        log.answers.append((made, evaluation.answers))
                state.update(changes)
                made += 1
                if evaluation.answers:
                    evaluation.answers = []
        finally:
            run.steps += made
            evaluation.step += made

    def _keeps_invariants(self, changes: dict[Key, Value]) -> bool:
        evaluation = self._run.evaluation
        agent, evaluation.agent = evaluation.agent, None
        Sequence(evaluation.store).suppose(changes.items())
        try:
            return all(holds(OUTERMOST) is TRUE for holds in self._invariants)
        except (ModelError, RecursionError):
            return False
        finally:
            evaluation.agent = agent
            evaluation.store.unwind()


def _only_reads(unit: Unit, invariant: Invariant) -> bool:
    """Then testing it once more, in the step that breaks it, cannot be noticed."""
    nodes = unit.reach.nodes(invariant.condition)
    has_rules = any(isinstance(node, Rule) for node in nodes)
    return is_deterministic(unit.reach, invariant.condition) and not (
        has_rules or invariant.before_step
    )
