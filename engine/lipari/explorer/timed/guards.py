"""Whether some rule of a machine is always enabled, and never more than one, as Z3 decides it.

It asks about all states that the types and the invariants allow, reachable or not.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, Final, Literal

import z3

from lipari.analysis.reach import Reach
from lipari.compiler.frame import Site
from lipari.core import terms, timed
from lipari.core.nodes import Binder, Node, Variable, descendants
from lipari.core.source import Source
from lipari.core.specification import OVERLOAD_MARK, RuleDeclaration, Specification
from lipari.explorer.timed.formulas import NOW, Formulas
from lipari.explorer.timed.views import MachineCheck, RuleFlaw
from lipari.recording import places

_MILLISECONDS_EACH: Final = 5_000


def check_machines(
    specification: Specification, sources: Mapping[str, Source], pulse: Callable[[], None]
) -> Iterator[MachineCheck]:
    reach, formulas = Reach(specification), Formulas(specification, pulse)
    assumed = [z3.And(*formulas.of(each.condition, {})) for each in specification.invariants]
    for name, machine in specification.rules.items():
        check = _Check(machine, reach, formulas, sources, pulse)
        yield MachineCheck(name, tuple(check.flaws(assumed)))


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

    def flaws(self, assumed: list[Any]) -> Iterator[RuleFlaw]:
        body = self._machine.body
        assert isinstance(body, timed.Alternatives)
        enabled, needs = self._formulas.guards(body, {})
        self._solver.add(*assumed, needs, *self._formulas.bounds)
        guarded = [member for member in body.members if member.condition]
        if len(guarded) == len(body.members):
            yield from self._flaw("gap", guarded, z3.Not(z3.Or([*enabled.values()])))
        several = len(guarded) > 1 and z3.AtLeast(*(enabled[each] for each in guarded), 2)
        if several is not False and self._decide(several) != z3.unsat:
            for pair in combinations(guarded, 2):
                yield from self._flaw("overlap", pair, z3.And([enabled[each] for each in pair]))

    def _decide(self, condition: Any) -> Any:
        self._pulse()
        return self._solver.check(condition)

    def _flaw(
        self, kind: Literal["gap", "overlap"], members: Sequence[timed.Alternative], condition: Any
    ) -> Iterator[RuleFlaw]:
        answer, name = self._decide(condition), self._machine.name
        if answer == z3.unsat:
            return
        labels = tuple(each.label for each in members) if kind == "overlap" else ()
        claim = f"{' and '.join(labels)} are both enabled" if labels else "no rule is enabled"
        at: Sequence[Node] = members if labels else [self._machine]
        where = (*filter(None, (places.place(Site(n.span, name), self._sources) for n in at)),)
        if answer == z3.unknown:
            yield RuleFlaw("undecided", labels, f"Z3 cannot tell whether {claim}", {}, where)
            return
        model = self._solver.model()
        state = {name: self._formulas.shown(key, model) for name, key in self._read_by(members)}
        values = ", ".join(f"`{name} = {value}`" for name, value in state.items())
        yield RuleFlaw(
            kind, labels, f"{claim} {f'for {values}' if state else 'in any state'}", state, where
        )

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
