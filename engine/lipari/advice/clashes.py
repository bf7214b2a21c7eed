"""Updates of one location that meet in a step.

Guards that exclude one another in every reachable state often do not show it. So two updates are
reported only if the source shows how both come about: one guard follows from the other, they
overlap on one quantity, or inputs and choices alone stand between them.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise, takewhile
from typing import Final, NamedTuple

from lipari.advice.census import Census
from lipari.advice.facts import Fact, Facts, operands_of, sign_of
from lipari.advice.independence import Independence
from lipari.advice.keys import Key, Keys, Scope
from lipari.advice.possible_values import PossibleValues, members_of
from lipari.advice.updates import LONGEST_WAY, Update, Updates, Way
from lipari.core import rules, terms
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.source import Span
from lipari.core.specification import RuleDeclaration, written_name
from lipari.notations import recognition
from lipari.values.atoms import Value

# These bounds keep the work linear. Past them, nothing is said.
_RIVALS: Final = 8
_MOST_FACTS: Final = 24
# When so many comparisons are made, and one for every 16 nodes, each update meets only one rival.
_SPARE_COMPARISONS: Final = 500


class _Meeting(NamedTuple):
    """Where the ways to two updates part, and what each has left to go."""

    fork: Way
    first: list[Way]
    second: list[Way]


def clashes(census: Census) -> Iterator[Diagnostic]:
    # In PlusCal one process moves at a time, and of two assignments the later wins.
    return iter(()) if census.notation is recognition.PLUSCAL else _Clashes(census).found()


class _Clashes:
    def __init__(self, census: Census) -> None:
        self._census, self._keys = census, Keys(census.specification)
        self._facts = Facts(self._keys, PossibleValues(census))
        self._programs = Updates(census, self._keys, self._facts).programs
        self._independence = Independence(census, self._programs)
        self._facts_on: dict[Way, list[Fact]] = {}
        self._fixed_on: dict[Way | None, dict[Key, Value]] = {None: {}}
        self._blamed: set[Span] = set()
        self._spare = _SPARE_COMPARISONS + len(census.parents) // 16

    def found(self) -> Iterator[Diagnostic]:
        for program in self._programs:
            by_location: dict[Key, list[Update]] = defaultdict(list)
            for update in program:
                if not update.way.is_tried:
                    by_location[update.location].append(update)
            for updates in by_location.values():
                yield from filter(None, map(self._with_itself, updates))
                yield from self._among(updates) if _may_meet(updates) else ()

    def _among(self, updates: list[Update]) -> Iterator[Diagnostic]:
        """Each meets its nearest rivals, and the last one in the same control state."""
        for update, later in pairwise(updates):
            update.later = later
        fixed = [self._fixed(update.way) for update in updates]
        last_alike: dict[frozenset[tuple[Key, Value]], int] = {}
        for index, update in enumerate(updates):
            ours = fixed[index]
            state = frozenset(ours.items())
            nearest = max(0, index - (_RIVALS if self._spare > 0 else 1))
            rivals = [*reversed(range(nearest, index))]
            if last_alike.get(state, index) < nearest:
                rivals.append(last_alike[state])
            last_alike[state] = index
            for rival in rivals:
                for key, value in fixed[rival].items():
                    if ours.get(key, value) != value:
                        break
                else:
                    if problem := self._between(updates[rival], update):
                        yield problem
                        break

    def _on(self, way: Way) -> list[Fact]:
        if way not in self._facts_on:
            facts = way.facts() if way.facts else []
            is_small = len(facts) + sum(len(fact.values) for fact in facts) <= 4 * _MOST_FACTS
            self._facts_on[way] = facts if is_small else [self._facts.unknown()]
        return self._facts_on[way]

    def _fixed(self, way: Way | None) -> dict[Key, Value]:
        """What is known to have one value there. It tells most updates apart at little cost."""
        if way not in self._fixed_on:
            assert way is not None
            fixed = self._fixed(way.before)
            if way.condition is not None and len(fixed) < _MOST_FACTS:
                exact = (f for f in self._on(way) if f.relation == "in" and len(f.values) == 1)
                fixed = fixed | {fact.subject.key: fact.values[0] for fact in exact}
            self._fixed_on[way] = fixed
        return self._fixed_on[way]

    def _between(self, first: Update, second: Update) -> Diagnostic | None:
        if isinstance(first.rule, rules.Edit) and isinstance(second.rule, rules.Edit):
            return None
        self._spare -= 1
        meeting = _meeting(first.way, second.way)
        if meeting is None or meeting.fork.joining != "together":
            return None
        if first.rule.span in self._blamed and second.rule.span in self._blamed:
            return None
        if self._value(first) == self._value(second) or _agrees(first.rule, second.rule):
            return None
        ours, theirs = self._needs(first, meeting.first), self._needs(second, meeting.second)
        if ours is None or theirs is None or self._independence.are_entangled(ours, theirs):
            return None
        overlap = self._facts.overlap(ours, theirs)
        if overlap is None:
            return None
        follows = not (overlap.first and overlap.second)
        if not follows and not self._independence.can_be_arranged(overlap, meeting.fork):
            return None
        if _is_overwritten(first, meeting.first) or _is_overwritten(second, meeting.second):
            return None
        around = self._around(meeting.fork)
        if not self._facts.can_hold([*around, *ours, *theirs]):
            return None
        if any(fact.subject.origin != "input" for fact in around) and (
            self._is_borrowed(meeting.first, second) or self._is_borrowed(meeting.second, first)
        ):
            return None
        self._blamed |= {first.rule.span, second.rule.span}
        return self._report(first, second, is_sure=follows and self._differ(first, second))

    def _around(self, fork: Way) -> list[Fact]:
        """What the guards above it say of the same state."""
        ways = takewhile(lambda way: way.joining != "in turn", islice(fork.back(), LONGEST_WAY))
        return [fact for way in ways for fact in self._on(way)][:_MOST_FACTS]

    def _is_borrowed(self, ways: list[Way], rival: Update) -> bool:
        """A rule that is also called elsewhere may have its guard for the states found there."""
        census = self._census
        for way in ways:
            # What the rival writes is a state that this call does find.
            tested = (f.subject for f in self._on(way) if f.subject.key != rival.location)
            if way.condition and any(each.origin == "state" for each in tested):
                owner = census.declaration_of(way.condition)
                is_shared = (
                    isinstance(owner, RuleDeclaration) and census.calls.get(owner.name, [])[1:]
                )
                if is_shared and owner is not census.declaration_of(rival.rule):
                    return True
        return False

    def _value(self, update: Update) -> Key:
        return self._keys.of(update.value, update.scope) if update.value else self._keys.fresh()

    def _needs(self, update: Update, ways: list[Way]) -> list[Fact] | None:
        """What must hold for it to be made. Past a sequence, guards speak of another state."""
        facts: list[Fact] = []
        for way in ways:
            if way.joining == "in turn":
                has_moving_target = any(
                    isinstance(self._keys.resolved(each, update.scope)[0], terms.Read)
                    for each in getattr(update.place, "arguments", ())
                )
                return None if has_moving_target else [*facts, self._facts.unknown()]
            facts += self._on(way)
        return facts if len(facts) <= _MOST_FACTS else None

    def _differ(self, first: Update, second: Update) -> bool:
        """They are different constants, or the same term plus different constants."""
        if first.value is None or second.value is None:
            return False
        ours, theirs = (
            self._offset(*each)
            for each in ((first.value, first.scope), (second.value, second.scope))
        )
        return ours[0] == theirs[0] and ours[1] != theirs[1]

    def _offset(self, term: Term, scope: Scope) -> tuple[Key | None, Value]:
        term, scope = self._keys.resolved(term, scope)
        if isinstance(term, terms.Literal):
            return None, term.value
        if (sign := sign_of(term)) in ("+", "-") and len(operands := operands_of(term)) == 2:
            amount, _ = self._keys.resolved(operands[1], scope)
            if isinstance(amount, terms.Literal) and isinstance(amount.value, int | float):
                return self._keys.of(operands[0], scope), amount.value * (1 if sign == "+" else -1)
        return self._keys.of(term, scope), 0

    def _with_itself(self, update: Update) -> Diagnostic | None:
        """In a `forall`, with a value that depends on the variable and a location that does not."""
        if not update.way.is_in_forall or update.value is None:
            return None
        inner: set[Binder] = set()
        is_guarded = False
        for way in islice(update.way.back(), LONGEST_WAY):
            if way.joining in ("in turn", "for all"):
                break
            inner.update(way.binders)
            is_guarded |= way.facts is not None
        if way.joining != "for all" or update.scope.cells:
            return None
        location = self._keys.variables(update.location)
        varying = (self._keys.variables(self._value(update)) & {*way.binders}) - location
        if not varying or location & inner or update.rule.span in self._blamed:
            return None
        # A guard may let only one round through, but nobody sums up a single term.
        name = getattr(update.place, "function", None)
        is_summing = sign_of(update.value) in ("+", "*") and name in self._independence.read_in(
            update.value
        )
        if (is_guarded or way.condition is not None) and not is_summing:
            return None
        self._blamed.add(update.rule.span)
        variable = min(varying, key=lambda binder: binder.span)
        message = (
            f"{self._name(update)} gets a value for each `{variable.name}`, all in the same step. "
            "If two of them differ, that is a clash."
        )
        note = Note("Every round of this runs at once.", variable.span)
        return Diagnostic("possible-clash", message, update.rule.span, "warning", (note,))

    def _name(self, update: Update) -> str:
        place = update.place
        if isinstance(place, terms.Read) and not self._census.name_span(place, place.function):
            return f"`{written_name(place.function)}`"
        return self._census.quote(place)

    def _given(self, update: Update) -> str:
        if update.value is None or update.value.span == update.rule.span:
            return "a value"
        return self._census.quote(self._keys.resolved(update.value, update.scope)[0])

    def _report(self, first: Update, second: Update, *, is_sure: bool) -> Diagnostic:
        span, other = second.rule.span, first.rule.span
        line = self._census.reading.sources[other.file].position(other.start).line
        where = f"line {line}" if other.file == span.file else f"line {line} of {other.file}"
        both = f"{self._given(second)} here and {self._given(first)} in {where}"
        if other == span:
            both = f"{self._given(second)} and {self._given(first)} from two calls of this rule"
        notes = () if other == span else (Note("The other update is here.", other),)
        if is_sure:
            message = f"{self._name(second)} gets {both}, in the same step. That is a clash."
            return Diagnostic("clashing-updates", message, span, "warning", notes)
        message = f"{self._name(second)} can get {both}, in the same step. That may be a clash."
        return Diagnostic("possible-clash", message, span, "hint", notes)


def _meeting(first: Way, second: Way) -> _Meeting | None:
    ours: list[Way] = []
    theirs: list[Way] = []
    while first is not second:
        if len(ours) + len(theirs) > LONGEST_WAY:
            return None
        if first.depth >= second.depth:
            ours.append(first)
            first = first.before or first
        else:
            theirs.append(second)
            second = second.before or second
    return _Meeting(first, ours[::-1], theirs[::-1])


def _may_meet(updates: list[Update]) -> bool:
    """They are in the order of a walk, so wherever two ways part, those of two neighbours do."""
    meetings = (_meeting(first.way, second.way) for first, second in pairwise(updates))
    return any(each is None or each.fork.joining == "together" for each in meetings)


def _agrees(one: Rule, other: Rule) -> bool:
    """An `add` or `remove` beside a whole value that already shows it."""
    edit, whole = (one, other) if isinstance(one, rules.Edit) else (other, one)
    if not isinstance(edit, rules.Edit) or not isinstance(whole, rules.Assign):
        return False
    members = members_of(whole.value)
    if members is None or not isinstance(edit.value, terms.Literal):
        return False
    return (edit.value.value in members) == (edit.action == "add")


def _is_overwritten(update: Update, ways: list[Way]) -> bool:
    """The next update of its location is in the same sequence."""
    sequence = next((way for way in ways if way.joining == "in turn"), None)
    if sequence is None or update.later is None:
        return False
    meeting = _meeting(update.way, update.later.way)
    return meeting is None or meeting.fork.depth >= sequence.depth
