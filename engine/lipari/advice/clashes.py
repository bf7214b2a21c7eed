"""Updates of one location that meet in a step.

Guards that exclude one another in every reachable state often do not show it. So two updates are
reported only if the source shows how both come about: one guard follows from the other, they
overlap on one quantity, or inputs and choices alone stand between them.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Final, NamedTuple

from lipari.advice.census import Census, shown
from lipari.advice.facts import Fact, Facts, Overlap, Subject, operands_of, sign_of
from lipari.advice.keys import Key, Keys, Scope
from lipari.advice.possible_values import PossibleValues
from lipari.advice.updates import Update, Updates, Way
from lipari.core import rules, terms
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.nodes import Binder, Node, Term, Variable, descendants
from lipari.core.source import Span
from lipari.values.atoms import Value

# These bounds keep the work linear. Past them, nothing is said.
_RIVALS: Final = 8
_LONGEST_WAY: Final = 48
_MOST_FACTS: Final = 24


class _Meeting(NamedTuple):
    """Where the ways to two updates part, and what each has left to go."""

    fork: Way
    first: list[Way]
    second: list[Way]


def clashes(census: Census) -> Iterator[Diagnostic]:
    return _Clashes(census).found()


class _Clashes:
    def __init__(self, census: Census) -> None:
        self._census, self._keys = census, Keys(census.specification)
        self._facts = Facts(self._keys, PossibleValues(census))
        self._programs = Updates(census, self._keys, self._facts).programs
        self._facts_on: dict[Way, list[Fact]] = {}
        self._fixed_on: dict[Way | None, dict[Key, Value]] = {None: {}}
        self._blamed: set[Span] = set()

    def found(self) -> Iterator[Diagnostic]:
        for program in self._programs:
            by_location: dict[Key, list[Update]] = defaultdict(list)
            for update in program:
                if not update.way.is_tried:
                    by_location[update.location].append(update)
            for updates in by_location.values():
                yield from filter(None, map(self._with_itself, updates))
                yield from self._among(updates) if len(updates) > 1 else ()

    def _among(self, updates: list[Update]) -> Iterator[Diagnostic]:
        """Each meets its nearest rivals, and the last one in the same control state."""
        fixed = [self._fixed(update.way) for update in updates]
        last_alike: dict[frozenset[tuple[Key, Value]], int] = {}
        for index, update in enumerate(updates):
            ours = fixed[index]
            state = frozenset(ours.items())
            rivals = [*reversed(range(max(0, index - _RIVALS), index))]
            if last_alike.get(state, index) < index - _RIVALS:
                rivals.append(last_alike[state])
            last_alike[state] = index
            for rival in rivals:
                for key, value in fixed[rival].items():
                    if ours.get(key, value) != value:
                        break
                else:
                    if problem := self._between(updates[rival], update, updates):
                        yield problem
                        break

    def _on(self, way: Way) -> list[Fact]:
        if way not in self._facts_on:
            self._facts_on[way] = way.facts() if way.facts else []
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

    def _between(self, first: Update, second: Update, all_: list[Update]) -> Diagnostic | None:
        if isinstance(first.rule, rules.Edit) and isinstance(second.rule, rules.Edit):
            return None
        meeting = _meeting(first.way, second.way)
        if meeting is None or meeting.fork.joining != "together":
            return None
        if first.rule.span in self._blamed and second.rule.span in self._blamed:
            return None
        if self._value(first) == self._value(second):
            return None
        ours, theirs = self._needs(first, meeting.first), self._needs(second, meeting.second)
        overlap = None if ours is None or theirs is None else self._facts.overlap(ours, theirs)
        if overlap is None:
            return None
        follows = not (overlap.first and overlap.second)
        if not follows and not self._can_be_arranged(overlap, meeting.fork):
            return None
        if any(
            _is_overwritten(*each, all_)
            for each in ((first, meeting.first), (second, meeting.second))
        ):
            return None
        self._blamed |= {first.rule.span, second.rule.span}
        return self._report(first, second, is_sure=follows and self._differ(first, second))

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

    def _can_be_arranged(self, overlap: Overlap, fork: Way) -> bool:
        """Nothing in the source stands against both guards being true, though neither follows."""
        subjects = {*overlap.first, *overlap.second}
        if len(subjects) > 1:
            if any(each.origin == "obscure" for each in subjects):
                return False
            ours, theirs = ({s for s in side if s.origin == "state"} for side in overlap)
            if ours and theirs and not self._are_unrelated(ours | theirs):
                return False
        functions = {each.function for each in subjects}
        way: Way | None = fork
        for _ in range(_LONGEST_WAY):
            if way is None:
                return functions.isdisjoint(self._assumed)
            if way.condition is not None and not functions.isdisjoint(_read_in(way.condition)):
                return False
            way = way.before
        return False

    def _are_unrelated(self, subjects: set[Subject]) -> bool:
        """They change, and nothing that decides how one does has a say in how another does."""
        sources = [self._deciding(each.function) for each in subjects]
        return all(sources) and len(set().union(*sources)) == sum(map(len, sources))

    def _deciding(self, function: str | None) -> set[str]:
        """Empty if it never changes, or if that is not plain."""
        updates = self._by_function.get(function, [])
        if (
            function is None
            or function in self._census.written_unseen
            or not 0 < len(updates) <= _RIVALS
        ):
            return set()
        roots = [update.value for update in updates]
        for update in updates:
            way: Way | None = update.way
            while way is not None and len(roots) < _LONGEST_WAY:
                roots += [way.condition] if way.condition or way.facts else []
                way = way.before
        parts = [part for root in roots if root for part in descendants(root)]
        is_hidden = None in roots or len(roots) >= _LONGEST_WAY
        if is_hidden or any(isinstance(part, terms.Derived | Variable) for part in parts):
            return set()
        return {function, *(part.function for part in parts if isinstance(part, terms.Read))}

    @cached_property
    def _by_function(self) -> dict[str | None, list[Update]]:
        found = defaultdict(list)
        for update in chain.from_iterable(self._programs):
            if isinstance(update.place, terms.Read):
                found[update.place.function].append(update)
        return dict(found)

    @cached_property
    def _assumed(self) -> set[str]:
        return {name for each in self._census.specification.constraints for name in _read_in(each)}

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
        way: Way | None = update.way
        inner: set[Binder] = set()
        is_guarded = False
        for _ in range(_LONGEST_WAY):
            if way is None or way.joining == "in turn":
                return None
            if way.joining == "for all":
                break
            inner.update(way.binders)
            is_guarded |= way.facts is not None
            way = way.before
        if way is None or way.joining != "for all" or update.value is None:
            return None
        location = self._keys.variables(update.location)
        varying = (self._keys.variables(self._value(update)) & {*way.binders}) - location
        if (
            not varying
            or location & inner
            or update.scope.cells
            or update.rule.span in self._blamed
        ):
            return None
        # A guard may let only one round through, but nobody sums up a single term.
        name = getattr(update.place, "function", None)
        is_summing = sign_of(update.value) in ("+", "*") and name in _read_in(update.value)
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
            return f"`{shown(place.function)}`"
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
        if len(ours) + len(theirs) > _LONGEST_WAY:
            return None
        if first.depth >= second.depth:
            ours.append(first)
            first = first.before or first
        else:
            theirs.append(second)
            second = second.before or second
    return _Meeting(first, ours[::-1], theirs[::-1])


def _is_overwritten(update: Update, ways: list[Way], updates: list[Update]) -> bool:
    """A later update of its location is in the same sequence."""
    sequence = next((way for way in ways if way.joining == "in turn"), None)
    if sequence is None or update is updates[-1]:
        return False
    meeting = _meeting(update.way, updates[updates.index(update) + 1].way)
    return meeting is None or meeting.fork.depth >= sequence.depth


def _read_in(node: Node) -> set[str]:
    return {each.function for each in descendants(node) if isinstance(each, terms.Read)}
