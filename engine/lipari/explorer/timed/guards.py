"""Whether some rule of a machine is always enabled, and never more than one, as Z3 decides it.

It asks about all states that the types and the invariants allow, reachable or not.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, Final

import z3

from lipari.analysis.reach import Reach
from lipari.compiler.frame import Site
from lipari.core import terms, timed
from lipari.core.nodes import Binder, Node, Variable, descendants
from lipari.core.source import Source
from lipari.core.specification import OVERLOAD_MARK, RuleDeclaration, Specification
from lipari.explorer.timed.formulas import NOW, Formulas
from lipari.explorer.timed.gaps import GapSearch, UndecidedError, both_ways, simple_conditions
from lipari.explorer.timed.views import MachineCheck, RuleFlaw
from lipari.recording import places
from lipari.recording.views import Place

_MILLISECONDS_EACH: Final = 5_000


def check_machines(
    specification: Specification, sources: Mapping[str, Source], pulse: Callable[[], None]
) -> Iterator[MachineCheck]:
    reach, formulas = Reach(specification), Formulas(specification, pulse)
    assumed = [z3.And(*formulas.of(each.condition, {})) for each in specification.invariants]
    for machine in specification.rules.values():
        yield _Check(machine, reach, formulas, sources, pulse).check(assumed)


class _Check:
    def __init__(
        self,
        machine: RuleDeclaration,
        reach: Reach,
        formulas: Formulas,
        sources: Mapping[str, Source],
        pulse: Callable[[], None],
    ) -> None:
        self._machine, self._reach, self._formulas = machine, reach, formulas
        self._sources, self._pulse = sources, pulse
        self._solver = z3.Solver()
        self._solver.set(timeout=_MILLISECONDS_EACH, ctrl_c=False)

    def check(self, assumed: list[Any]) -> MachineCheck:
        body = self._machine.body
        assert isinstance(body, timed.Alternatives)
        guarded = [member for member in body.members if member.condition]
        parts = (p for each in guarded if each.condition for p in simple_conditions(each.condition))
        simple = {part: self._formulas.of(part, {}) for part in parts}
        enabled, needs = self._formulas.guards(body, dict(simple.items()))
        self._solver.add(*assumed, needs, *self._formulas.bounds)
        conditions = both_ways(simple, self._sources[self._machine.span.file])
        search = GapSearch(conditions, z3.Or([*enabled.values()]), self._example)
        flaws = (*self._gaps(search, guarded), *self._overlaps(guarded, enabled))
        return MachineCheck(self._machine.name, flaws, search.has_more)

    def _example(self, condition: Any) -> Any:
        self._pulse()
        answer = self._solver.check(condition)
        if answer == z3.unknown:
            raise UndecidedError
        return self._solver.model() if answer == z3.sat else None

    def _gaps(self, search: GapSearch, guarded: Sequence[timed.Alternative]) -> Iterator[RuleFlaw]:
        where, is_decided = self._places([self._machine]), True
        try:
            search.run()
        except UndecidedError:
            is_decided = False
        gaps = list(search.gaps())
        for text, model in gaps:
            state = self._state(guarded, model)
            region = f"where `{text}`" if text else "in any state"
            message = f"no rule is enabled {region}" + f", as for {_listed(state)}" * bool(state)
            yield RuleFlaw("gap", (), message, state, where, text or "True")
        if not is_decided:
            message = f"Z3 cannot tell whether there is a{' further' * bool(gaps)} gap"
            yield RuleFlaw("undecided", (), message, {}, where)

    def _overlaps(
        self, guarded: Sequence[timed.Alternative], enabled: Mapping[timed.Alternative, Any]
    ) -> Iterator[RuleFlaw]:
        with suppress(UndecidedError):
            guards = [enabled[each] for each in guarded]
            if len(guards) < 2 or self._example(z3.AtLeast(*guards, 2)) is None:
                return
        for pair in combinations(guarded, 2):
            labels, where = tuple(each.label for each in pair), self._places(pair)
            claim = f"{' and '.join(labels)} are both enabled"
            try:
                model = self._example(z3.And([enabled[each] for each in pair]))
            except UndecidedError:
                yield RuleFlaw("undecided", labels, f"Z3 cannot tell whether {claim}", {}, where)
                continue
            if model is not None:
                state = self._state(pair, model)
                message = f"{claim} {f'for {_listed(state)}' if state else 'in any state'}"
                yield RuleFlaw("overlap", labels, message, state, where)

    def _places(self, nodes: Sequence[Node]) -> tuple[Place, ...]:
        sites = (Site(each.span, self._machine.name) for each in nodes)
        return (*filter(None, (places.place(site, self._sources) for site in sites)),)

    def _state(self, members: Sequence[timed.Alternative], model: Any) -> dict[str, str]:
        return {name: self._formulas.shown(key, model) for name, key in self._read_by(members)}

    def _read_by(self, members: Sequence[timed.Alternative]) -> Iterator[tuple[str, str | Binder]]:
        for guard in filter(None, (each.condition for each in members)):
            for node in descendants(guard):
                if isinstance(node, Variable):
                    yield node.binder.name, node.binder
            called = [d for d in self._reach.declarations(guard) if isinstance(d, RuleDeclaration)]
            for node in (node for root in (guard, *called) for node in descendants(root)):
                if isinstance(node, terms.Read):
                    yield node.function.partition(OVERLOAD_MARK)[0], node.function
                elif isinstance(node, terms.Environment):
                    yield NOW, f"${NOW}"


def _listed(state: Mapping[str, str]) -> str:
    return ", ".join(f"`{name} = {value}`" for name, value in state.items())
