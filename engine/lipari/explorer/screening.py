"""Sets aside the states in which a condition surely holds, at far less than a look-up each.

A condition about all processes reads all of them, so its value is seldom known already. It is taken
apart into one case for each, which reads little. Whatever is not cleared here, by an error too, is
left to the condition itself, so nothing depends on how a quantifier treats its cases.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, Final

from lipari.core import terms
from lipari.core.nodes import Binder, Term
from lipari.core.specification import Specification
from lipari.explorer.machine import FaultError, Machine
from lipari.explorer.memo import Memo
from lipari.explorer.packing import Part
from lipari.explorer.sieve import Sieve
from lipari.values.atoms import TRUE, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.sets import SET_TYPES

_MOST_CASES: Final = 200
_EVALUATIONS_ON_TRUST: Final = 2_000

_Case = tuple[Term, Sequence[Value]]
"""A term, and the values of its free variables."""


def conjuncts(specification: Specification, term: Term) -> Iterator[Term]:
    """Each reads less than the whole, so that its value is more often known already."""
    pending, opened = [term], set()
    while pending:
        match part := pending.pop():
            case terms.Logical(connective="and", left=left, right=right):
                pending += (right, left)
            case terms.Derived(function=name, arguments=()) if name not in opened:
                opened.add(name)
                pending.append(specification.derived[name].body)
            case _:
                yield part


def _doubted(memo: Memo[Any], states: Collection[int]) -> Iterator[int]:
    for state in states:
        try:
            if memo.at(state):
                yield state
        except FaultError:
            yield state


class Screen:
    """`failures` is the term's memo, still empty. A term that `splits` has no variable or input."""

    def __init__(self, machine: Machine, term: Term, failures: Memo[Any], *, splits: bool) -> None:
        self._machine, self._term = machine, term
        read = Part()
        failures.readers = (read,)
        self._whole = self._sieve = Sieve(read, partial(_doubted, failures))
        self._is_to_split = splits and isinstance(term, terms.Quantified)
        self._cases: list[Sieve] = []
        self._credit = _EVALUATIONS_ON_TRUST
        """The evaluations that the cases have saved so far."""

    def suspects(self, states: Collection[int]) -> list[int]:
        if self._is_to_split and states:
            self._is_to_split = False
            self._split(next(iter(states)))
        if self._credit < 0:
            self._sieve, self._cases = self._whole, []
        return self._sieve.caught(states)

    def _split(self, state: int) -> None:
        found = list(islice(self._cases_of(self._term, {}, state, ()), _MOST_CASES + 1))
        if not 1 < len(found) <= _MOST_CASES:
            return
        all_read = Part()
        for case in found:
            memo, read = Memo(self._machine, partial(self._may_fail, *case)), Part()
            memo.readers = (read, all_read)
            self._cases.append(Sieve(read, partial(_doubted, memo)))
        self._sieve = Sieve(all_read, self._caught_by_cases)

    def _caught_by_cases(self, states: Collection[int]) -> Iterator[int]:
        self._credit += len(states)
        left = set(states)
        for case in self._cases:
            # A case may make sense only where those before it hold.
            caught = case.caught(left)
            left.difference_update(caught)
            yield from caught

    def _may_fail(self, term: Term, arguments: Sequence[Value]) -> bool:
        self._credit -= 1
        return any(value is not TRUE for value in self._values(term, arguments))

    def _values(self, term: Term, arguments: Sequence[Value]) -> list[Value]:
        return list(self._machine.outcomes(partial(self._machine.value, term, arguments)))

    def _cases_of(
        self, whole: Term, bound: Mapping[Binder, Value], state: int, around: tuple[Term, ...]
    ) -> Iterator[_Case]:
        for term in conjuncts(self._machine.specification, whole):
            bindings = None
            if isinstance(term, terms.Quantified) and term not in around:
                bindings = self._bindings(term, bound, state)
                for each in bindings or ():
                    yield from self._cases_of(term.condition, each, state, (*around, term))
            # One with no cases stands for itself, so that the search for cases is bounded.
            if not bindings:
                yield self._case(term, bound)

    def _case(self, term: Term, bound: Mapping[Binder, Value]) -> _Case:
        return term, [bound[each] for each in self._machine.linker.main.reach.free_variables(term)]

    def _bindings(
        self, term: terms.Quantified, bound: Mapping[Binder, Value], state: int
    ) -> list[Mapping[Binder, Value]] | None:
        """None unless it is a `forall` over few values, which are the same in every state."""
        if term.quantifier != "forall" or any(each.subsets for each in term.ranges):
            return None
        bindings = [bound]
        for each in term.ranges:
            outer, bindings = bindings, []
            for known in outer:
                members = self._fixed_members(self._case(each.domain, known), state)
                if members is None or len(bindings) + len(members) > _MOST_CASES:
                    return None
                bindings += [{**known, each.binder: member} for member in members]
        return bindings

    def _fixed_members(self, domain: _Case, state: int) -> Collection[Value] | None:
        self._machine.load(state)
        try:
            values = self._values(*domain)
        except FaultError:
            return None
        is_fixed = len(values) == 1 and self._machine.slots_read() == []
        return values[0] if is_fixed and isinstance(values[0], SET_TYPES + LIST_TYPES) else None
