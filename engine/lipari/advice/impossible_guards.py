"""Guards that contradict themselves, or the guards around them in the same rule."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Final, NamedTuple

from lipari.advice.census import Census
from lipari.advice.facts import Fact, Facts, Subject
from lipari.advice.keys import Keys, Scope
from lipari.advice.possible_values import PossibleValues
from lipari.advice.updates import LONGEST_WAY
from lipari.core import modular, rules, terms, timed
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.nodes import Node, Term
from lipari.values.atoms import Value

# Below these, terms are evaluated in the same state and mean the same locations as above.
_TRANSPARENT: Final = (
    rules.Parallel,
    rules.If,
    rules.Let,
    rules.Choose,
    rules.Case,
    rules.CaseArm,
    modular.Match,
    modular.MatchArm,
    timed.Alternatives,
    timed.Alternative,
)
# With one of these in a model, a term that is written twice may have two values.
_UNSTEADY: Final = (terms.Pick, terms.Environment, terms.Return, terms.ResultOf, terms.Send)
_MOST_PARTS: Final = 64


class _Guard(NamedTuple):
    test: Node
    outcome: bool | terms.Literal
    """What the test is known to give."""
    facts: list[Fact]
    subjects: set[Subject]


def impossible_guards(census: Census) -> Iterator[Diagnostic]:
    guards = _Guards(census)
    guarded: list[rules.If | rules.Choose | rules.Forall | timed.Alternative] = [
        *census.every(rules.If),
        *census.every(rules.Choose),
        *census.every(rules.Forall),
        *census.every(timed.Alternative),
    ]
    for rule in guarded:
        if rule.condition is not None and (found := guards.contradiction(rule, rule.condition)):
            yield found


class _Guards:
    def __init__(self, census: Census) -> None:
        self._census, self._scope = census, Scope()
        self._facts = Facts(Keys(census.specification), PossibleValues(census))
        self._is_steady = not any(map(census.every, _UNSTEADY))
        self._above: dict[Node, _Guard | None] = {}
        self._known: dict[tuple[Term, bool], _Guard] = {}

    def contradiction(self, rule: Node, condition: Term) -> Diagnostic | None:
        own = self._tested(condition, holds=True)
        notes: tuple[Note, ...] = ()
        reason = "its parts contradict one another"
        if self._can_hold([own]):
            around = [each for each in self._around(rule) if each.subjects & own.subjects]
            # Where those around contradict one another, the fault is theirs.
            if not around or self._can_hold([own, *around]) or not self._can_hold(around):
                return None
            count = next(
                n for n in range(len(around)) if not self._can_hold([own, *around[: n + 1]])
            )
            outer = around[count]
            test, value = self._census.quote(outer.test), self._told(outer.outcome)
            reason = f"it is only tested where {test} is {value}"
            notes = (Note("This is tested first.", outer.test.span),)
        if not self._census.text(condition.span):
            return None
        message = f"{self._census.quote(condition)} is never true: {reason}."
        return Diagnostic("impossible-guard", message, condition.span, "warning", notes)

    def _told(self, outcome: bool | terms.Literal) -> str:
        return self._census.quote(outcome) if isinstance(outcome, Node) else str(outcome).lower()

    def _around(self, node: Node) -> Iterator[_Guard]:
        """The innermost first."""
        for parent in islice(self._census.ancestors(node), LONGEST_WAY):
            is_forall = isinstance(parent, rules.Forall) and not parent.in_sequence
            is_first = isinstance(parent, rules.Sequence) and node is parent.members[0]
            # A macro's text stands elsewhere, and serves other calls too.
            is_inside = parent.span.start <= node.span.start < parent.span.end
            if not is_inside or not (is_forall or is_first or isinstance(parent, _TRANSPARENT)):
                return
            if node not in self._above:
                self._above[node] = self._leading_to(node, parent)
            if guard := self._above[node]:
                yield guard
            node = parent

    def _leading_to(self, node: Node, parent: Node) -> _Guard | None:
        match parent, node:
            case rules.If(condition=condition), _:
                return self._tested(condition, holds=node is parent.then)
            case (
                rules.Choose(condition=Term() as condition, body=body)
                | rules.Forall(condition=Term() as condition, body=body)
                | timed.Alternative(condition=Term() as condition, body=body),
                _,
            ) if node is body:
                return self._tested(condition, holds=True)
            case (
                rules.Case(subject=subject) | modular.Match(subject=subject),
                rules.CaseArm(value=terms.Literal() as label)
                | modular.MatchArm(pattern=modular.Equals(value=terms.Literal() as label)),
            ):
                fact = Fact(self._facts.subject(subject, self._scope), "in", (label.value,))
                return _Guard(subject, label, [fact], {fact.subject})
        return None

    def _tested(self, condition: Term, *, holds: bool) -> _Guard:
        if (condition, holds) not in self._known:
            self._known[condition, holds] = self._guard(condition, holds=holds)
        return self._known[condition, holds]

    def _guard(self, condition: Term, *, holds: bool) -> _Guard:
        facts = self._facts.of(condition, self._scope, holds)
        parts = facts[:_MOST_PARTS]
        for fact in parts:
            if fact.cases and len(parts) < _MOST_PARTS:
                parts += [each for case in fact.cases() for each in case]
        return _Guard(condition, holds, facts, {fact.subject for fact in parts})

    def _can_hold(self, guards: list[_Guard]) -> bool:
        facts = [fact for each in guards for fact in each.facts]
        is_lone = len(facts) == 1 and not facts[0].cases
        return is_lone or self._facts.can_hold(facts, self._agree)

    def _agree(self, facts: list[Fact]) -> bool:
        by_subject: dict[Subject, list[Fact]] = defaultdict(list)
        for fact in facts:
            # A plain `false` names no value. It switches a rule off on purpose.
            if fact.values and (self._is_steady or fact.subject.origin != "obscure"):
                by_subject[fact.subject].append(fact)
        return all(len(about) == 1 or _has_a_value(about) for about in by_subject.values())


def _has_a_value(facts: list[Fact]) -> bool:
    """Assumes no type: a number may lie between two whole ones, and anything may be `undef`."""
    listed = next((fact.values for fact in facts if fact.relation == "in"), None)
    members = [fact for fact in facts if fact.relation in ("in", "not in")]
    if listed is None and len(members) == len(facts):
        return True
    # An order that has failed says nothing of a value that is no number.
    return any(
        all(fact.holds(value) for fact in (facts if isinstance(value, int | float) else members))
        for value in listed or _numbers_near(facts)
    )


def _numbers_near(facts: list[Fact]) -> Iterator[Value]:
    """The likeliest first."""
    named = [value for fact in facts for value in fact.values if isinstance(value, int | float)]
    yield from (value + step for value in named for step in (0, -1, 1))
    yield from (-math.inf, math.inf)
    # A whole number may be too large to halve as a double.
    doubles = sorted(value for value in named if abs(value) <= sys.float_info.max)
    yield from (low / 2 + high / 2 for low, high in pairwise(doubles))
