"""Guards as lists of simple facts, and how two such lists bear on one another."""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import Any, Final, Literal, NamedTuple, TypeAlias

from lipari.advice.keys import Key, Keys, Scope
from lipari.advice.possible_values import PossibleValues, members_of
from lipari.core import modular, terms
from lipari.core.nodes import Term, Variable
from lipari.library.catalogue import plain_operator
from lipari.values.atoms import FALSE, TRUE, Truth, Value

Origin: TypeAlias = Literal["input", "state", "obscure"]

_ORDERS: Final[Mapping[str, Callable[[Any, Any], bool]]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPPOSITE: Final = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_MIRRORED: Final = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
_PLAIN: Final = (terms.Literal, terms.Self, Variable)
_ANY_OTHER: Final = object()
# The tests of a type with more values than this hardly name them all.
_LARGEST_TYPE: Final = 32
# Past so many cases, or facts in one, guards count as possible.
_MOST_CASES: Final = 64


def sign_of(term: Term) -> str | None:
    """The operator or connective at its top, whichever notation's form of it that is."""
    if isinstance(term, terms.Logical):
        return term.connective
    if isinstance(term, terms.Operation):
        return _plain_sign(term.operator)
    return None


@cache
def _plain_sign(name: str) -> str:
    return plain_operator(name).removeprefix("strict-")


def operands_of(term: Term) -> tuple[Term, ...]:
    if isinstance(term, terms.Logical):
        return term.left, term.right
    return term.operands if isinstance(term, terms.Operation) else ()


class Subject(NamedTuple):
    key: Key
    origin: Origin
    """An `input` may be anything in any state. What is `obscure` may depend on everything."""
    function: str | None = None


class Fact(NamedTuple):
    subject: Subject
    relation: str
    """`in` or `not in` the values, or an order with the one value."""
    values: tuple[Value, ...]
    cases: Callable[[], "list[list[Fact]]"] | None = None
    """For a disjunction, what each of its sides says."""

    def holds(self, value: Value) -> bool:
        if self.relation in _ORDERS:
            return isinstance(value, int | float) and _ORDERS[self.relation](value, self.values[0])
        return (value in self.values) == (self.relation == "in")


class Overlap(NamedTuple):
    """Two guards that may hold together. Each needs more than the other gives of these subjects."""

    first: list[Subject]
    second: list[Subject]


class Facts:
    def __init__(self, keys: Keys, possible: PossibleValues) -> None:
        self._keys, self._possible = keys, possible

    def unknown(self, origin: Origin = "obscure") -> Fact:
        """Something that holds now and then."""
        return Fact(Subject(self._keys.fresh(), origin), "in", (TRUE,))

    def subject(self, term: Term, scope: Scope) -> Subject:
        term, scope = self._keys.resolved(term, scope)
        key = self._keys.of(term, scope)
        if not isinstance(term, terms.Read):
            return Subject(key, "obscure")
        for argument in term.arguments:
            if not isinstance(self._keys.resolved(argument, scope)[0], _PLAIN):
                return Subject(key, "obscure")
        origin: Origin = "input" if self._possible.is_input(term.function) else "state"
        return Subject(key, origin, term.function)

    def of(self, condition: Term, scope: Scope, holds: bool = True) -> list[Fact]:
        """Together they say just what the condition, or its negation, says."""
        found, pending = [], [(condition, scope, holds)]
        while pending:
            term, scope, holds = pending.pop()
            term, scope = self._keys.resolved(term, scope)
            sign, operands = sign_of(term), operands_of(term)
            if sign == "not":
                pending.append((operands[0], scope, not holds))
            elif sign == ("and" if holds else "or"):
                pending += [(each, scope, holds) for each in operands]
            elif isinstance(term, terms.Literal):
                never = Fact(self.subject(term, scope), "in", ())
                found += [] if (term.value is TRUE) == holds else [never]
            else:
                plain = "in" if holds else "not in"
                fact = self._comparison(sign, operands, scope, holds)
                is_open = sign in ("and", "or")
                cases = partial(self._of_each, operands, scope, holds) if is_open else None
                found.append(fact or Fact(self.subject(term, scope), plain, (TRUE,), cases))
        return found

    def _of_each(self, conditions: Iterable[Term], scope: Scope, holds: bool) -> list[list[Fact]]:
        return [self.of(each, scope, holds) for each in conditions]

    def can_hold(
        self, facts: list[Fact], agree: Callable[[list[Fact]], bool] | None = None
    ) -> bool:
        """False if they contradict one another, whichever side of each disjunction is true.

        Without `agree`, types are trusted and numbers are whole, which finds more contradictions.
        """
        pending: list[tuple[list[Fact], int]] = [(facts, 0)]
        for _ in range(_MOST_CASES):
            if not pending:
                return False
            known, done = pending.pop()
            if len(known) > _MOST_CASES:
                break
            if agree(known) if agree else self.overlap(known, ()) is not None:
                left = ((at, f.cases) for at, f in enumerate(known) if at >= done and f.cases)
                at, cases = next(left, (0, None))
                if cases is None:
                    break
                pending += [([*known, *case], at + 1) for case in cases()]
        return True

    def _comparison(
        self, sign: str | None, operands: tuple[Term, ...], scope: Scope, holds: bool
    ) -> Fact | None:
        if sign in ("memberof", "notmemberof"):
            members = members_of(operands[1])
            relation = "in" if holds == (sign == "memberof") else "not in"
            subject = self.subject(operands[0], scope)
            return None if members is None else Fact(subject, relation, members)
        if sign not in _OPPOSITE or len(operands) != 2:
            return None
        assert sign is not None
        sign = sign if holds else _OPPOSITE[sign]
        left, right = operands
        if isinstance(self._keys.resolved(left, scope)[0], terms.Literal):
            left, right, sign = right, left, _MIRRORED[sign]
        bound, _ = self._keys.resolved(right, scope)
        if isinstance(bound, terms.Literal):
            subject, value = self.subject(left, scope), bound.value
        else:
            low, high = self._keys.of(left, scope), self._keys.of(right, scope)
            if low > high:
                low, high, sign = high, low, _MIRRORED[sign]
            subject, value = Subject(self._keys.joined("difference", low, high), "obscure"), 0
        if sign in _ORDERS:
            return Fact(subject, sign, (value,)) if isinstance(value, int | float) else None
        return Fact(subject, "in" if sign == "=" else "not in", (value,))

    def of_pattern(self, pattern: modular.Pattern, subject: Subject) -> list[Fact]:
        def part(label: object) -> Subject:
            return Subject(self._keys.joined(("part", label), subject.key), "obscure")

        match pattern:
            case modular.Wildcard() | modular.Capture():
                return []
            case modular.Equals(value=terms.Literal(value=value)):
                return [Fact(subject, "in", (value,))]
            case modular.ListPattern(items=items, rest=rest):
                found = [Fact(part("length"), "in" if rest is None else ">=", (len(items),))]
                for index, item in enumerate(items):
                    found += self.of_pattern(item, part(index))
                return found + (self.of_pattern(rest, part(-len(items))) if rest else [])
        return [self.unknown()]

    def overlap(self, first: Iterable[Fact], second: Iterable[Fact]) -> Overlap | None:
        """None if they exclude one another."""
        sides: dict[Subject, tuple[list[Fact], list[Fact]]] = defaultdict(lambda: ([], []))
        for side, facts in enumerate((first, second)):
            for fact in facts:
                sides[fact.subject][side].append(fact)
        overlap = Overlap([], [])
        for subject, (ours, theirs) in sides.items():
            samples = self._samples(subject, ours + theirs)
            one, other = (
                {value for value in samples if all(fact.holds(value) for fact in facts)}
                for facts in (ours, theirs)
            )
            if one.isdisjoint(other):
                return None
            overlap.first.extend([] if other <= one else [subject])
            overlap.second.extend([] if one <= other else [subject])
        return overlap

    def _samples(self, subject: Subject, facts: list[Fact]) -> set[Value]:
        """One value of each sort that the facts tell apart."""
        named = {value for fact in facts for value in fact.values}
        declared = self._possible.of_type(subject.function) if subject.function else None
        if declared is not None and len(declared) <= _LARGEST_TYPE:
            return {*declared, *named & {None}}
        if any(isinstance(value, Truth) for value in named):
            return named | {TRUE, FALSE}
        numbers = [value for value in named if isinstance(value, int | float)]
        near: set[Value] = {value + step for value in numbers for step in (-1, 1)}
        return named | (near or {_ANY_OTHER})
