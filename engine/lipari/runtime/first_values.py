"""The initial state of a specification or of a module instance."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from typing import Any, Final

from lipari.analysis.access import reads
from lipari.compiler.frame import Site
from lipari.compiler.unit import Unit, has_first_values
from lipari.core.nodes import Node, Term
from lipari.core.specification import AGENTS, PROGRAM, AgentDeclaration, FunctionDeclaration
from lipari.core.terms import RuleReference
from lipari.runtime.datatypes import Types
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import INITIAL, Key, location, make_key
from lipari.runtime.reports import PlacedError
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.store import ABSENT, Sequence
from lipari.runtime.updates import Updates
from lipari.values.atoms import TRUE, Constant, Element, RuleValue, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import MapValue
from lipari.values.order import enumerated, members
from lipari.values.sets import SET_TYPES, make_set
from lipari.values.text import brief

_MOST_TABULATED: Final = 100_000


class FirstValues:
    def __init__(self, evaluation: Evaluation, linker: Linker, types: Types) -> None:
        self._evaluation, self._linker, self._types = evaluation, linker, types
        self._used: dict[Node, set[Node]] = {}
        self._depends_on_state: dict[Unit, bool] = {}
        self._starting = 0
        self._constants = linker.main.constant_first_values
        evaluation.store.first_value = self._of_key

    def of_run(self, presets: Mapping[Key, Value]) -> Updates:
        """The first agents, and the main file's first values. `presets` take the place of some."""
        evaluation, specification = self._evaluation, self._linker.main.specification
        single = [agent for agent in specification.agents if agent.members is None]
        programs: Updates = [
            (
                (PROGRAM, Constant(agent.name)),
                RuleValue(agent.program, specification.file),
                self._linker.program.site(Site(agent.span, None)),
            )
            for agent in single
        ]
        declared = specification.universes.get(AGENTS)
        names = [agent.name for agent in single] + list(declared.members if declared else ())
        given = [(AGENTS, make_set(map(Constant, names)), 0), *programs]
        given += [(key, value, 0) for key, value in presets.items()]
        updates = self.initial_updates(self._linker.main, None, given)
        # Instances that initial values create join the agents that are there by then.
        sequence = Sequence(evaluation.store)
        sequence.fire(updates)
        sequence.fire(evaluation.at_once)
        evaluation.at_once, updates = [], []
        sequence.close(updates)
        return updates

    def initial_updates(self, unit: Unit, module: Node | None, given: Updates) -> Updates:
        """Declarations take effect from the top down. An instance gets only those that it uses."""
        evaluation = self._evaluation
        owner = evaluation.owner
        sequence = Sequence(evaluation.store)
        sequence.fire(given)
        preset = {key for key, _, _ in given}
        self._starting += 1
        try:
            for universe in unit.specification.universes.values():
                if universe.name != AGENTS:
                    held = make_set(map(Constant, universe.members))
                    sequence.fire(
                        [(make_key(owner, universe.name, ()), held, self._site(universe))]
                    )
            for function in unit.specification.functions.values():
                if function.initial and (module is None or function in self._used_by(unit, module)):
                    site = self._site(function)
                    table = self._table(unit, function, site)
                    first = [(make_key(owner, function.name, a), v, site) for a, v in table]
                    sequence.fire([update for update in first if update[0] not in preset])
            for agent in unit.specification.agents if module is None else ():
                if agent.members is not None:
                    sequence.fire(self._family(unit, agent, agent.members))
        finally:
            self._starting -= 1
        updates: Updates = []
        sequence.close(updates)
        if self._first_values_read_state(unit):
            updates += [((INITIAL, key), value, site) for key, value, site in updates]
        return updates

    def _family(self, unit: Unit, agent: AgentDeclaration, names: Term) -> Updates:
        site, get = self._site(names), self._evaluation.get
        given = self._linker.program.function(unit, names, False)(OUTERMOST)
        new = enumerated(given)
        if new is None or None in new:
            raise PlacedError(f"`{agent.name}` needs a set of agents, not {brief(given)}.", site)
        for name in new:
            if (other := get((PROGRAM, name))) is not None:
                message = f"{brief(name)} cannot run both `{other.name}` and `{agent.program}`."
                raise PlacedError(message, site)
        program = RuleValue(agent.program, unit.file)
        programs: Updates = [((PROGRAM, name), program, site) for name in new]
        return [(AGENTS, make_set((*get(AGENTS), *new)), site), *programs]

    def _site(self, declaration: Node) -> int:
        return self._linker.program.site(Site(declaration.span, None))

    def _used_by(self, unit: Unit, module: Node) -> set[Node]:
        """Also by the rules that it only names, since it may make them an agent's program."""
        if module not in self._used:
            used: set[Node] = set()
            pending = [module]
            while pending:
                root = pending.pop()
                used.update((root, *unit.reach.declarations(root)))
                named = (n.name for n in unit.reach.nodes(root) if isinstance(n, RuleReference))
                pending += {unit.specification.rules[name] for name in named} - used
            self._used[module] = used
        return self._used[module]

    def _first_values_read_state(self, unit: Unit) -> bool:
        if unit not in self._depends_on_state:
            functions = filter(has_first_values, unit.specification.functions.values())
            self._depends_on_state[unit] = any(reads(unit.reach, each) for each in functions)
        return self._depends_on_state[unit]

    def _table(
        self, unit: Unit, function: FunctionDeclaration, site: int
    ) -> Iterable[tuple[tuple[Value, ...], Value]]:
        compute = self._linker.program.function(unit, function, self._evaluation.owner is not None)
        if not function.parameters:
            value = compute(OUTERMOST)
            return _tabulated(function, value, site) if function.domain else [((), value)]
        domains = [self._types.finite_members(unit, each.name) for each in function.domain]
        finite = [domain for domain in domains if domain is not None]
        if len(finite) != len(function.parameters) or prod(map(len, finite)) > _MOST_TABULATED:
            return []
        return [(arguments, compute(OUTERMOST, *arguments)) for arguments in product(*finite)]

    def read_or_first(self, key: Key, unit: Unit, function: FunctionDeclaration) -> Value:
        value = self._evaluation.get(key, ABSENT)
        return self._first(key, unit, function) if value is ABSENT else value

    def _of_key(self, key: Key) -> Value:
        if type(key) is tuple and (constant := self._constants.get(key[0])):
            return constant[1] if constant[0] == len(key) - 1 else None
        owner, name, _ = location(key)
        unit = self._linker.unit_of(owner)
        function = unit.specification.functions.get(name)
        return self._first(key, unit, function) if function and has_first_values(function) else None

    def _first(self, key: Key, unit: Unit, function: FunctionDeclaration) -> Value:
        owner, _, arguments = location(key)
        if len(arguments) != len(function.parameters):
            return None
        evaluation = self._evaluation
        for drawn in (evaluation.drawn, evaluation.drawn_in_step):
            if key in drawn:
                return drawn[key]
        questions = evaluation.questions
        value = self._in_initial_state(owner, unit, function, arguments)
        if evaluation.questions != questions:
            # It was chosen, so that it has to be kept.
            evaluation.drawn[key] = value
        return value

    def _in_initial_state(
        self,
        owner: Element | None,
        unit: Unit,
        function: FunctionDeclaration,
        arguments: tuple[Value, ...],
    ) -> Value:
        evaluation = self._evaluation
        names, outer_owner = evaluation.names, evaluation.owner
        outer_get = names["get"]
        if not self._starting:
            names["get"] = lambda key, default=None: evaluation.plain_get((INITIAL, key), default)
        evaluation.work_as(evaluation.agent, owner)
        try:
            compute = self._linker.program.function(unit, function, owner is not None)
            return compute(OUTERMOST, *arguments)
        finally:
            names["get"] = outer_get
            evaluation.work_as(evaluation.agent, outer_owner)


def _tabulated(
    function: FunctionDeclaration, table: Value, site: int
) -> Iterator[tuple[tuple[Value, ...], Value]]:
    pairs: Any
    if isinstance(table, MapValue):
        pairs = members(table)
    elif isinstance(table, LIST_TYPES):
        pairs = enumerate(table, 1)
    elif isinstance(table, SET_TYPES):
        pairs = ((member, TRUE) for member in members(table))
    else:
        raise PlacedError(
            f"`{function.name}` has arguments, so it starts from a map, a list or a set, "
            f"not from {brief(table)}.",
            site,
        )
    for key, value in pairs:
        several = len(function.domain) > 1 and isinstance(key, tuple)
        yield key if several else (key,), value
